// SPDX-License-Identifier: GPL-2.0
/* fast's filter on arm64's Advanced SIMD, little-endian. */
#define VEC_BYTES 16
#include "vector.h"

static __always_inline vec_t vec_min(vec_t a, vec_t b)
{
	vec_t least;

	asm("umin %0.16b, %1.16b, %2.16b" : "=w" (least) : "w" (a), "w" (b));
	return least;
}

/* NEON cannot gather a bit from each lane: give each its weight, and add them up. */
static __always_inline u64 vec_zero_lanes(vec_t v)
{
	vec_words_t weights = (vec_words_t)(v == 0) & 0x8040201008040201ULL;
	const u64 add_bytes = 0x0101010101010101ULL;

	return weights[0] * add_bytes >> 56 | (weights[1] * add_bytes >> 56) << 8;
}

static __always_inline bool vec_has_zero(vec_t v)
{
	vec_words_t pairs;

	asm("umaxp %0.16b, %1.16b, %1.16b" : "=w" (pairs) : "w" (v == 0));
	return pairs[0];
}

static __always_inline unsigned int vec_leave(unsigned int result)
{
	return result;
}

unsigned int sm_filter_neon(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
