/* SPDX-License-Identifier: GPL-2.0 */
/* The vector interface on arm64's Advanced SIMD, little-endian. */
#ifndef _STRMATCH_SIMD_NEON_H
#define _STRMATCH_SIMD_NEON_H

#define VEC_BYTES	16
#define VEC_CONSTRAINT	"+w"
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

static __always_inline vec_t vec_table(const u8 (*table)[16])
{
	return get_unaligned((const vec_t *)table);
}

static __always_inline vec_t vec_look_up(vec_t table, vec_t index)
{
	vec_t entries;

	asm("tbl %0.16b, {%1.16b}, %2.16b" : "=w" (entries) : "w" (table), "w" (index));
	return entries;
}

static __always_inline vec_t vec_look_up_ascii(vec_t table, vec_t bytes)
{
	return vec_look_up(table, bytes & 0xf);
}

static __always_inline u64 vec16_zero_lanes(vec16_t v)
{
	return vec_zero_lanes((vec_t)v);
}

static __always_inline vec16_t vec16_middle(vec16_t a, vec16_t b)
{
	return (vec16_t){ a[1], b[0] };
}

static __always_inline unsigned int vec_leave(unsigned int result)
{
	return result;
}

#endif /* _STRMATCH_SIMD_NEON_H */
