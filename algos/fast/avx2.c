// SPDX-License-Identifier: GPL-2.0
/* fast's filter on AVX2. */
#include "algos/simd/avx2.h"
#include "vector.h"

unsigned int sm_filter_avx2(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
