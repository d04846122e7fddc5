// SPDX-License-Identifier: GPL-2.0
/* fast's filter on NEON. */
#include "algos/simd/neon.h"
#include "vector.h"

unsigned int sm_filter_neon(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	return vector_filter(f, text, windows);
}
