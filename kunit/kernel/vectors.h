/* SPDX-License-Identifier: GPL-2.0 */
/* Plays kernel code that is in the middle of using the vector registers. */
#ifndef _STRMATCH_VECTORS_H
#define _STRMATCH_VECTORS_H

#include "algos/simd/path.h"

/* The first four registers, of 16 bytes each: any filter would overwrite some. */
#define HELD_BYTES	64

#ifdef CONFIG_ARM64

static inline void hold_vectors(const u8 *bytes)
{
	kernel_neon_begin();
	asm volatile("ld1 {v0.16b-v3.16b}, [%0]" : : "r" (bytes) : "memory");
}

static inline void release_vectors(u8 *bytes)
{
	asm volatile("st1 {v0.16b-v3.16b}, [%0]" : : "r" (bytes) : "memory");
	kernel_neon_end();
}

#else

#include <asm/fpu/api.h>

static inline void hold_vectors(const u8 *bytes)
{
	kernel_fpu_begin();
	asm volatile("movups (%0), %%xmm0; movups 16(%0), %%xmm1\n\t"
		     "movups 32(%0), %%xmm2; movups 48(%0), %%xmm3" : : "r" (bytes) : "memory");
}

static inline void release_vectors(u8 *bytes)
{
	asm volatile("movups %%xmm0, (%0); movups %%xmm1, 16(%0)\n\t"
		     "movups %%xmm2, 32(%0); movups %%xmm3, 48(%0)" : : "r" (bytes) : "memory");
	kernel_fpu_end();
}

#endif
#endif /* _STRMATCH_VECTORS_H */
