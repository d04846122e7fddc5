/* SPDX-License-Identifier: GPL-2.0 */
/* The text index: a suffix automaton, and for each state the places where its strings end. */
#ifndef _SM_INDEX_H
#define _SM_INDEX_H

#include "automaton.h"

/* Over two or more letters, the longest text lacks some string of this length. */
#define SM_ABSENT_MAX_LEN	24

/**
 * struct sm_index - an indexed text of n bytes
 * @sa: its suffix automaton
 * @ends: the offsets 1 to n, so arranged that those at which one state's
 *	strings end stand together, with the smallest last
 * @slot: slot[end] is the place of end in @ends
 * @count: for each state, how often its strings occur
 */
struct sm_index {
	struct sm_automaton sa;
	u32 *ends;
	u32 *slot;
	u32 *count;
};

int sm_index_build(struct sm_index *index, const u8 *text, size_t len, gfp_t gfp);
int sm_index_complete(struct sm_index *index, gfp_t gfp);
void sm_index_free(struct sm_index *index);
u32 sm_index_walk(const struct sm_index *index, const u8 *pattern, size_t len);
u32 sm_index_absent(const struct sm_index *index, const u8 *letters, u32 letter_count,
		    u8 *buf, size_t size);

/* Where @state's run of count[state] offsets starts in ends[]. */
static inline u32 sm_index_run(const struct sm_index *index, u32 state)
{
	return index->slot[sm_state_first_end(&index->sa, state)] + 1 - index->count[state];
}

#endif /* _SM_INDEX_H */
