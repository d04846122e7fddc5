/* SPDX-License-Identifier: GPL-2.0 */
/* The shuffle filter's loop, for the file of each CPU; see algos/simd/vector.h. */
#ifndef _STRMATCH_SET_SHUFFLE_VECTOR_H
#define _STRMATCH_SET_SHUFFLE_VECTOR_H

#include "shuffle.h"

/* @ascii is always a constant, so that each value gets a loop of its own. */
struct vec_filter {
	vec_t low[SM_WINDOW_LEN], high[SM_WINDOW_LEN];
	bool ascii;
};

#define LOAD_TABLES(t) { vec_table(&(t)[0]), vec_table(&(t)[1]), vec_table(&(t)[2]), vec_table(&(t)[3]) }

static __always_inline vec_t buckets_of(const struct vec_filter *f, const u8 *text, int pos)
{
	vec_t bytes = vec_load_once(text + pos);
	vec_t by_low = f->ascii ? vec_look_up_ascii(f->low[pos], bytes) :
				  vec_look_up(f->low[pos], bytes & 0xf);

	return by_low & vec_look_up(f->high[pos], vec_high_nibbles(bytes));
}

static __always_inline u64 lanes_failing(const struct vec_filter *f, const u8 *text, int lane)
{
	text += lane;
	return vec_zero_lanes(buckets_of(f, text, 0) & buckets_of(f, text, 1) &
			      buckets_of(f, text, 2) & buckets_of(f, text, 3)) << lane;
}

static __always_inline u64 windows_passing(const struct vec_filter *f, const u8 *text)
{
	u64 failed = lanes_failing(f, text, 0);

	if (VEC_BYTES < 64)
		failed |= lanes_failing(f, text, VEC_BYTES % 64);
	if (VEC_BYTES < 32)
		failed |= lanes_failing(f, text, 32) | lanes_failing(f, text, 48);
	return ~failed;
}

/* No branch depends on the text. The last step overlaps the one before, and so stays inside. */
static __always_inline unsigned int take_steps(const struct sm_shuffle *shuffle, const u8 *text,
					       unsigned int windows, struct sm_hits *hits, bool ascii)
{
	const struct vec_filter f = { LOAD_TABLES(shuffle->low), LOAD_TABLES(shuffle->high), ascii };
	const long last = (long)windows - SM_SHUFFLE_STEP;
	size_t count = 0;
	u64 passed;
	long pos;

	for (pos = 0; pos < last; pos += SM_SHUFFLE_STEP) {
		passed = windows_passing(&f, text + pos);
		hits->passed[count] = passed;
		hits->offset[count] = pos;
		count += !!passed;
	}
	passed = windows_passing(&f, text + last) >> (pos - last);
	hits->passed[count] = passed;
	hits->offset[count] = pos;
	return vec_leave(count + !!passed);
}

static __always_inline unsigned int vector_shuffle(const struct sm_shuffle *shuffle,
						   const u8 *text, unsigned int windows,
						   struct sm_hits *hits)
{
	if (shuffle->beyond_ascii)
		return take_steps(shuffle, text, windows, hits, false);
	return take_steps(shuffle, text, windows, hits, true);
}

#endif /* _STRMATCH_SET_SHUFFLE_VECTOR_H */
