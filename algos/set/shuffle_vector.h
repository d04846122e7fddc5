/* SPDX-License-Identifier: GPL-2.0 */
/* The shuffle filter's loop, for the file of each CPU; see algos/simd/vector.h. */
#ifndef _STRMATCH_SET_SHUFFLE_VECTOR_H
#define _STRMATCH_SET_SHUFFLE_VECTOR_H

#include "shuffle.h"

struct vec_tables {
	vec_t low, high;
};

static __always_inline struct vec_tables load_tables(const struct sm_shuffle *shuffle, int pos)
{
	return (struct vec_tables){ vec_table(&shuffle->low[pos]), vec_table(&shuffle->high[pos]) };
}

static __always_inline vec_t buckets_of(const struct vec_tables *tables, const u8 *text, int pos)
{
	vec_t bytes = vec_load(text + pos);

	return vec_look_up(tables[pos].low, bytes & 0xf) &
	       vec_look_up(tables[pos].high, vec_high_nibbles(bytes));
}

static __always_inline u64 lanes_failing(const struct vec_tables *tables, const u8 *text, int lane)
{
	text += lane;
	return vec_zero_lanes(buckets_of(tables, text, 0) & buckets_of(tables, text, 1) &
			      buckets_of(tables, text, 2) & buckets_of(tables, text, 3)) << lane;
}

static __always_inline u64 windows_passing(const struct vec_tables *tables, const u8 *text)
{
	u64 failed = lanes_failing(tables, text, 0);

	if (VEC_BYTES < 64)
		failed |= lanes_failing(tables, text, VEC_BYTES % 64);
	if (VEC_BYTES < 32)
		failed |= lanes_failing(tables, text, 32) | lanes_failing(tables, text, 48);
	return ~failed;
}

/* No branch depends on the text. The last step overlaps the one before, and so stays inside. */
static __always_inline unsigned int vector_shuffle(const struct sm_shuffle *shuffle,
						   const u8 *text, unsigned int windows,
						   struct sm_hits *hits)
{
	const struct vec_tables tables[SM_WINDOW_LEN] = {
		load_tables(shuffle, 0), load_tables(shuffle, 1),
		load_tables(shuffle, 2), load_tables(shuffle, 3),
	};
	const long last = (long)windows - SM_SHUFFLE_STEP;
	size_t count = 0;
	u64 passed;
	long pos;

	for (pos = 0; pos < last; pos += SM_SHUFFLE_STEP) {
		passed = windows_passing(tables, text + pos);
		hits->passed[count] = passed;
		hits->offset[count] = pos;
		count += !!passed;
	}
	passed = windows_passing(tables, text + last) >> (pos - last);
	hits->passed[count] = passed;
	hits->offset[count] = pos;
	return vec_leave(count + !!passed);
}

#endif /* _STRMATCH_SET_SHUFFLE_VECTOR_H */
