// SPDX-License-Identifier: GPL-2.0
/*
 * Suffix links form a tree.  A state's strings end wherever a prefix state
 * below it does, so a listing of the tree in depth-first order has each state's
 * occurrences in one run.
 *
 * The tree can be as deep as the text is long, and is listed without a stack.
 * The states that first end at offset i form a branch: a path that goes up
 * from prefix state i, and hangs from a state that first ends earlier.  In
 * "banana", where the states in brackets are clones:
 *
 *	root -+- 1 b			ends[] = 5 3  6 4 2  1
 *	      +- [a] -+- 2 ba			 '-'  '-'
 *	      |       '- [ana] -+- 4 bana	 [an] [ana]
 *	      |                 '- 6 banana	      '---'
 *	      '- [an] -+- 3 ban			       [a]
 *	               '- 5 banan
 *
 * Falling i thus meets children before parents, and rising i parents first.
 * Each branch puts its own offset last, so that its states' runs all stop at
 * slot[i] and a state needs only a count.
 */
#include <linux/errno.h>
#include <linux/gfp.h>
#include <linux/prefetch.h>
#include <linux/slab.h>

#include "algos/bulk.h"
#include "index.h"

/* How many branches ahead to fetch: enough to keep a dozen cache misses under way. */
#define LOOKAHEAD	16

static void clear_counts(struct sm_index *index, struct sm_pace *pace)
{
	u32 state;

	for (state = 0; state < index->sa.state_count; state++) {
		index->count[state] = 0;
		sm_pace_step(pace);
	}
}

/*
 * Fills count[].  For the branch of offset i, parent[i - 1] gets the state that it
 * hangs from, and slot[i] the place of i within that state's run.
 */
static void count_branches(struct sm_index *index, u32 *parent, struct sm_pace *pace)
{
	const struct sm_automaton *sa = &index->sa;
	u32 end;

	for (end = sa->text_len; end; end--) {
		u32 state = end, below = 1;

		if (end > LOOKAHEAD) {
			u32 soon = sm_state_link(sa, end - LOOKAHEAD);

			prefetch(&sa->states[soon]);
			prefetch(&index->count[soon]);
		}
		do {
			index->count[state] += below;
			below = index->count[state];
			state = sm_state_link(sa, state);
			sm_pace_step(pace);
		} while (sm_state_first_end(sa, state) == end);

		index->count[state] += below;
		index->slot[end] = index->count[state] - 1;
		parent[end - 1] = state;
	}
}

/* Makes slot[] count from the start of ends[]. */
static void place_branches(struct sm_index *index, const u32 *parent, struct sm_pace *pace)
{
	u32 len = index->sa.text_len, end;

	index->slot[0] = len - 1;	/* the root's run is all of ends[] */
	for (end = 1; end <= len; end++) {
		index->slot[end] += sm_index_run(index, parent[end - 1]);
		sm_pace_step(pace);
	}
}

static void list_ends(struct sm_index *index, struct sm_pace *pace)
{
	u32 end;

	for (end = 1; end <= index->sa.text_len; end++) {
		index->ends[index->slot[end]] = end;
		sm_pace_step(pace);
	}
}

/*
 * Completes an index whose automaton has its whole text, or frees that.  Adds at
 * most 16 bytes for each byte of text to the automaton's 58.  Returns 0 or -ENOMEM.
 */
int sm_index_complete(struct sm_index *index, gfp_t gfp)
{
	struct sm_pace pace = sm_pace_start(gfp);
	size_t len = index->sa.text_len;

	index->ends = sm_alloc_large((2 * len + 1 + index->sa.state_count) * sizeof(u32), gfp);
	if (!index->ends) {
		sm_automaton_free(&index->sa);
		return -ENOMEM;
	}
	index->slot = index->ends + len;
	index->count = index->slot + len + 1;

	/* ends[] holds the parents until the last pass. */
	clear_counts(index, &pace);
	count_branches(index, index->ends, &pace);
	place_branches(index, index->ends, &pace);
	list_ends(index, &pace);
	return 0;
}

/* Returns 0 or an error. */
int sm_index_build(struct sm_index *index, const u8 *text, size_t len, gfp_t gfp)
{
	return sm_automaton_build(&index->sa, text, len, gfp) ?: sm_index_complete(index, gfp);
}

void sm_index_free(struct sm_index *index)
{
	kvfree(index->ends);
	sm_automaton_free(&index->sa);
}

/* Returns the state of a pattern that is not empty, or SM_NO_EDGE if it does not occur. */
u32 sm_index_walk(const struct sm_index *index, const u8 *pattern, size_t len)
{
	u32 state = SM_ROOT;

	do {
		state = sm_state_next(&index->sa, state, *pattern++);
	} while (state != SM_NO_EDGE && --len);
	return state;
}
