// SPDX-License-Identifier: GPL-2.0
/*
 * Builds a suffix automaton a byte at a time, in linear time and without
 * recursion (Blumer et al., "The smallest automaton recognizing the subwords
 * of a text", 1985).  rf, dawg and the text index all use this builder.
 *
 * The memory for the worst case, 58 bytes for each byte of text, is taken in
 * one piece at the start, so nothing can fail or move later.
 */
#include <linux/bug.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/gfp.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "algos/matcher.h"
#include "automaton.h"

#define TABLE_WORDS	256

/* The automaton of a shorter text is near enough to the CPU that scouting costs more than it saves. */
#define SCOUT_FROM	SZ_64K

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

static u32 *new_block(struct sm_automaton *sa, struct sm_state *s, u32 degree)
{
	u32 *block = sa->pool + sa->pool_used;

	s->edges = sa->pool_used;
	sa->pool_used += block_words(degree);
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
static void grow(struct sm_automaton *sa, struct sm_state *s)
{
	u32 degree = s->degree, old = s->edges, slot;
	u32 *block = new_block(sa, s, degree + 1);
	const u32 *list, *targets;

	if (degree == 1) {
		put_edge(block, 2, 0, s->label, old);
		return;
	}
	if (degree == SM_LIST_MAX)
		memset(block, 0, TABLE_WORDS * sizeof(*block));

	list = sa->pool + old;
	targets = list + sm_list_label_words(degree);
	for (slot = 0; slot < degree; slot++)
		put_edge(block, degree + 1, slot, sm_list_label(list, slot), targets[slot]);
}

static void add_edge(struct sm_automaton *sa, u32 state, u8 label, u32 target)
{
	struct sm_state *s = &sa->states[state];
	u32 degree = s->degree;

	if (!degree) {
		s->label = label;
		s->edges = target;
	} else {
		if (degree <= SM_LIST_MAX && !(degree & (degree - 1)))
			grow(sa, s);
		put_edge(sa->pool + s->edges, degree + 1, degree, label, target);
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
static u32 split(struct sm_automaton *sa, u32 state, u32 len)
{
	u32 clone = sa->state_count++;
	struct sm_state *old = &sa->states[state], *new = &sa->states[clone];
	u32 degree = old->degree;

	*new = *old;
	new->len = len;
	old->link = clone;
	if (degree > 1)
		memcpy(new_block(sa, new, degree), sa->pool + old->edges,
		       block_words(degree) * sizeof(u32));
	return clone;
}

/* Turns the automaton of the first @last bytes into that of one more, @label. */
static void extend(struct sm_automaton *sa, u32 last, u8 label)
{
	u32 added = last + 1, suffix = last, target, clone, len;

	sa->states[added] = (struct sm_state){ .link = SM_ROOT, .len = added, .first_end = added };

	/* Suffixes that were never followed by this byte now lead to the new state. */
	while ((target = sm_state_next(sa, suffix, label)) == SM_NO_EDGE) {
		add_edge(sa, suffix, label, added);
		sm_pace_step(&sa->pace);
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
	clone = split(sa, target, len);
	sa->states[added].link = clone;
	while (redirect(sa, suffix, label, target, clone) && suffix != SM_ROOT) {
		sm_pace_step(&sa->pace);
		suffix = sm_state_link(sa, suffix);
	}
}

/**
 * sm_automaton_init() - start an automaton, for sm_automaton_append() to complete
 * @sa: receives the automaton; after a failure it holds nothing
 * @len: the length of the whole text, which may be 0
 * @gfp: allocation mask; if it may sleep, building yields the CPU too
 *
 * Return: 0, -E2BIG above %SM_AUTOMATON_MAX_LEN bytes, or -ENOMEM.
 */
int sm_automaton_init(struct sm_automaton *sa, size_t len, gfp_t gfp)
{
	size_t max_states = 2 * len + 1;

	*sa = (struct sm_automaton){ .pace = sm_pace_start(gfp) };
	/* The limit keeps the size below 1 GiB, which a 32-bit size_t holds. */
	if (len > SM_AUTOMATON_MAX_LEN)
		return -E2BIG;

	sa->states = sm_alloc_large(max_states * sizeof(struct sm_state) +
				    pool_words(len) * sizeof(u32), gfp);
	if (!sa->states)
		return -ENOMEM;
	sa->pool = (u32 *)(sa->states + max_states);
	sa->text_len = len;
	sa->state_count = len + 1;
	sa->states[SM_ROOT] = (struct sm_state){ .link = SM_ROOT };
	return 0;
}
SM_EXPORT_FOR_TESTS(sm_automaton_init);

/* Adds the next piece of the text.  The automaton can be used once it has all text_len bytes. */
void sm_automaton_append(struct sm_automaton *sa, const u8 *piece, size_t len)
{
	size_t i;

	if (WARN_ON_ONCE(len > sa->text_len - sa->appended))
		return;
	for (i = 0; i < len; i++) {
		if (i % SM_SCOUT_BYTES == 0 && len - i >= SM_SCOUT_BYTES && sa->appended >= SCOUT_FROM)
			sm_automaton_scout(sa, piece + i);
		extend(sa, sa->appended++, piece[i]);
	}
}
SM_EXPORT_FOR_TESTS(sm_automaton_append);

/* Both steps at once.  The automaton does not refer to @text. */
int sm_automaton_build(struct sm_automaton *sa, const u8 *text, size_t len, gfp_t gfp)
{
	int err = sm_automaton_init(sa, len, gfp);

	if (!err)
		sm_automaton_append(sa, text, len);
	return err;
}
SM_EXPORT_FOR_TESTS(sm_automaton_build);

void sm_automaton_free(struct sm_automaton *sa)
{
	kvfree(sa->states);
	*sa = (struct sm_automaton){};
}
SM_EXPORT_FOR_TESTS(sm_automaton_free);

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
SM_EXPORT_FOR_TESTS(sm_state_next_edge);
