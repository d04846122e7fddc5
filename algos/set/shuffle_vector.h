/* SPDX-License-Identifier: GPL-2.0 */
/* The vector filter's loops, for the file of each CPU; see algos/simd/vector.h. */
#ifndef _STRMATCH_SET_SHUFFLE_VECTOR_H
#define _STRMATCH_SET_SHUFFLE_VECTOR_H

#include <linux/minmax.h>

#include "shift_or_vector.h"

/* Looking up this many windows takes as long as shift-or does over their whole step. */
#define CROWD	3

/* How windows are tested. Always a constant, so that each mode gets a loop of its own. */
enum { BY_COMMON_BITS, BY_ASCII_NIBBLES, BY_ANY_NIBBLES };

/* Each mode uses either the first two or the last two, and loads no others. */
struct vec_filter {
	vec_t mask[SM_COMMON_LEN], value[SM_COMMON_LEN];
	vec_t low[SM_WINDOW_LEN], high[SM_WINDOW_LEN];
};

#define LOAD_BITS(c, m)	{ vec_repeat((c)[0].m), vec_repeat((c)[1].m), vec_repeat((c)[2].m) }
#define LOAD_TABLES(t) { vec_table(&(t)[0]), vec_table(&(t)[1]), vec_table(&(t)[2]), vec_table(&(t)[3]) }

static __always_inline vec_t differs(const struct vec_filter *f, const u8 *text, int pos)
{
	return (vec_load(text + SM_COMMON_FROM + pos) & f->mask[pos]) ^ f->value[pos];
}

static __always_inline vec_t buckets_of(const struct vec_filter *f, const u8 *text, int pos,
					int mode)
{
	vec_t bytes = vec_load_once(text + pos);
	vec_t by_low = mode == BY_ASCII_NIBBLES && pos ? vec_look_up_ascii(f->low[pos], bytes) :
							 vec_look_up(f->low[pos], bytes & 0xf);

	return by_low & vec_look_up(f->high[pos], vec_high_nibbles(bytes));
}

/* The windows that have the common bits, or else those that no bucket admits. */
static __always_inline u64 test_lanes(const struct vec_filter *f, const u8 *text, int lane, int mode)
{
	text += lane;
	if (mode == BY_COMMON_BITS)
		return vec_zero_lanes(differs(f, text, 0) | differs(f, text, 1) |
				      differs(f, text, 2)) << lane;
	return vec_zero_lanes(buckets_of(f, text, 0, mode) & buckets_of(f, text, 1, mode) &
			      buckets_of(f, text, 2, mode) & buckets_of(f, text, 3, mode)) << lane;
}

static __always_inline u64 windows_passing(const struct vec_filter *f, const u8 *text, int mode)
{
	u64 lanes = test_lanes(f, text, 0, mode);

	if (VEC_BYTES < 64)
		lanes |= test_lanes(f, text, VEC_BYTES % 64, mode);
	if (VEC_BYTES < 32)
		lanes |= test_lanes(f, text, 32, mode) | test_lanes(f, text, 48, mode);
	return mode == BY_COMMON_BITS ? lanes : ~lanes;
}

/* Gives the new @count. A step in which nothing passed is overwritten by the next. */
static __always_inline size_t note_step(struct sm_hits *hits, size_t count, long pos, u64 passed)
{
	hits->passed[count] = passed;
	hits->offset[count] = pos;
	return count + !!passed;
}

/*
 * Leaves of the hits those that shift-or passes too. Each step is hashed a turn ahead,
 * since a load has to wait for a store that is still under way.
 */
static noinline unsigned int thin_out(const struct sm_shift_or *shift_or, const u8 *text, long last,
				      struct sm_hits *hits, size_t count)
{
	const struct sm_shift_or filter = *shift_or;
	union vec_entries entries[2][4] __uninitialized;
	vec16_t before = { 0 };
	size_t hit, kept = 0;
	long done = 0;

	hash_step(&filter, text + min_t(long, hits->offset[0], last), entries[0]);
	for (hit = 0; hit < count; hit++) {
		long pos = hits->offset[hit], from = min(pos, last);
		u64 fit;

		if (hit + 1 < count)
			hash_step(&filter, text + min_t(long, hits->offset[hit + 1], last),
				  entries[(hit + 1) % 2]);
		before &= -(u64)(from == done);
		fit = windows_fitting(&filter, entries[hit % 2], &before) >> (pos - from);
		done = from + SM_SHUFFLE_STEP;
		kept = note_step(hits, kept, pos, hits->passed[hit] & fit);
	}
	return vec_leave(kept);
}

/*
 * No branch in the loop depends on the text. The last step overlaps the one before, and so
 * stays inside. hweight64() may be a call, across which no vector register would be kept.
 */
static __always_inline unsigned int take_steps(const struct sm_shuffle *shuffle,
					       const struct sm_shift_or *shift_or, const u8 *text,
					       unsigned int windows, struct sm_hits *hits, int mode)
{
	const struct vec_filter f = {
		LOAD_BITS(shuffle->common, mask), LOAD_BITS(shuffle->common, value),
		LOAD_TABLES(shuffle->low), LOAD_TABLES(shuffle->high),
	};
	const long last = (long)windows - SM_SHUFFLE_STEP;
	size_t count = 0, all_passed = 0;
	u64 passed;
	long pos;

	for (pos = 0; pos < last; pos += SM_SHUFFLE_STEP) {
		passed = windows_passing(&f, text + pos, mode);
		count = note_step(hits, count, pos, passed);
		all_passed += __builtin_popcountll(passed);
	}
	passed = windows_passing(&f, text + last, mode) >> (pos - last);
	count = note_step(hits, count, pos, passed);
	all_passed += __builtin_popcountll(passed);

	if (all_passed > CROWD * (count + 1))
		return thin_out(shift_or, text, last, hits, count);
	return vec_leave(count);
}

static __always_inline unsigned int vector_shuffle(const struct sm_shuffle *shuffle,
						   const struct sm_shift_or *shift_or,
						   const u8 *text, unsigned int windows,
						   struct sm_hits *hits)
{
	if (shuffle->by_common_bits)
		return take_steps(shuffle, shift_or, text, windows, hits, BY_COMMON_BITS);
	if (shuffle->beyond_ascii)
		return take_steps(shuffle, shift_or, text, windows, hits, BY_ANY_NIBBLES);
	return take_steps(shuffle, shift_or, text, windows, hits, BY_ASCII_NIBBLES);
}

#endif /* _STRMATCH_SET_SHUFFLE_VECTOR_H */
