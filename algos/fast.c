// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: fast
 *
 * Nearly every search finds nothing, so fast is built to say no. A window of
 * text must pass three stages. For "User-Agent: friendly-scanner":
 *
 * 1. Probes. Three bytes of the pattern that are rare in packets, say "U", "A"
 *    and "y", are compared at their distances for 64 windows at once. Without
 *    vectors it is a word of windows, after a skip loop where the pattern is
 *    long enough for one.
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
#include <linux/container_of.h>
#include <linux/minmax.h>
#include <linux/sizes.h>

#include "fast_path.h"

/*
 * Preemption is off while the vector registers are in use. The largest packet
 * takes a few microseconds; a larger buffer is cut into such pieces.
 */
#define MAX_VECTOR_WINDOWS	SZ_64K

/*
 * Windows that Two-Way takes beyond the pattern's length. They pay for
 * starting the filter again, which loads a full set of vectors.
 */
#define STRETCH			64

static __always_inline unsigned int filter(const struct sm_fast *f, const u8 *text,
					   unsigned int windows)
{
	enum sm_path path = READ_ONCE(sm_path);

	if (windows < SM_VECTOR_WINDOWS || path == SM_PATH_SCALAR || !sm_vectors_usable())
		return sm_filter_scalar(f, text, windows);
	return sm_filter_vector(path, f, text, windows);
}

unsigned int sm_fast_scan(const struct sm_matcher *m, const u8 *text, unsigned int len)
{
	const struct sm_fast *f = container_of(m, struct sm_fast, m);
	unsigned int windows = len - m->len + 1, pos = 0;

	do {
		unsigned int count = min_t(unsigned int, windows - pos, MAX_VECTOR_WINDOWS);
		unsigned int at = filter(f, text + pos, count);

		if (unlikely(at != SM_NONE)) {
			pos += at;
			if (f->exact)
				return pos;
			count = min(windows - pos, m->len + STRETCH);
			at = sm_twoway_search(m, &f->cut, text, pos, pos + count - 1);
			if (at != SM_NONE)
				return at;
		}
		pos += count;
	} while (unlikely(pos < windows));
	return SM_NONE;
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
