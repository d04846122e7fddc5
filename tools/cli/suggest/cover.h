/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_COVER_H
#define CLI_COVER_H

#include "tools/lib/capture/corpus.h"
#include "tools/lib/pattern/pattern.h"

/* As many as someone will still read through. */
#define COVER_MAX 100

/**
 * struct cover_goal - what is asked of a list
 * @needed: it may end once this many packets are covered
 * @min_len: the least length of a string
 * @insist: to get there, it may take any number of strings that cover one packet each
 */
struct cover_goal {
	size_t needed;
	unsigned int min_len;
	bool insist;
};

struct cover_string {
	struct pattern pattern;
	size_t packets;
};

enum cover_end {
	COVER_FULL,
	COVER_UNSHARED,
	COVER_UNSAFE,
};

/**
 * struct cover - strings that are in unwanted packets and in no wanted one
 * @strings: each with the number of unwanted packets that hold it
 * @count: how many there are
 * @left: if the goal was missed, the packets that have payload enough and hold none
 * @end: why those were left
 */
struct cover {
	struct cover_string strings[COVER_MAX];
	size_t count, left;
	enum cover_end end;
};

void cover_find(struct cover *cover, const struct corpus *unwanted, const struct corpus *wanted,
		const struct cover_goal *goal);

#endif /* CLI_COVER_H */
