/* SPDX-License-Identifier: GPL-2.0 */
/* The naive search that every backend is held to, in the suites and the fuzzer. */
#ifndef _STRMATCH_ORACLE_H
#define _STRMATCH_ORACLE_H

#include <linux/textsearch.h>

#include "strmatch.h"

/**
 * struct search - a pattern or a set, a text, and how the text is handed over
 * @pattern: as given to textsearch_prepare()
 * @pattern_len: its length
 * @set: as given to strmatch_prepare_any(), in place of @pattern; or NULL
 * @set_count: its patterns
 * @flags: as given to textsearch_prepare()
 * @text: the whole text
 * @text_len: its length
 * @blocks: the sizes of the blocks, used in turn and then again; 0 is all the rest
 * @block_count: how many sizes there are; 0 for one block
 * @isolate: give each block an allocation of its own, and free it when the next is
 *	asked for, so that a sanitiser sees any read outside it
 * @model: gives the answers in place of the naive search; or NULL
 */
struct search {
	const u8 *pattern;
	unsigned int pattern_len;
	const struct strmatch_pattern *set;
	unsigned int set_count;
	int flags;
	const u8 *text;
	unsigned int text_len;
	const unsigned int *blocks;
	unsigned int block_count;
	bool isolate;
	unsigned int (*model)(const struct search *s, unsigned int from);
};

/* The first answer that is wrong, or the last one. */
struct verdict {
	unsigned int got;
	unsigned int expected;
	unsigned int matches;
	const char *fault;
};

struct strmatch_match naive_find_any(const struct search *s, unsigned int from);
unsigned int naive_find(const struct search *s, unsigned int from);
struct verdict judge_search(struct ts_config *conf, const struct search *s);

#endif /* _STRMATCH_ORACLE_H */
