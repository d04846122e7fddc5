// SPDX-License-Identifier: GPL-2.0
/*
 * Builds a suffix automaton a byte at a time, in linear time and without
 * recursion (Blumer et al., "The smallest automaton recognizing the subwords
 * of a text", 1985).  rf, dawg and the text index all use this builder.
 *
 * The memory for the worst case, 58 bytes for each byte of text, is taken in
 * one piece at the start, so nothing can fail or move later.
 */
#include <linux/errno.h>
#include <linux/gfp.h>
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "automaton.h"

#define TABLE_WORDS	256

/* Steps between offers to yield: a millisecond or so if each one misses the cache. */
#define YIELD_STEPS	4096

struct builder {
	struct sm_automaton sa;
	u32 pool_used;
	u32 steps;
	bool may_sleep;
};

/*
 * A text of n bytes has fewer than n edges beyond each state's first.  Such an
 * edge costs most in a state that has just outgrown the longest list: lists of
 * 3, 5, 10, 20, 40 and 80 words and a table make 414 words for 64 edges.
 */
static size_t pool_words(size_t len)
{
	return len * 13 / 2;
}

static u32 block_words(u32 degree)
{
	if (degree > SM_LIST_MAX)
		return TABLE_WORDS;
	return sm_list_label_words(degree) + (1U << fls(degree - 1));
}

/* One byte can take as many steps as the text has bytes, so count steps and not bytes. */
static void step(struct builder *b)
{
	if (++b->steps % YIELD_STEPS == 0 && b->may_sleep)
		cond_resched();
}

static u32 *new_block(struct builder *b, struct sm_state *s, u32 degree)
{
	u32 *block = b->sa.pool + b->pool_used;

	s->edges = b->pool_used;
	b->pool_used += block_words(degree);
	return block;
}

/* Stores the edge number @slot of a block that is laid out for @degree edges. */
static void put_edge(u32 *block, u32 degree, u32 slot, u8 label, u32 target)
{
	if (degree > SM_LIST_MAX) {
		block[label] = target;
		return;
	}
	if (slot % 4)
		block[slot / 4] |= (u32)label << (slot % 4 * 8);
	else
		block[slot / 4] = label;
	block[sm_list_label_words(degree) + slot] = target;
}

/* Moves the edges of @s, which fill their place, to a block with room for more. */
static void grow(struct builder *b, struct sm_state *s)
{
	u32 degree = s->degree, old = s->edges, slot;
	u32 *block = new_block(b, s, degree + 1);
	const u32 *list, *targets;

	if (degree == 1) {
		put_edge(block, 2, 0, s->label, old);
		return;
	}
	if (degree == SM_LIST_MAX)
		memset(block, 0, TABLE_WORDS * sizeof(*block));

	list = b->sa.pool + old;
	targets = list + sm_list_label_words(degree);
	for (slot = 0; slot < degree; slot++)
		put_edge(block, degree + 1, slot, sm_list_label(list, slot), targets[slot]);
}

static void add_edge(struct builder *b, u32 state, u8 label, u32 target)
{
	struct sm_state *s = &b->sa.states[state];
	u32 degree = s->degree;

	if (!degree) {
		s->label = label;
		s->edges = target;
	} else {
		if (degree <= SM_LIST_MAX && !(degree & (degree - 1)))
			grow(b, s);
		put_edge(b->sa.pool + s->edges, degree + 1, degree, label, target);
	}
	s->degree = degree + 1;
}

/* Makes @state's edge for @label, which must exist, lead to @to if it leads to @from. */
static bool redirect(struct sm_automaton *sa, u32 state, u8 label, u32 from, u32 to)
{
	struct sm_state *s = &sa->states[state];
	u32 degree = s->degree, *target;

	if (degree == 1) {
		if (s->edges != from)
			return false;
		s->edges = to;
		return true;
	}

	target = sa->pool + s->edges;
	if (degree > SM_LIST_MAX)
		target += label;
	else
		target += sm_list_label_words(degree) + sm_list_find(target, degree, label);
	if (*target != from)
		return false;
	*target = to;
	return true;
}

/* Moves the strings of @state that have at most @len bytes to a new state with the same edges. */
static u32 split(struct builder *b, u32 state, u32 len)
{
	u32 clone = b->sa.state_count++;
	struct sm_state *old = &b->sa.states[state], *new = &b->sa.states[clone];
	u32 degree = old->degree;

	*new = *old;
	new->len = len;
	old->link = clone;
	if (degree > 1)
		memcpy(new_block(b, new, degree), b->sa.pool + old->edges,
		       block_words(degree) * sizeof(u32));
	return clone;
}

/* Turns the automaton of the first @last bytes into that of one more, @label. */
static void extend(struct builder *b, u32 last, u8 label)
{
	struct sm_automaton *sa = &b->sa;
	u32 added = last + 1, suffix = last, target, clone, len;

	sa->states[added] = (struct sm_state){ .link = SM_ROOT, .len = added, .first_end = added };

	/* Suffixes that were never followed by this byte now lead to the new state. */
	while ((target = sm_state_next(sa, suffix, label)) == SM_NO_EDGE) {
		add_edge(b, suffix, label, added);
		step(b);
		if (suffix == SM_ROOT)
			return;
		suffix = sm_state_link(sa, suffix);
	}

	/* The longest suffix of the new text that has occurred before has this length. */
	len = sm_state_len(sa, suffix) + 1;
	if (sm_state_len(sa, target) == len) {
		sa->states[added].link = target;
		return;
	}

	/* The target's longer strings do not end here, so they part from the others. */
	clone = split(b, target, len);
	sa->states[added].link = clone;
	while (redirect(sa, suffix, label, target, clone) && suffix != SM_ROOT) {
		step(b);
		suffix = sm_state_link(sa, suffix);
	}
}

/**
 * sm_automaton_build() - build the suffix automaton of a text
 * @sa: receives the automaton; after a failure it holds nothing
 * @text: the text, which the automaton does not refer to
 * @len: its length, which may be 0
 * @gfp: allocation mask; if it may sleep, the builder yields the CPU too
 *
 * Return: 0, -E2BIG above %SM_AUTOMATON_MAX_LEN bytes, or -ENOMEM.
 */
int sm_automaton_build(struct sm_automaton *sa, const u8 *text, size_t len, gfp_t gfp)
{
	struct builder b = { .may_sleep = gfpflags_allow_blocking(gfp) };
	size_t max_states = 2 * len + 1;
	u32 i;

	*sa = b.sa;
	/* The limit keeps the size below 1 GiB, which a 32-bit size_t holds. */
	if (len > SM_AUTOMATON_MAX_LEN)
		return -E2BIG;

	b.sa.states = kvmalloc(max_states * sizeof(struct sm_state) + pool_words(len) * sizeof(u32),
			       gfp);
	if (!b.sa.states)
		return -ENOMEM;
	b.sa.pool = (u32 *)(b.sa.states + max_states);
	b.sa.text_len = len;
	b.sa.state_count = len + 1;
	b.sa.states[SM_ROOT] = (struct sm_state){ .link = SM_ROOT };

	for (i = 0; i < len; i++)
		extend(&b, i, text[i]);

	*sa = b.sa;
	return 0;
}

void sm_automaton_free(struct sm_automaton *sa)
{
	kvfree(sa->states);
	*sa = (struct sm_automaton){};
}

/* The step of sm_for_each_edge().  Returns false after the last edge. */
bool sm_state_next_edge(const struct sm_automaton *sa, u32 state, struct sm_edge *edge)
{
	const struct sm_state *s = &sa->states[state];
	u32 degree = s->degree, slot = edge->slot;

	if (degree > SM_LIST_MAX) {
		const u32 *table = sa->pool + s->edges;

		while (slot < TABLE_WORDS && table[slot] == SM_NO_EDGE)
			slot++;
		if (slot == TABLE_WORDS)
			return false;
		edge->label = slot;
		edge->target = table[slot];
	} else if (slot == degree) {
		return false;
	} else if (degree == 1) {
		edge->label = s->label;
		edge->target = s->edges;
	} else {
		const u32 *list = sa->pool + s->edges;

		edge->label = sm_list_label(list, slot);
		edge->target = list[sm_list_label_words(degree) + slot];
	}
	edge->slot = slot + 1;
	return true;
}
