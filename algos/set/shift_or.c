// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The shift-or filter
 *
 * Baeza-Yates and Gonnet's shift-or, over hashed grams and in buckets as in
 * Hyperscan's FDR (Wang and others, NSDI 2019). A gram is three adjacent bytes,
 * and a bucket holds the keys of one width. Pairs would need no hash, but a
 * thousand words already have nearly every pair of letters.
 *
 * The key "spider" can end at a byte only if "der" ends there, "ide" one byte
 * before, and so on to "spi". A gram's entry has a nibble for each such distance,
 * in which a bucket's bit is set if none of its keys has that gram there. The
 * state moves down a nibble for each byte and takes in the entry, so all that
 * speaks against a key's ending at one byte meets in one nibble. A bit that is
 * still clear at distance 0 is a candidate. The seven nibbles below keep those
 * of the last bytes, so one test serves eight.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>

#include "shift_or.h"

#define GRAM_LEN	3
#define LOAD_LEN	SM_FIRST_KEY_END
#define ROUND		8
#define NIBBLE		SM_KEY_WIDTHS

#define PLACE(distance, kind)	BIT_ULL((ROUND - 1 + (distance)) * NIBBLE + (kind))

/*
 * A table has eight to sixteen entries for each key while it fits the first-level
 * cache. Beyond that it only keeps up with the keys, and within the second.
 */
#define MIN_BITS	8
#define NEAR_BITS	12
#define MAX_BITS	16

static __always_inline u64 *entry_of(const struct sm_shift_or *filter, u32 bytes)
{
	return &filter->misfits[(bytes & filter->gram_mask) * SM_HASH_FACTOR >> filter->shift];
}

static void admit_key(struct sm_shift_or *filter, const u8 *key, unsigned int width,
		      unsigned int kind, unsigned int gram_len)
{
	unsigned int end;
	u32 bytes = 0;

	for (end = 1; end <= width; end++) {
		bytes = bytes >> BITS_PER_BYTE | (u32)key[end - 1] << 24;
		if (end >= gram_len)
			*entry_of(filter, bytes) &= ~PLACE(width - end, kind);
	}
}

int sm_shift_or_build(struct sm_shift_or *filter, const struct sm_keys *keys, const u8 *key_ends,
		      struct sm_builder *builder)
{
	const struct sm_list *list = keys->list;
	unsigned int gram_len = min_t(unsigned int, list->shortest, GRAM_LEN), kind, i;
	int magnitude = fls(list->count), bits = clamp(magnitude + 3, MIN_BITS, NEAR_BITS);
	u64 nothing_fits = 0;

	bits = clamp(magnitude, bits, MAX_BITS);
	filter->shift = 32 - bits;
	filter->gram_mask = 0x01010101U * list->case_mask << BITS_PER_BYTE * (LOAD_LEN - gram_len);
	filter->misfits = sm_builder_keep(builder, BIT(bits), sizeof(u64));
	if (!filter->misfits)
		return -ENOMEM;

	for (kind = 0; kind < SM_KEY_WIDTHS; kind++) {
		unsigned int width = kind < keys->widths ? keys->width[kind] : gram_len;

		for (i = 0; i + gram_len <= width; i++)
			nothing_fits |= PLACE(i, kind);
		for (i = LOAD_LEN; i < width; i++)
			filter->start |= PLACE(i - LOAD_LEN + 1, kind);
	}
	for (i = 0; i < BIT(bits); i++)
		filter->misfits[i] = nothing_fits;

	for (i = 0; i < list->count; i++) {
		kind = sm_key_kind(keys, key_ends[i]);
		admit_key(filter, sm_list_bytes(list, i) + key_ends[i] - keys->width[kind],
			  keys->width[kind], kind, gram_len);
		if (sm_builder_killed(builder, SM_KEY_LEN))
			return -EINTR;
	}
	return 0;
}

static __always_inline u64 take_in(const struct sm_shift_or *filter, u64 state, const u8 *text)
{
	sm_count_filtered(LOAD_LEN);
	return state >> NIBBLE | *entry_of(filter, get_unaligned_le32(text));
}

/* From an empty state, so that a round need not wait for the one before. */
static __always_inline u64 round_at(const struct sm_shift_or *filter, const u8 *text)
{
	u64 state = take_in(filter, 0, text);

	state = take_in(filter, take_in(filter, state, text + 1), text + 2);
	state = take_in(filter, take_in(filter, state, text + 3), text + 4);
	state = take_in(filter, take_in(filter, state, text + 5), text + 6);
	return take_in(filter, state, text + 7);
}

static __always_inline bool look_up(struct sm_scan *scan, const u8 *round, u32 candidates)
{
	size_t first_end = round - scan->text + LOAD_LEN;

	do {
		size_t bit = __ffs(candidates), key_end = first_end + bit / NIBBLE;

		if (!sm_scan_key(scan, key_end, sm_key_word(scan->text, key_end), bit % NIBBLE))
			return false;
		candidates &= candidates - 1;
	} while (candidates);
	return true;
}

/* Looks for the keys between @from and @to. Returns whether the scan goes on. */
bool sm_shift_or_scan(const struct sm_shift_or *table, struct sm_scan *scan, size_t from, size_t to)
{
	const u8 *at = scan->text + from, *last = scan->text + to - SM_SHIFT_OR_MIN_LEN;
	const struct sm_shift_or filter = *table;
	u64 state = filter.start;
	unsigned int overlap;
	u32 candidates;

	for (; at < last; at += ROUND) {
		state = state >> ROUND * NIBBLE | round_at(&filter, at);
		if (likely((u32)state == U32_MAX))
			continue;
		if (!look_up(scan, at, ~state))
			return false;
		last = min(last, scan->text + scan->limit);
	}

	/* The last round overlaps the one before. Taking in a gram twice changes nothing. */
	overlap = min_t(size_t, at - last, ROUND) * NIBBLE;
	state = state >> (ROUND * NIBBLE - overlap) | round_at(&filter, last);
	candidates = ~state & ~0ULL << overlap;
	return likely(!candidates) || look_up(scan, last, candidates);
}
