// SPDX-License-Identifier: GPL-2.0
/*
 * Reverse Factor: T. Lecroq, "A variation on the Boyer-Moore algorithm", 1992.
 *
 * The window is read from right to left through the suffix automaton of the
 * reversed pattern, for as long as the bytes read occur somewhere in the
 * pattern. Then it moves to the longest prefix of the pattern seen on the way.
 *
 * O(n log m / m) reads on average, which is optimal, but O(nm) at worst: once
 * it has read more bytes than it has passed, Two-Way takes the rest of the
 * buffer. The table has a byte for each state and each different byte.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/automaton/automaton.h"
#include "rf.h"

/* Reads beyond a whole window, so that one near miss does not end the search. */
#define SPARE_READS	16

static unsigned int rf_scan(const struct sm_matcher *m, const u8 *text, unsigned int len)
{
	const struct sm_rf *rf = container_of(m, struct sm_rf, m);
	const size_t span = rf->span, last = len - m->len;
	size_t pos, shift, unread, state;
	u64 reads = 0;

	for (pos = 0; ; pos += shift) {
		pos = sm_pairs_skip(&rf->pairs, span, text, pos, last);
		if (pos > last)
			return SM_NONE;
		if (unlikely(reads > (u64)pos + span + SPARE_READS))
			break;

		shift = span;
		state = SM_ROOT;
		for (unread = span; unread; unread--) {
			if (rf->terminal[state])
				shift = unread;
			sm_count(1);
			state = rf->next[rf->class[text[pos + unread - 1]] * rf->states + state];
			if (state == SM_NO_EDGE)
				break;
		}
		if (!unread) {
			if (span == m->len)
				return pos;
			break;
		}
		reads += span - unread + 1;
	}
	return sm_twoway_search(m, &rf->cut, text, pos, last);
}

static void fill_table(struct sm_rf *rf, const struct sm_automaton *sa)
{
	struct sm_edge edge;
	u32 state;

	for (state = 0; state < sa->state_count; state++)
		sm_for_each_edge(sa, state, &edge)
			rf->next[edge.label * rf->states + state] = edge.target;

	for (state = sm_last_state(sa); state != SM_ROOT; state = sm_state_link(sa, state))
		rf->terminal[state] = true;
}

static struct sm_matcher *rf_prepare(const struct sm_request *req)
{
	unsigned int span = min_t(unsigned int, req->len, SM_RF_MAX_SPAN), classes, i;
	u8 class[256], reversed[SM_RF_MAX_SPAN];
	struct sm_automaton sa;
	struct sm_rf *rf;
	size_t edges;

	classes = sm_byte_classes(req, span, class);
	for (i = 0; i < span; i++)
		reversed[i] = class[req->pattern[span - 1 - i]];
	if (sm_automaton_build(&sa, reversed, span, req->gfp))
		return NULL;

	edges = classes * sa.state_count;
	rf = sm_matcher_alloc(&sm_rf, req, sizeof(*rf) + edges + sa.state_count * sizeof(bool));
	if (rf) {
		rf->span = span;
		rf->states = sa.state_count;
		rf->cut = sm_twoway_cut(&rf->m);
		rf->terminal = (bool *)(rf->next + edges);
		sm_pairs_init(&rf->pairs, &rf->m, span);
		memcpy(rf->class, class, sizeof(class));
		fill_table(rf, &sa);
	}
	sm_automaton_free(&sa);
	return rf ? &rf->m : NULL;
}

const struct sm_algo sm_rf = {
	.max_len = SM_SCAN_MAX_LEN,
	.prepare = rf_prepare,
	.scan = rf_scan,
};
