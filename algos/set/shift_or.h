/* SPDX-License-Identifier: GPL-2.0 */
/* The filter for any set and any CPU. shift_or.c explains it. */
#ifndef _STRMATCH_SET_SHIFT_OR_H
#define _STRMATCH_SET_SHIFT_OR_H

#include "keys.h"

/* The least text: one round of eight grams. */
#define SM_SHIFT_OR_MIN_LEN	11

/**
 * struct sm_shift_or - the filter's table
 * @misfits: for each hash of a gram, the places in keys where no such gram is
 * @start: rules out the keys that would begin before the text
 * @gram_mask: the bits of four bytes that count
 * @shift: leaves the index of a hash
 */
struct sm_shift_or {
	u64 *misfits;
	u64 start;
	u32 gram_mask;
	u8 shift;
};

int sm_shift_or_build(struct sm_shift_or *filter, const struct sm_keys *keys, const u8 *key_ends,
		      struct sm_builder *builder);
bool sm_shift_or_scan(const struct sm_shift_or *filter, struct sm_scan *scan, size_t from,
		      size_t to);

#endif /* _STRMATCH_SET_SHIFT_OR_H */
