/* SPDX-License-Identifier: GPL-2.0 */
/* The vector filter of a set. shuffle.c explains it. */
#ifndef _STRMATCH_SET_SHUFFLE_H
#define _STRMATCH_SET_SHUFFLE_H

#include "keys.h"

/* The filter sees a key's last bytes, its window. A bucket is a bit of a byte. */
#define SM_WINDOW_LEN		4
#define SM_BUCKETS		8

/* Windows that are tested at once, and the steps for which the registers are held. */
#define SM_SHUFFLE_STEP		64
#define SM_SHUFFLE_STEPS	32
#define SM_SHUFFLE_MIN_LEN	(SM_SHUFFLE_STEP + SM_WINDOW_LEN - 1)

/**
 * struct sm_shuffle - the filter's tables
 * @low: for each byte of a window, the buckets that admit each value of its low nibble
 * @high: the same for its high nibble
 * @beyond_ascii: whether a byte above 0x7f is admitted, which takes x86 a step more
 */
struct sm_shuffle {
	u8 low[SM_WINDOW_LEN][16];
	u8 high[SM_WINDOW_LEN][16];
	bool beyond_ascii;
};

/* For each step in which a window passed: which did, and the offset of its first window. */
struct sm_hits {
	u64 passed[SM_SHUFFLE_STEPS];
	u16 offset[SM_SHUFFLE_STEPS];
};

/* Each tests from one to all steps' worth of windows, and gives the number of hits. */
unsigned int sm_shuffle_avx2(const struct sm_shuffle *shuffle, const u8 *text,
			     unsigned int windows, struct sm_hits *hits);
unsigned int sm_shuffle_avx512(const struct sm_shuffle *shuffle, const u8 *text,
			       unsigned int windows, struct sm_hits *hits);
unsigned int sm_shuffle_neon(const struct sm_shuffle *shuffle, const u8 *text,
			     unsigned int windows, struct sm_hits *hits);

#endif /* _STRMATCH_SET_SHUFFLE_H */
