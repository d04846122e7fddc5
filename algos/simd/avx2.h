/* SPDX-License-Identifier: GPL-2.0 */
/* The vector interface on AVX2. */
#ifndef _STRMATCH_SIMD_AVX2_H
#define _STRMATCH_SIMD_AVX2_H

#define VEC_BYTES	32
#define VEC_CONSTRAINT	"+x"
#include "x86.h"

static __always_inline vec_t vec_min(vec_t a, vec_t b)
{
	vec_t least;

	asm("vpminub %2, %1, %0" : "=x" (least) : "x" (a), "x" (b));
	return least;
}

static __always_inline u64 vec_zero_lanes(vec_t v)
{
	u32 lanes;

	asm("vpmovmskb %1, %0" : "=r" (lanes) : "x" (v == 0));
	return lanes;
}

static __always_inline bool vec_has_zero(vec_t v)
{
	return vec_zero_lanes(v);
}

static __always_inline vec_t vec_table(const u8 (*table)[16])
{
	vec_t twice;

	asm("vbroadcasti128 %1, %0" : "=x" (twice) : "m" (*table));
	return twice;
}

static __always_inline vec_t vec_look_up(vec_t table, vec_t index)
{
	vec_t entries;

	asm("vpshufb %2, %1, %0" : "=x" (entries) : "x" (table), "x" (index));
	return entries;
}

#endif /* _STRMATCH_SIMD_AVX2_H */
