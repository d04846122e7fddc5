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

/* The test of one byte: its common bits and their value, or the tables of its two nibbles. */
struct vec_test {
	vec_t first, second;
};

struct vec_filter {
	struct vec_test a, b, c, d;
};

/* The common bits are those of bytes b, c and d. */
static_assert(SM_COMMON_FROM == 1 && SM_COMMON_LEN == 3);

static __always_inline struct vec_test load_bits(const struct sm_probe *common)
{
	return (struct vec_test){ vec_repeat(common->mask), vec_repeat(common->value) };
}

static __always_inline struct vec_test load_nibbles(const struct sm_shuffle *shuffle, int pos)
{
	return (struct vec_test){ vec_table(&shuffle->low[pos]), vec_table(&shuffle->high[pos]) };
}

static __always_inline struct vec_filter load_filter(const struct sm_shuffle *s, int mode)
{
	if (mode == BY_COMMON_BITS)
		return (struct vec_filter){ .b = load_bits(s->common), .c = load_bits(s->common + 1),
					    .d = load_bits(s->common + 2) };
	return (struct vec_filter){ load_nibbles(s, 0), load_nibbles(s, 1), load_nibbles(s, 2),
				    load_nibbles(s, 3) };
}

static __always_inline vec_t differs(struct vec_test bits, const u8 *text)
{
	return (vec_load(text) & bits.first) ^ bits.second;
}

static __always_inline vec_t buckets_of(struct vec_test nibbles, const u8 *text, bool ascii)
{
	vec_t bytes = vec_load_once(text);
	vec_t by_low = ascii ? vec_look_up_ascii(nibbles.first, bytes) :
			       vec_look_up(nibbles.first, bytes & 0xf);

	return by_low & vec_look_up(nibbles.second, vec_high_nibbles(bytes));
}

/* The windows that have the common bits, or else those that no bucket admits. */
static __always_inline u64 test_lanes(const struct vec_filter *f, const u8 *text, int lane, int mode)
{
	bool ascii = mode == BY_ASCII_NIBBLES;

	text += lane;
	if (mode == BY_COMMON_BITS)
		return vec_zero_lanes(differs(f->b, text + 1) | differs(f->c, text + 2) |
				      differs(f->d, text + 3)) << lane;
	return vec_zero_lanes(buckets_of(f->a, text, false) & buckets_of(f->b, text + 1, ascii) &
			      buckets_of(f->c, text + 2, ascii) &
			      buckets_of(f->d, text + 3, ascii)) << lane;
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

/*
 * Gives the new @count. A step in which nothing passed is overwritten by the next. An index
 * would let gcc's UBSAN add a call, and for that a stack slot for every vector in use.
 */
static __always_inline size_t note_step(struct sm_hits *hits, size_t count, long pos, u64 passed)
{
	*(hits->passed + count) = passed;
	*(hits->offset + count) = pos;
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
	const struct vec_filter f = load_filter(shuffle, mode);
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
