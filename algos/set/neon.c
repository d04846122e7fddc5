// SPDX-License-Identifier: GPL-2.0
/* The shuffle filter on NEON. */
#include "algos/simd/neon.h"
#include "shuffle_vector.h"

unsigned int sm_shuffle_neon(const struct sm_shuffle *shuffle, const u8 *text,
			     unsigned int windows, struct sm_hits *hits)
{
	return vector_shuffle(shuffle, text, windows, hits);
}
