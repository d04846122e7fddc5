/* SPDX-License-Identifier: GPL-2.0 */
/* Filling the shuffle filter's buckets so that little traffic passes. */
#ifndef _STRMATCH_SET_BUCKETS_H
#define _STRMATCH_SET_BUCKETS_H

#include "algos/traffic.h"
#include "shuffle.h"

/* The rate at which every window passes. */
#define SM_RATE_ALL	((u64)SM_ALL_BYTES * SM_ALL_BYTES * SM_ALL_BYTES * SM_ALL_BYTES)

/* In place of a byte: the window begins before the pattern does. */
#define SM_ANY_BYTE	256

/* A bit for each value of a byte's two nibbles. The class has every byte made of them. */
struct sm_class {
	u16 low, high;
};

/**
 * struct sm_buckets - the filter in the making
 * @share: each byte's share of traffic
 * @class_of: what a folded byte, or %SM_ANY_BYTE, needs admitted
 * @classes: what each bucket admits at each byte of the window
 * @grown: the share of that class if it took in another byte; 0 until asked for
 * @rate: how much traffic passes each bucket
 */
struct sm_buckets {
	u16 share[256];
	struct sm_class class_of[SM_ANY_BYTE + 1];
	struct sm_class classes[SM_BUCKETS][SM_WINDOW_LEN];
	u16 grown[SM_BUCKETS][SM_WINDOW_LEN][SM_ANY_BYTE + 1];
	u64 rate[SM_BUCKETS];
};

void sm_buckets_init(struct sm_buckets *b, const u8 *fold);
u64 sm_buckets_cheapest(struct sm_buckets *b, const u8 *bytes, unsigned int key_end,
			unsigned int choices, unsigned int *bucket);
void sm_buckets_add(struct sm_buckets *b, const u8 *bytes, unsigned int key_end,
		    unsigned int bucket);
u64 sm_buckets_finish(const struct sm_buckets *b, struct sm_shuffle *shuffle);
u64 sm_buckets_common(const struct sm_buckets *b, struct sm_probe *common);

#endif /* _STRMATCH_SET_BUCKETS_H */
