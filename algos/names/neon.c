// SPDX-License-Identifier: GPL-2.0
/* The finders' filters on NEON. */
#include "algos/simd/neon.h"
#include "vector.h"

unsigned int sm_fields_neon(struct sm_name_search *search, const u8 *text, unsigned int len,
			    enum strmatch_field field)
{
	return read_fields(search, text, len, field);
}
