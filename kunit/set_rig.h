/* SPDX-License-Identifier: GPL-2.0 */
/* Room for the patterns that the suites for sets make up. */
#ifndef _STRMATCH_SET_RIG_H
#define _STRMATCH_SET_RIG_H

#include "engine.h"
#include "platform.h"

#define MAX_LEN	STRMATCH_SET_MAX_PATTERN_LEN

struct made_set {
	struct strmatch_pattern *patterns;
	u8 *room;
	unsigned int count;
};

static inline struct made_set empty_set(struct kunit *test, unsigned int most)
{
	return (struct made_set){
		.patterns = (void *)test_buffer(test, most * sizeof(struct strmatch_pattern)),
		.room = test_buffer(test, most * MAX_LEN),
	};
}

/* Gives the new pattern's bytes, to be filled in. */
static inline u8 *add_pattern(struct made_set *set, unsigned int len)
{
	u8 *bytes = set->room + set->count * MAX_LEN;

	set->patterns[set->count++] = (struct strmatch_pattern){ bytes, len };
	return bytes;
}

/* NULL letters stand for all bytes. */
static inline void fill_from(struct kunit *test, u8 *to, unsigned int len, const char *letters)
{
	unsigned int count = letters ? strlen(letters) : 256, pick;

	while (len--) {
		pick = random_below(test, count);
		*to++ = letters ? letters[pick] : pick;
	}
}

#endif /* _STRMATCH_SET_RIG_H */
