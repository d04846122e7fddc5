// SPDX-License-Identifier: GPL-2.0
/* The finders' filters on AVX-512. */
#include "algos/simd/avx512.h"
#include "vector.h"

unsigned int sm_fields_avx512(struct sm_name_search *search, const u8 *text, unsigned int len,
			      enum strmatch_field field)
{
	return read_fields(search, text, len, field);
}
