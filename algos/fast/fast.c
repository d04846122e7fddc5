// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: fast
 *
 * Nearly every search finds nothing, so fast is built to say no. A window of
 * text must pass three stages. For "User-Agent: friendly-scanner":
 *
 * 1. Probes. Two bytes of the pattern that are rare in packets, here "U" and
 *    "A", are compared at their distance for 64 windows at once. Once any
 *    window has passed them, a third, "y", joins in. Without vectors it is a
 *    word of windows at once, or for a long pattern a skip loop on grams.
 * 2. Ends. The window's first and last eight bytes must be "User-Age" and
 *    "-scanner". That is two loads, and settles a pattern of up to 16 bytes.
 * 3. Two-Way searches from that window on, for a stretch that is longer than
 *    the pattern, and then hands back to stage 1.
 *
 * The first two stages, the filter, cost a constant for each window. They fold
 * case by masking bits, which may let too much through but never too little.
 * The third costs O(m) and moves on by more than m. So a text that passes the
 * filter everywhere is simply searched by Two-Way, in linear time.
 */
#include <linux/minmax.h>

#include "scan.h"

/*
 * Windows that Two-Way takes beyond the pattern's length. They pay for
 * starting the filter again, which loads a full set of vectors.
 */
#define STRETCH		64

/* Search from the filter's first @candidate on, or from the start for SM_NONE. */
unsigned int sm_fast_search(const struct sm_fast *f, const u8 *text, unsigned int windows,
			    unsigned int candidate)
{
	unsigned int pos = 0, count, match;

	for (;;) {
		if (candidate != SM_NONE) {
			pos += candidate;
			if (f->exact)
				return pos;
			count = min(windows - pos, f->m.len + STRETCH);
			match = sm_twoway_search(&f->m, &f->cut, text, pos, pos + count - 1);
			if (match != SM_NONE)
				return match;
			pos += count;
		}
		if (pos == windows)
			return SM_NONE;

		count = min_t(unsigned int, windows - pos, SM_MAX_FILTER_WINDOWS);
		candidate = sm_filter(f, text + pos, count);
		if (candidate == SM_NONE)
			pos += count;
	}
}

/* A longer pattern gets a matcher of dawg's, which then names dawg as its algorithm. */
static struct sm_matcher *prepare_any_length(const struct sm_request *req)
{
	return req->len > SM_SCAN_MAX_LEN ? sm_dawg.prepare(req) : sm_fast_prepare(req);
}

const struct sm_algo sm_fast = {
	.max_len = U16_MAX,
	.prepare = prepare_any_length,
	.scan = sm_fast_scan,
};
