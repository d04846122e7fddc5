// SPDX-License-Identifier: GPL-2.0
/* fast's filter on AVX-512BW. */
#define VEC_BYTES 64
#include "vector.h"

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

/* Dirty upper halves would slow down later SSE code. */
static __always_inline unsigned int vec_leave(unsigned int result)
{
	asm volatile("vzeroupper" : "+r" (result));
	return result;
}

unsigned int sm_filter_avx512(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
