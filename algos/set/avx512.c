// SPDX-License-Identifier: GPL-2.0
/* The vector filter of a set, on AVX-512BW. */
#include "algos/simd/avx512.h"
#include "shuffle_vector.h"

unsigned int sm_shuffle_avx512(const struct sm_shuffle *shuffle, const struct sm_shift_or *shift_or,
			       const u8 *text, unsigned int windows, struct sm_hits *hits)
{
	return vector_shuffle(shuffle, shift_or, text, windows, hits);
}
