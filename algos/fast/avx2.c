// SPDX-License-Identifier: GPL-2.0
/* fast's filter on AVX2. */
#define VEC_BYTES 32
#include "vector.h"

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

/* Dirty upper halves would slow down later SSE code. */
static __always_inline unsigned int vec_leave(unsigned int result)
{
	asm volatile("vzeroupper" : "+r" (result));
	return result;
}

unsigned int sm_filter_avx2(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
