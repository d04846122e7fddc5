/* SPDX-License-Identifier: GPL-2.0 */
/* The vector interface on AVX-512BW. */
#ifndef _STRMATCH_SIMD_AVX512_H
#define _STRMATCH_SIMD_AVX512_H

#define VEC_BYTES	64
#define VEC_CONSTRAINT	"+v"
#include "x86.h"

static __always_inline vec_t vec_min(vec_t a, vec_t b)
{
	vec_t least;

	asm("vpminub %2, %1, %0" : "=v" (least) : "v" (a), "v" (b));
	return least;
}

static __always_inline u64 vec_zero_lanes(vec_t v)
{
	u64 lanes;

	asm("vptestnmb %1, %1, %0" : "=k" (lanes) : "v" (v));
	return lanes;
}

static __always_inline bool vec_has_zero(vec_t v)
{
	return vec_zero_lanes(v);
}

static __always_inline vec_t vec_table(const u8 (*table)[16])
{
	vec_t four_times;

	asm("vbroadcasti32x4 %1, %0" : "=v" (four_times) : "m" (*table));
	return four_times;
}

static __always_inline vec_t vec_look_up(vec_t table, vec_t index)
{
	vec_t entries;

	asm("vpshufb %2, %1, %0" : "=v" (entries) : "v" (table), "v" (index));
	return entries;
}

#endif /* _STRMATCH_SIMD_AVX512_H */
