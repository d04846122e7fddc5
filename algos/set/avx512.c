// SPDX-License-Identifier: GPL-2.0
/* The shuffle filter on AVX-512BW. */
#include "algos/simd/avx512.h"
#include "shuffle_vector.h"

unsigned int sm_shuffle_avx512(const struct sm_shuffle *shuffle, const u8 *text,
			       unsigned int windows, struct sm_hits *hits)
{
	return vector_shuffle(shuffle, text, windows, hits);
}
