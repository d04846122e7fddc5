// SPDX-License-Identifier: GPL-2.0
/* The finders' filters on AVX2. */
#include "algos/simd/avx2.h"
#include "vector.h"

unsigned int sm_fields_avx2(struct sm_name_search *search, const u8 *text, unsigned int len,
			    enum strmatch_field field)
{
	return read_fields(search, text, len, field);
}
