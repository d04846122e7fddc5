// SPDX-License-Identifier: GPL-2.0
/* The vector filter of a set, on NEON. */
#include "algos/simd/neon.h"
#include "shuffle_vector.h"

unsigned int sm_shuffle_neon(const struct sm_shuffle *shuffle, const struct sm_shift_or *shift_or,
			     const u8 *text, unsigned int windows, struct sm_hits *hits)
{
	return vector_shuffle(shuffle, shift_or, text, windows, hits);
}
