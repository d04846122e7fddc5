// SPDX-License-Identifier: GPL-2.0
/*
 * Reverse Colussi: L. Colussi, "Fastest pattern matching in strings", 1994.
 *
 * Boyer-Moore with two refinements. A mismatch at the window's last byte shifts
 * by what that byte and the last byte of the window before allow together. And
 * the other positions are compared in an order in which each match rules out
 * the least shift still possible, so that a late mismatch shifts far.
 *
 * O(m^2) set-up, a table of m bytes for each different byte in the pattern, and
 * at most 2n comparisons. twoway and fast are smaller and faster.
 */
#include <linux/kernel.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "rc.h"

/*
 * The rightmost position at which the pattern differs from itself moved right
 * by @shift, or 0 where @shift is a period. A window that matches at that
 * position rules the shift out. The paper calls it hmin.
 */
static unsigned int witness(const struct sm_matcher *m, unsigned int shift)
{
	unsigned int pos;

	for (pos = m->len - 1; pos >= shift; pos--)
		if (m->folded[pos] != m->folded[pos - shift])
			return pos;
	return 0;
}

static void order_steps(struct sm_rc *rc)
{
	const struct sm_matcher *m = &rc->m;
	bool ordered[SM_SCAN_MAX_LEN] = {};
	struct sm_rc_step *step = rc->steps;
	unsigned int pos, shift, border;

	step++->pos = m->len - 1;
	ordered[m->len - 1] = true;

	/* Witnesses, by the least shift that each stands for (kmin). */
	for (shift = 1; shift < m->len; shift++) {
		pos = witness(m, shift);
		if (pos && !ordered[pos]) {
			*step++ = (struct sm_rc_step){ .pos = pos, .shift = shift };
			ordered[pos] = true;
		}
	}

	/*
	 * With all witnesses matched only periods are left, and a mismatch at
	 * pos rules out those up to pos (rmin). A period is the length less a
	 * border.
	 */
	border = m->border[m->len];
	for (pos = 0; pos < m->len; pos++) {
		if (m->len - border <= pos)
			border = m->border[border];
		if (!ordered[pos])
			*step++ = (struct sm_rc_step){ .pos = pos, .shift = m->len - border };
	}
}

/*
 * After a shift of @before, the text has the pattern's own byte that far from
 * the window's end. The next shift must fit that byte and the new last one.
 */
static void fill_last_byte_shifts(struct sm_rc *rc, unsigned int classes)
{
	const struct sm_matcher *m = &rc->m;
	unsigned int last = m->len - 1, before, shift;

	memset(rc->last_byte_shift, m->len, classes * m->len);
	for (shift = last; shift; shift--) {
		u8 *row = rc->last_byte_shift + rc->class[m->original[last - shift]] * m->len;

		for (before = 1; before <= m->len; before++)
			if (shift + before > last ||
			    m->folded[last - before - shift] == m->folded[last - before])
				row[before - 1] = shift;
	}
}

static unsigned int rc_scan(const struct sm_matcher *m, const u8 *text, unsigned int text_len)
{
	const struct sm_rc *rc = container_of(m, struct sm_rc, m);
	const size_t len = m->len, last = text_len - len;
	const size_t last_class = rc->class[m->original[len - 1]];
	const u8 *window_end = text + len - 1;
	size_t pos, shift = len, class, i;

	for (pos = 0; pos <= last; pos += shift) {
		sm_count(1);
		class = rc->class[window_end[pos]];

		/* The table says the same, but a branch lets the CPU run ahead. */
		if (likely(!class)) {
			shift = len;
			continue;
		}
		if (class != last_class) {
			shift = rc->last_byte_shift[class * len + shift - 1];
			continue;
		}

		for (i = 1; i < len; i++)
			if (!sm_matches(m, rc->steps[i].pos, text[pos + rc->steps[i].pos]))
				break;
		if (i == len)
			return pos;
		shift = rc->steps[i].shift;
	}
	return SM_NONE;
}

static struct sm_matcher *rc_prepare(const struct sm_request *req)
{
	unsigned int classes;
	struct sm_rc *rc;
	u8 class[256];

	classes = sm_byte_classes(req, req->len, class);
	rc = sm_matcher_alloc(&sm_rc, req, struct_size(rc, steps, req->len) + classes * req->len);
	if (!rc)
		return NULL;

	memcpy(rc->class, class, sizeof(class));
	rc->last_byte_shift = (u8 *)&rc->steps[req->len];
	order_steps(rc);
	fill_last_byte_shifts(rc, classes);
	return &rc->m;
}

const struct sm_algo sm_rc = {
	.max_len = SM_SCAN_MAX_LEN,
	.prepare = rc_prepare,
	.scan = rc_scan,
};
