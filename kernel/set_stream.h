/* SPDX-License-Identifier: GPL-2.0 */
/* Searching textsearch's blocks for a set. */
#ifndef _STRMATCH_SET_STREAM_H
#define _STRMATCH_SET_STREAM_H

#include <linux/textsearch.h>

#include "algos/set/set.h"

/*
 * textsearch's find(): the end of the match that ends first, or UINT_MAX. Unless @rank
 * is NULL it receives that of the longest pattern which ends there.
 */
unsigned int sm_set_find_rank(const struct sm_set *set, struct ts_config *conf,
			      struct ts_state *state, u32 *rank);

/* The same, with the pattern's first index in the array that the set was built from. */
static inline unsigned int sm_set_find(const struct sm_set *set, struct ts_config *conf,
				       struct ts_state *state, u32 *pattern)
{
	unsigned int end = sm_set_find_rank(set, conf, state, pattern);

	if (pattern && end != UINT_MAX)
		*pattern = set->list.origin[*pattern];
	return end;
}

#endif /* _STRMATCH_SET_STREAM_H */
