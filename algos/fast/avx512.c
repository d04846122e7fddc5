// SPDX-License-Identifier: GPL-2.0
/* fast's filter on AVX-512BW. */
#include "algos/simd/avx512.h"
#include "vector.h"

unsigned int sm_filter_avx512(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
