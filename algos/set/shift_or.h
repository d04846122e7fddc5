/* SPDX-License-Identifier: GPL-2.0 */
/* The filter for any set and any CPU. shift_or.c explains it. */
#ifndef _STRMATCH_SET_SHIFT_OR_H
#define _STRMATCH_SET_SHIFT_OR_H

#include "keys.h"

/* The grams that are taken in between two tests, and the least text that has them. */
#define SM_ROUND		8
#define SM_SHIFT_OR_MIN_LEN	(SM_ROUND + SM_FIRST_KEY_END - 1)

/* A bucket is a bit of a byte, here and in the vector filter. */
#define SM_BUCKETS		8

/* The bytes from one entry to the next; see shift_or.c. */
#define SM_ENTRY_SIZE		(2 * SM_ROUND)

/**
 * struct sm_shift_or - the filter's table
 * @misfits: an entry for each hash of a gram
 * @start: rules out the keys that would begin before the text
 * @gram_mask: the bits of four bytes that count
 * @shift: leaves of a hash a byte of its entry
 * @kind_of: the width of each bucket's keys
 * @buckets_of: for each width, a bit for each of its buckets
 */
struct sm_shift_or {
	u8 *misfits;
	u64 start;
	u32 gram_mask;
	u8 shift;
	u8 kind_of[SM_BUCKETS];
	u8 buckets_of[SM_KEY_WIDTHS];
};

/* The offset of the entry for four bytes of text, or for each of a vector of such. */
#define sm_entry_of(filter, bytes) \
	((((bytes) & (filter)->gram_mask) * SM_HASH_FACTOR >> (filter)->shift) & ~(SM_ENTRY_SIZE - 1U))

/* Where to load an @entry, so that it is shifted for the gram at @pos of a round. */
static __always_inline u8 *sm_shifted(const struct sm_shift_or *filter, size_t entry, int pos)
{
	return filter->misfits + entry + (SM_ROUND - 1 - pos);
}

int sm_shift_or_build(struct sm_shift_or *filter, const struct sm_keys *keys, const u8 *key_ends,
		      struct sm_builder *builder);
void sm_shift_or_scan(const struct sm_shift_or *filter, struct sm_scan *scan);

#endif /* _STRMATCH_SET_SHIFT_OR_H */
