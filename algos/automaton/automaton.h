/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The suffix automaton of a text: the smallest automaton that reads all its
 * substrings from the root.  A state stands for the substrings that end at the
 * same set of positions; they are suffixes of the longest among them.
 *
 * States are numbered densely.  State i, for i from 0 to the text's length, is
 * the one that the first i bytes lead to; the clones follow.
 */
#ifndef _SM_AUTOMATON_H
#define _SM_AUTOMATON_H

#include <linux/bitops.h>
#include <linux/types.h>

#include "algos/bulk.h"

#define SM_AUTOMATON_MAX_LEN	(1U << 24)

/* The empty string's state.  No edge leads to it, so it also means "no edge". */
#define SM_ROOT			0
#define SM_NO_EDGE		SM_ROOT

/*
 * Most states have one edge, which is stored in the state.  Up to SM_LIST_MAX
 * edges form a list in the pool: the labels, four to a word, then the targets.
 * More edges get a table of 256 targets.  A table for fewer would break the
 * memory bound; a hash would let the text's author choose the collisions.
 */
#define SM_LIST_MAX		64

/* Sixteen bytes, so that a state never straddles a cache line. */
struct sm_state {
	u64 link:26;
	u64 len:26;
	u64 degree:12;
	u64 first_end:26;
	u64 edges:30;	/* the only edge's target, or an offset into the pool */
	u64 label:8;	/* the only edge's label */
};

struct sm_automaton {
	struct sm_state *states;
	u32 *pool;
	u32 text_len;
	u32 state_count;	/* at most 2 * text_len + 1 */

	/* The builder's own. */
	u32 appended;
	u32 pool_used;
	struct sm_pace pace;	/* counts links: one byte can follow as many as came before it */
};

/* An edge, and the position of sm_for_each_edge(). */
struct sm_edge {
	u32 target;
	u32 slot;
	u8 label;
};

int sm_automaton_init(struct sm_automaton *sa, size_t len, gfp_t gfp);
void sm_automaton_append(struct sm_automaton *sa, const u8 *piece, size_t len);
int sm_automaton_build(struct sm_automaton *sa, const u8 *text, size_t len, gfp_t gfp);
void sm_automaton_free(struct sm_automaton *sa);

/* The builder scouts this far ahead: some 4,000 cache lines, which a second-level cache keeps. */
#define SM_SCOUT_BYTES		1024

void sm_automaton_scout(const struct sm_automaton *sa, const u8 *text);

/* The whole text's state.  It and its chain of suffix links are the terminal states. */
static inline u32 sm_last_state(const struct sm_automaton *sa)
{
	return sa->text_len;
}

/* The state of the longest suffix that ends at more positions.  The root links to itself. */
static inline u32 sm_state_link(const struct sm_automaton *sa, u32 state)
{
	return sa->states[state].link;
}

/* The length of the state's longest string. */
static inline u32 sm_state_len(const struct sm_automaton *sa, u32 state)
{
	return sa->states[state].len;
}

/* The offset just after the first occurrence of the state's strings. */
static inline u32 sm_state_first_end(const struct sm_automaton *sa, u32 state)
{
	return sa->states[state].first_end;
}

static inline u32 sm_state_degree(const struct sm_automaton *sa, u32 state)
{
	return sa->states[state].degree;
}

static inline bool sm_state_is_clone(const struct sm_automaton *sa, u32 state)
{
	return state > sa->text_len;
}

/* A list has room for a power of two of edges.  Returns the words that its labels take. */
static inline u32 sm_list_label_words(u32 degree)
{
	return 1U << fls((degree - 1) / 4);
}

static inline u8 sm_list_label(const u32 *list, u32 slot)
{
	return list[slot / 4] >> (slot % 4 * 8);
}

/* Returns the slot of @label, or at least @degree if the list lacks it. */
static inline u32 sm_list_find(const u32 *list, u32 degree, u8 label)
{
	u32 slot;

	for (slot = 0; slot < degree; slot += 4) {
		u32 diff = list[slot / 4] ^ (label * 0x01010101U);
		/* The lowest bit set here marks the lowest zero byte of diff. */
		u32 zero = (diff - 0x01010101U) & ~diff & 0x80808080U;

		if (zero)
			return slot + __ffs(zero) / 8;
	}
	return slot;
}

/* Follows the edge for @label.  Returns its target, or SM_NO_EDGE. */
static inline u32 sm_state_next(const struct sm_automaton *sa, u32 state, u8 label)
{
	const struct sm_state *s = &sa->states[state];
	u32 degree = s->degree, slot;
	const u32 *block;

	if (degree <= 1)
		return s->label == label ? s->edges : SM_NO_EDGE;

	block = sa->pool + s->edges;
	if (degree > SM_LIST_MAX)
		return block[label];

	slot = sm_list_find(block, degree, label);
	return slot < degree ? block[sm_list_label_words(degree) + slot] : SM_NO_EDGE;
}

bool sm_state_next_edge(const struct sm_automaton *sa, u32 state, struct sm_edge *edge);

/* Sets the struct sm_edge at @edge to each edge of @state in turn, in no particular order. */
#define sm_for_each_edge(sa, state, edge) \
	for ((edge)->slot = 0; sm_state_next_edge(sa, state, edge);)

#endif /* _SM_AUTOMATON_H */
