/* SPDX-License-Identifier: GPL-2.0 */
/* The part of fast's scan that finds nothing, inline for the block loop. */
#ifndef _STRMATCH_FAST_SCAN_H
#define _STRMATCH_FAST_SCAN_H

#include <linux/kernel.h>
#include <linux/sizes.h>

#include "algos/simd/path.h"
#include "fast.h"

/*
 * Preemption is off while the vector registers are in use. The largest packet
 * takes a few microseconds; a larger buffer is cut into such pieces.
 */
#define SM_MAX_FILTER_WINDOWS	SZ_64K

unsigned int sm_fast_search(const struct sm_fast *f, const u8 *text, unsigned int windows,
			    unsigned int candidate);

/* A small packet or a paged one's headers take two or three grams, which is less than a call. */
static __always_inline unsigned int sm_filter_scalar(const struct sm_fast *f, const u8 *text,
						     unsigned int windows)
{
	size_t pos;

	if (!f->stride)
		return sm_filter_by_probes(f, text, windows);
	pos = sm_skip_by_grams(f, text, 0, windows);
	return likely(pos >= windows) ? SM_NONE : sm_scalar_filter_from(f, text, pos, windows);
}

static __always_inline unsigned int sm_filter(const struct sm_fast *f, const u8 *text,
					      unsigned int windows)
{
	enum sm_path path = READ_ONCE(sm_path);

	if (windows < f->vectors_from || !sm_may_use_vectors(path))
		return sm_filter_scalar(f, text, windows);
	return sm_call_vector(path, sm_filter, f, text, windows);
}

static __always_inline unsigned int sm_fast_scan(const struct sm_matcher *m, const u8 *text,
						 unsigned int len)
{
	const struct sm_fast *f = container_of(m, struct sm_fast, m);
	unsigned int windows = len - m->len + 1, candidate = SM_NONE;

	if (likely(windows <= SM_MAX_FILTER_WINDOWS)) {
		candidate = sm_filter(f, text, windows);
		if (likely(candidate == SM_NONE))
			return SM_NONE;
	}
	return sm_fast_search(f, text, windows, candidate);
}

#endif /* _STRMATCH_FAST_SCAN_H */
