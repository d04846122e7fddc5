// SPDX-License-Identifier: GPL-2.0
/*
 * Two-Way: M. Crochemore and D. Perrin, "Two-way string-matching", 1991.
 *
 * The pattern is cut at a critical position: one where the shortest repetition
 * around the cut is as long as the period of the whole pattern. The right part
 * is compared forwards, and a mismatch at its k-th byte allows a shift of k.
 * Then the left part is compared backwards, and the shift is the period.
 *
 * O(m) set-up, tables of a constant size, and at most 2n - m comparisons. Pick
 * it where vector registers must stay untouched; otherwise fast is faster.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "twoway.h"

struct suffix {
	unsigned int start;
	unsigned int period;
};

/* The greatest suffix in byte order, or with @flip 0xff in the reverse order. */
static struct suffix greatest_suffix(const u8 *pattern, unsigned int len, u8 flip)
{
	struct suffix best = { .start = 0, .period = 1 };
	unsigned int rival = 1, agreed = 0;

	while (rival + agreed < len) {
		u8 ours = pattern[best.start + agreed] ^ flip;
		u8 theirs = pattern[rival + agreed] ^ flip;

		if (theirs > ours) {
			best = (struct suffix){ .start = rival++, .period = 1 };
			agreed = 0;
		} else if (theirs < ours) {
			rival += agreed + 1;
			best.period = rival - best.start;
			agreed = 0;
		} else if (++agreed == best.period) {
			rival += agreed;
			agreed = 0;
		}
	}
	return best;
}

struct sm_cut sm_twoway_cut(const struct sm_matcher *m)
{
	struct suffix up = greatest_suffix(m->folded, m->len, 0);
	struct suffix down = greatest_suffix(m->folded, m->len, 0xff);
	struct suffix right = up.start > down.start ? up : down;
	struct sm_cut cut = { .critical_pos = right.start };

	if (!memcmp(m->folded, m->folded + right.period, right.start)) {
		/* The right part's period is the pattern's. */
		cut.shift = right.period;
		cut.memory = m->len - right.period;
	} else {
		/* Neither part is empty here, so this is at most the length. */
		cut.shift = max(right.start, m->len - right.start) + 1;
	}
	return cut;
}

static __always_inline unsigned int search(const struct sm_matcher *m, const struct sm_cut *cut,
					   const struct sm_pairs *pairs, const u8 *text,
					   size_t pos, size_t last)
{
	const size_t len = m->len, critical_pos = cut->critical_pos;
	size_t i, memory = 0;

	while (pos <= last) {
		/* Skipping would drop the memory, and the bound with it. */
		if (pairs && !memory) {
			pos = sm_pairs_skip(pairs, len, text, pos, last);
			if (pos > last)
				break;
		}

		for (i = max(critical_pos, memory); i < len; i++)
			if (!sm_matches(m, i, text[pos + i]))
				break;
		if (i < len) {
			pos += i - critical_pos + 1;
			memory = 0;
			continue;
		}

		for (i = critical_pos; i > memory; i--)
			if (!sm_matches(m, i - 1, text[pos + i - 1]))
				break;
		if (i <= memory)
			return pos;
		pos += cut->shift;
		memory = cut->memory;
	}
	return SM_NONE;
}

/* The leftmost match among the windows that start at @first to @last, or SM_NONE. */
unsigned int sm_twoway_search(const struct sm_matcher *m, const struct sm_cut *cut,
			      const u8 *text, unsigned int first, unsigned int last)
{
	return search(m, cut, NULL, text, first, last);
}

static unsigned int twoway_scan(const struct sm_matcher *m, const u8 *text, unsigned int len)
{
	const struct sm_twoway *tw = container_of(m, struct sm_twoway, m);

	return search(m, &tw->cut, &tw->pairs, text, 0, len - m->len);
}

static struct sm_matcher *twoway_prepare(const struct sm_request *req)
{
	struct sm_twoway *tw = sm_matcher_alloc(&sm_twoway, req, sizeof(*tw));

	if (!tw)
		return NULL;
	tw->cut = sm_twoway_cut(&tw->m);
	sm_pairs_init(&tw->pairs, &tw->m, req->len);
	return &tw->m;
}

const struct sm_algo sm_twoway = {
	.max_len = SM_SCAN_MAX_LEN,
	.prepare = twoway_prepare,
	.scan = twoway_scan,
};
