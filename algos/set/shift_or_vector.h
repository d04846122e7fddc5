/* SPDX-License-Identifier: GPL-2.0 */
/* The shift-or filter over one step of the vector filter; see algos/simd/vector.h. */
#ifndef _STRMATCH_SET_SHIFT_OR_VECTOR_H
#define _STRMATCH_SET_SHIFT_OR_VECTOR_H

#include "shuffle.h"

typedef u32 vec_grams_t __attribute__((__vector_size__(VEC_BYTES)));

/* The entries for a step's grams. A vector holds every fourth, so gram n has [n % 4].at[n / 4]. */
union vec_entries {
	vec_grams_t vec[SM_SHUFFLE_STEP / VEC_BYTES];
	u32 at[SM_SHUFFLE_STEP / 4];
};

static __always_inline vec_grams_t hash_vec(const struct sm_shift_or *filter, const u8 *text)
{
	return sm_entry_of(filter, (vec_grams_t)vec_load(text));
}

static __always_inline void hash_step(const struct sm_shift_or *filter, const u8 *text,
				      union vec_entries *entries)
{
	size_t i;

	for (i = 0; i < SM_SHUFFLE_STEP / VEC_BYTES; i++, text += VEC_BYTES) {
		entries[0].vec[i] = hash_vec(filter, text);
		entries[1].vec[i] = hash_vec(filter, text + 1);
		entries[2].vec[i] = hash_vec(filter, text + 2);
		entries[3].vec[i] = hash_vec(filter, text + 3);
	}
}

static __always_inline vec16_t take_in(const struct sm_shift_or *filter,
				       const union vec_entries *entries, size_t round, int pos)
{
	u32 entry = entries[pos % 4].at[2 * round + pos / 4];

	return get_unaligned((const vec16_t *)sm_shifted(filter, entry, pos));
}

/* What speaks against a key's ending at each byte of a @round, and of the next. */
static __always_inline vec16_t take_round(const struct sm_shift_or *filter,
					  const union vec_entries *entries, size_t round)
{
	return take_in(filter, entries, round, 0) | take_in(filter, entries, round, 1) |
	       take_in(filter, entries, round, 2) | take_in(filter, entries, round, 3) |
	       take_in(filter, entries, round, 4) | take_in(filter, entries, round, 5) |
	       take_in(filter, entries, round, 6) | take_in(filter, entries, round, 7);
}

/* For two rounds from @round on. *@before is the round before them, and then the second. */
static __always_inline u64 ruled_out(const struct sm_shift_or *filter,
				     const union vec_entries *entries, size_t round, vec16_t *before)
{
	vec16_t first = take_round(filter, entries, round);
	vec16_t second = take_round(filter, entries, round + 1);
	vec16_t fits = ~(first | vec16_middle(*before, second));

	*before = second;
	return vec16_zero_lanes(fits) << SM_ROUND * round;
}

/* A bit for each window of the step in which a key may end. */
static __always_inline u64 windows_fitting(const struct sm_shift_or *filter,
					   const union vec_entries *entries, vec16_t *before)
{
	u64 out = ruled_out(filter, entries, 0, before);

	out |= ruled_out(filter, entries, 2, before);
	out |= ruled_out(filter, entries, 4, before);
	return ~(out | ruled_out(filter, entries, 6, before));
}

#endif /* _STRMATCH_SET_SHIFT_OR_VECTOR_H */
