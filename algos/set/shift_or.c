// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The shift-or filter
 *
 * Baeza-Yates and Gonnet's shift-or, over hashed grams and in buckets as in
 * Hyperscan's FDR (Wang and others, NSDI 2019). A gram is three adjacent bytes,
 * and each of eight buckets holds keys of one width. Pairs would need no hash, but a
 * thousand words already have nearly every pair of letters.
 *
 * The key "spider" can end at a byte only if "der" ends there, "ide" one byte
 * before, and so on to "spi". A gram's entry has a byte for each such distance,
 * in which a bucket's bit is set if none of its keys has that gram there. Each
 * entry is shifted to its gram's place in the text and all are or-ed, so all that
 * speaks against a key's ending at one byte meets in one byte. A bit that is
 * still clear there is a candidate.
 *
 * The shift costs nothing: an entry lies between zeros, and is loaded from as many
 * bytes before its start. Seven zeros, six distances and three zeros make 16 bytes.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "shift_or.h"

#define GRAM_LEN	3
#define LOAD_LEN	SM_FIRST_KEY_END
#define DISTANCES	(SM_KEY_LEN - GRAM_LEN + 1)

/*
 * A table has four to eight entries for each key while it fits the first-level
 * cache. Beyond that it only keeps up with the keys, and within the second.
 */
#define MIN_BITS	8
#define NEAR_BITS	11
#define MAX_BITS	15

/* About how many of 2^24 random places pass, if the keys of a @kind have so many @buckets. */
static int pass_rate(const struct sm_key_kind *kind, unsigned int buckets, unsigned int bits)
{
	unsigned int full = (kind->count << 8) / (kind->count + (buckets << bits));
	unsigned int rate = BIT(24) - 1, end;

	for (end = min_t(unsigned int, kind->width, GRAM_LEN); end <= kind->width; end++)
		rate = rate * full >> 8;
	return rate * buckets;
}

/* The width that gains most by one bucket more. */
static unsigned int neediest_kind(const struct sm_shift_or *filter, const struct sm_keys *keys,
				  unsigned int bits)
{
	unsigned int kind, best = 0;
	int most = INT_MIN;

	for (kind = 0; kind < keys->kinds; kind++) {
		unsigned int has = hweight32(filter->buckets_of[kind]);
		int gain = pass_rate(&keys->kind[kind], has, bits) -
			   pass_rate(&keys->kind[kind], has + 1, bits);

		if (gain > most) {
			most = gain;
			best = kind;
		}
	}
	return best;
}

/* Each width gets one bucket first. */
static void share_out_buckets(struct sm_shift_or *filter, const struct sm_keys *keys,
			      unsigned int bits)
{
	unsigned int bucket, kind;

	for (bucket = 0; bucket < SM_BUCKETS; bucket++) {
		kind = bucket < keys->kinds ? bucket : neediest_kind(filter, keys, bits);
		filter->kind_of[bucket] = kind;
		filter->buckets_of[kind] |= BIT(bucket);
	}
}

static void admit_key(struct sm_shift_or *filter, const u8 *key, unsigned int width,
		      unsigned int bucket, unsigned int gram_len)
{
	unsigned int end;
	u32 bytes = 0;

	for (end = 1; end <= width; end++) {
		bytes = bytes >> BITS_PER_BYTE | (u32)key[end - 1] << 24;
		if (end >= gram_len && width - end < DISTANCES)
			sm_shifted(filter, sm_entry_of(filter, bytes), 0)[width - end] &= ~BIT(bucket);
	}
}

int sm_shift_or_build(struct sm_shift_or *filter, const struct sm_keys *keys, const u8 *key_ends,
		      struct sm_builder *builder)
{
	const struct sm_list *list = keys->list;
	unsigned int gram_len = min_t(unsigned int, list->shortest, GRAM_LEN), bucket, width, i;
	int magnitude = fls(list->count), bits = clamp(magnitude + 2, MIN_BITS, NEAR_BITS);
	u8 nothing_fits[DISTANCES] = {}, turn[SM_KEY_WIDTHS] = {};

	bits = clamp(magnitude, bits, MAX_BITS);
	filter->shift = 32 - bits - __ffs(SM_ENTRY_SIZE);
	filter->gram_mask = 0x01010101U * list->case_mask << BITS_PER_BYTE * (LOAD_LEN - gram_len);
	/* The loads from the last entry end in the zeros of one more. */
	filter->misfits = sm_builder_keep(builder, BIT(bits) + 1, SM_ENTRY_SIZE);
	if (!filter->misfits)
		return -ENOMEM;

	share_out_buckets(filter, keys, bits);
	for (bucket = 0; bucket < SM_BUCKETS; bucket++) {
		width = keys->kind[filter->kind_of[bucket]].width;
		for (i = 0; i + gram_len <= width && i < DISTANCES; i++)
			nothing_fits[i] |= BIT(bucket);
		for (i = LOAD_LEN; i < width; i++)
			filter->start |= BIT_ULL(BITS_PER_BYTE * (i - LOAD_LEN) + bucket);
	}
	for (i = 0; i < BIT(bits); i++)
		memcpy(sm_shifted(filter, i * SM_ENTRY_SIZE, 0), nothing_fits, DISTANCES);

	for (i = 0; i < list->count; i++) {
		unsigned int kind = sm_key_kind(keys, key_ends[i]);

		do
			turn[kind] = (turn[kind] + 1) % SM_BUCKETS;
		while (filter->kind_of[turn[kind]] != kind);
		width = keys->kind[kind].width;
		admit_key(filter, sm_list_bytes(list, i) + key_ends[i] - width, width, turn[kind],
			  gram_len);
		if (sm_builder_killed(builder, SM_KEY_LEN))
			return -EINTR;
	}
	return 0;
}

static __always_inline u64 take_in(const struct sm_shift_or *filter, const u8 *text, int pos)
{
	size_t entry = sm_entry_of(filter, get_unaligned_le32(text + pos));

	/* Or the compiler adds the shift in 32 bits, where the load could do it for nothing. */
	OPTIMIZER_HIDE_VAR(entry);
	sm_count_filtered(LOAD_LEN);
	return get_unaligned_le64(sm_shifted(filter, entry, pos));
}

/* A word has room for four grams, and for nearly all that they say of later bytes. */
static __always_inline u64 half_round(const struct sm_shift_or *filter, const u8 *text)
{
	return take_in(filter, text, 0) | take_in(filter, text, 1) | take_in(filter, text, 2) |
	       take_in(filter, text, 3);
}

/* Gives what speaks against a key's ending at each byte, and the same for the *@next round. */
static __always_inline u64 round_at(const struct sm_shift_or *filter, const u8 *text, u64 *next)
{
	u64 first = half_round(filter, text), second = half_round(filter, text + SM_ROUND / 2);

	*next = second >> 32;
	return first | second << 32;
}

static noinline bool look_up(const struct sm_shift_or *filter, struct sm_scan *scan, const u8 *round,
			     u64 candidates)
{
	size_t first_end = round - scan->text + LOAD_LEN;

	do {
		size_t bit = __ffs64(candidates), pos = bit / SM_BUCKETS, key_end = first_end + pos;
		unsigned int kind = filter->kind_of[bit % SM_BUCKETS];

		if (!sm_scan_kind(scan, scan->keys, kind, key_end, sm_key_word(scan->text, key_end)))
			return false;
		candidates &= ~((u64)filter->buckets_of[kind] << SM_BUCKETS * pos);
	} while (candidates);
	return true;
}

void sm_shift_or_scan(const struct sm_shift_or *table, struct sm_scan *scan)
{
	const u8 *at = scan->text, *last = at + scan->len - SM_SHIFT_OR_MIN_LEN;
	const u8 *stop = min(last, at + scan->limit);
	const struct sm_shift_or filter = *table;
	u64 next = filter.start, state;
	unsigned int overlap;

	for (; at < stop; at += SM_ROUND) {
		state = next;
		state |= round_at(&filter, at, &next);
		if (likely(state == U64_MAX))
			continue;
		if (!look_up(table, scan, at, ~state))
			return;
		stop = min(stop, scan->text + scan->limit);
	}
	if (at < last)
		return;

	/* The last round overlaps the one before. Taking in a gram twice changes nothing. */
	overlap = (at - last) * BITS_PER_BYTE;
	state = ~(~next << overlap);
	state |= round_at(&filter, last, &next);
	if (unlikely(state != U64_MAX))
		look_up(table, scan, last, ~state);
}
