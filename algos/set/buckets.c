// SPDX-License-Identifier: GPL-2.0
/*
 * Filling the shuffle filter's buckets. The rate at which traffic passes a bucket
 * is estimated as the product of its four classes' shares.
 */
#include <linux/bitops.h>
#include <linux/string.h>

#include "algos/word.h"
#include "buckets.h"

void sm_buckets_init(struct sm_buckets *b, const u8 *fold)
{
	unsigned int byte;

	for (byte = 0; byte < 256; byte++) {
		b->share[byte] = sm_byte_share(byte);
		b->class_of[fold[byte]].low |= BIT(byte % 16);
		b->class_of[fold[byte]].high |= BIT(byte / 16);
	}
	b->class_of[SM_ANY_BYTE] = (struct sm_class){ U16_MAX, U16_MAX };
}

static unsigned int window_byte(const u8 *bytes, unsigned int key_end, unsigned int pos)
{
	return key_end + pos < SM_WINDOW_LEN ? SM_ANY_BYTE : bytes[key_end + pos - SM_WINDOW_LEN];
}

static struct sm_class unite(struct sm_class a, struct sm_class b)
{
	return (struct sm_class){ a.low | b.low, a.high | b.high };
}

static unsigned int share_of(const struct sm_buckets *b, struct sm_class class)
{
	unsigned int share = 0, high, low;

	for (high = class.high; high; high &= high - 1)
		for (low = class.low; low; low &= low - 1)
			share += b->share[16 * __ffs(high) + __ffs(low)];
	return share;
}

static u64 rate_with(struct sm_buckets *b, const u8 *bytes, unsigned int key_end,
		     unsigned int bucket)
{
	unsigned int pos;
	u64 rate = 1;

	for (pos = 0; pos < SM_WINDOW_LEN; pos++) {
		unsigned int byte = window_byte(bytes, key_end, pos);
		u16 *grown = &b->grown[bucket][pos][byte];

		if (!*grown)
			*grown = share_of(b, unite(b->classes[bucket][pos], b->class_of[byte]));
		rate *= *grown;
	}
	return rate;
}

/* Which of the first @choices buckets a key's window adds least to, and how much. */
u64 sm_buckets_cheapest(struct sm_buckets *b, const u8 *bytes, unsigned int key_end,
			unsigned int choices, unsigned int *bucket)
{
	u64 least = U64_MAX, added;
	unsigned int i;

	for (i = 0; i < choices && least; i++) {
		added = rate_with(b, bytes, key_end, i) - b->rate[i];
		if (added < least) {
			least = added;
			*bucket = i;
		}
	}
	return least;
}

/* A class can grow only 32 times, so little is worked out again however many keys come. */
void sm_buckets_add(struct sm_buckets *b, const u8 *bytes, unsigned int key_end,
		    unsigned int bucket)
{
	unsigned int pos;

	b->rate[bucket] = rate_with(b, bytes, key_end, bucket);
	for (pos = 0; pos < SM_WINDOW_LEN; pos++) {
		struct sm_class *class = &b->classes[bucket][pos];
		struct sm_class wider = unite(*class, b->class_of[window_byte(bytes, key_end, pos)]);

		if (wider.low != class->low || wider.high != class->high)
			memset(b->grown[bucket][pos], 0, sizeof(b->grown[bucket][pos]));
		*class = wider;
	}
}

/* Writes the zeroed tables, and gives the rate at which traffic should pass them. */
u64 sm_buckets_finish(const struct sm_buckets *b, struct sm_shuffle *shuffle)
{
	unsigned int bucket, pos, nibble;
	u64 rate = 0;

	for (bucket = 0; bucket < SM_BUCKETS; bucket++) {
		for (pos = 0; pos < SM_WINDOW_LEN; pos++) {
			struct sm_class class = b->classes[bucket][pos];

			shuffle->beyond_ascii |= pos && class.high > U8_MAX;
			for (nibble = 0; nibble < 16; nibble++) {
				shuffle->low[pos][nibble] |= (class.low >> nibble & 1) << bucket;
				shuffle->high[pos][nibble] |= (class.high >> nibble & 1) << bucket;
			}
		}
		rate += b->rate[bucket];
	}
	return rate;
}

static struct sm_probe common_bits(struct sm_class class)
{
	u8 ones = U8_MAX, zeros = U8_MAX;
	unsigned int byte;

	for (byte = 0; byte < 256; byte++) {
		if (class.high & BIT(byte / 16) && class.low & BIT(byte % 16)) {
			ones &= byte;
			zeros &= ~byte;
		}
	}
	return (struct sm_probe){ .mask = sm_repeat(ones | zeros), .value = sm_repeat(ones) };
}

/* The same for the bits in which the keys of all buckets agree. */
u64 sm_buckets_common(const struct sm_buckets *b, struct sm_probe *common)
{
	unsigned int pos, bucket, byte;
	u64 rate = SM_ALL_BYTES;

	for (pos = 0; pos < SM_COMMON_LEN; pos++) {
		struct sm_class all = {};
		unsigned int share = 0;

		for (bucket = 0; bucket < SM_BUCKETS; bucket++)
			all = unite(all, b->classes[bucket][SM_COMMON_FROM + pos]);
		common[pos] = common_bits(all);
		for (byte = 0; byte < 256; byte++)
			if ((byte & common[pos].mask) == (u8)common[pos].value)
				share += b->share[byte];
		rate *= share;
	}
	return rate;
}
