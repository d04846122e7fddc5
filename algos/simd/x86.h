/* SPDX-License-Identifier: GPL-2.0 */
/* The part of the vector interface that AVX2 and AVX-512 share. */
#ifndef _STRMATCH_SIMD_X86_H
#define _STRMATCH_SIMD_X86_H

#include "vector.h"

static __always_inline vec_t vec_look_up_ascii(vec_t table, vec_t bytes)
{
	return vec_look_up(table, bytes);
}

static __always_inline u64 vec16_zero_lanes(vec16_t v)
{
	typedef u8 bytes_t __attribute__((__vector_size__(16)));
	u32 lanes;

	asm("vpmovmskb %1, %0" : "=r" (lanes) : "x" ((bytes_t)v == 0));
	return lanes;
}

static __always_inline vec16_t vec16_middle(vec16_t a, vec16_t b)
{
	vec16_t middle;

	asm("vpalignr $8, %1, %2, %0" : "=x" (middle) : "x" (a), "x" (b));
	return middle;
}

/* Dirty upper halves would slow down later SSE code. */
static __always_inline unsigned int vec_leave(unsigned int result)
{
	asm volatile("vzeroupper" : "+r" (result));
	return result;
}

#endif /* _STRMATCH_SIMD_X86_H */
