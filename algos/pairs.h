/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A skip loop on the last two bytes of the window.
 *
 * Where those are nowhere adjacent in the pattern, the window may move on by
 * its length less one. A table of shifts would make each step wait for two
 * loads. This is a set, and the shift a constant, so the CPU runs ahead.
 */
#ifndef _STRMATCH_PAIRS_H
#define _STRMATCH_PAIRS_H

#include "compat.h"
#include "matcher.h"

/* 256 bytes, which stop the loop by mistake about once in 2 KiB of text. */
#define SM_PAIRS_HASH_BITS	11

/* The pairs of adjacent bytes in a pattern, hashed without their case bits. */
struct sm_pairs {
	u32 mask;
	u32 set[(1 << SM_PAIRS_HASH_BITS) / 32];
};

static __always_inline u32 sm_pair_hash(u32 mask, const u8 *pair)
{
	return (get_unaligned_le16(pair) & mask) * SM_HASH_FACTOR >> (32 - SM_PAIRS_HASH_BITS);
}

static inline void sm_pairs_init(struct sm_pairs *pairs, const struct sm_matcher *m,
				 unsigned int len)
{
	unsigned int i;

	pairs->mask = sm_common_case_mask(m) * 0x0101;
	for (i = 0; i + 1 < len; i++) {
		u32 hash = sm_pair_hash(pairs->mask, m->original + i);

		pairs->set[hash / 32] |= 1U << hash % 32;
	}
}

/*
 * The first window from @pos on whose end may lie in a match of the @len bytes
 * given to sm_pairs_init(), or a position beyond @last.
 */
static __always_inline size_t sm_pairs_skip(const struct sm_pairs *pairs, size_t len,
					    const u8 *text, size_t pos, size_t last)
{
	if (len < 2)
		return pos;
	for (; pos <= last; pos += len - 1) {
		u32 hash = sm_pair_hash(pairs->mask, text + pos + len - 2);

		sm_count_filtered(2);
		if (unlikely(pairs->set[hash / 32] >> hash % 32 & 1))
			break;
	}
	return pos;
}

#endif /* _STRMATCH_PAIRS_H */
