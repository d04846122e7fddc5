/* SPDX-License-Identifier: GPL-2.0 */
/* A set's own copy of its patterns: folded, in byte order, and each only once. */
#ifndef _STRMATCH_SET_LIST_H
#define _STRMATCH_SET_LIST_H

#include "builder.h"
#include "strmatch.h"

/**
 * struct sm_list - the patterns of a set
 * @fold: maps a byte of text to what stands for it in @bytes
 * @bytes: the patterns, end to end
 * @start: where each begins in @bytes, and then where the last one ends
 * @origin: for each, its first index in the caller's array
 * @count: their number
 * @shortest: the least length
 * @longest: the greatest; 1 for an empty list
 * @case_mask: the bits in which a byte of text agrees with any byte here that it matches
 * @has: whether some pattern has this folded byte
 *
 * A pattern's rank is its place in this list.
 */
struct sm_list {
	const u8 *fold;
	u8 *bytes;
	u32 *start;
	u32 *origin;
	u32 count;
	u8 shortest;
	u8 longest;
	u8 case_mask;
	bool has[256];
};

int sm_list_build(struct sm_list *list, const struct strmatch_pattern *patterns,
		  unsigned int count, bool icase, struct sm_builder *builder);
void sm_list_release(struct sm_list *list);

static inline const u8 *sm_list_bytes(const struct sm_list *list, u32 rank)
{
	return list->bytes + list->start[rank];
}

static inline unsigned int sm_list_len(const struct sm_list *list, u32 rank)
{
	return list->start[rank + 1] - list->start[rank];
}

/* False if no match has these two bytes of text side by side. */
static inline bool sm_list_may_span(const struct sm_list *list, u8 before, u8 after)
{
	return list->has[list->fold[before]] && list->has[list->fold[after]];
}

#endif /* _STRMATCH_SET_LIST_H */
