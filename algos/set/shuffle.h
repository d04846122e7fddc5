/* SPDX-License-Identifier: GPL-2.0 */
/* The vector filter of a set. shuffle.c explains it. */
#ifndef _STRMATCH_SET_SHUFFLE_H
#define _STRMATCH_SET_SHUFFLE_H

#include "shift_or.h"

/* The filter sees a key's last bytes, its window. */
#define SM_WINDOW_LEN		4

/* The end of a window, in which common bits are tested. A fourth byte would not pay for its load. */
#define SM_COMMON_LEN		3
#define SM_COMMON_FROM		(SM_WINDOW_LEN - SM_COMMON_LEN)

/* Windows that are tested at once, and the steps for which the registers are held. */
#define SM_SHUFFLE_STEP		64
#define SM_SHUFFLE_STEPS	32
#define SM_SHUFFLE_MIN_LEN	(SM_SHUFFLE_STEP + SM_WINDOW_LEN - 1)

/**
 * struct sm_shuffle - the filter's tables
 * @low: for each byte of a window, the buckets that admit each value of its low nibble
 * @high: the same for its high nibble
 * @beyond_ascii: whether a byte above 0x7f is admitted, which takes x86 a step more. The first
 *	byte always takes that step: a pattern of three bytes admits any there.
 * @by_common_bits: whether so little passes @common that the nibbles need no test
 * @common: the bits in which all keys agree, in each of their last bytes
 */
struct sm_shuffle {
	u8 low[SM_WINDOW_LEN][16];
	u8 high[SM_WINDOW_LEN][16];
	bool beyond_ascii;
	bool by_common_bits;
	struct sm_probe common[SM_COMMON_LEN];
};

/*
 * For each step in which a window passed: which did, and the offset of its first window.
 * There is room for an empty step after the last.
 */
struct sm_hits {
	u64 passed[SM_SHUFFLE_STEPS + 1];
	u16 offset[SM_SHUFFLE_STEPS];
};

/* Each tests from one to all steps' worth of windows, and gives the number of hits. */
unsigned int sm_shuffle_avx2(const struct sm_shuffle *shuffle, const struct sm_shift_or *shift_or,
			     const u8 *text, unsigned int windows, struct sm_hits *hits);
unsigned int sm_shuffle_avx512(const struct sm_shuffle *shuffle, const struct sm_shift_or *shift_or,
			       const u8 *text, unsigned int windows, struct sm_hits *hits);
unsigned int sm_shuffle_neon(const struct sm_shuffle *shuffle, const struct sm_shift_or *shift_or,
			     const u8 *text, unsigned int windows, struct sm_hits *hits);

#endif /* _STRMATCH_SET_SHUFFLE_H */
