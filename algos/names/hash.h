/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The hash of a name and of all its parents, in one pass.
 *
 * It is multilinear: the sum of the name's 32-bit pieces, each times a random 64-bit
 * factor. Whatever two names a list or a packet holds, their sums are equal for at most
 * one key in 2^32 (Lemire and Kaser, "Strongly universal string hashing is fast", 2014).
 * Words count from the name's end, so a parent shares all but its first with the name,
 * and costs two multiplications more. SipHash would start anew for each parent.
 */
#ifndef _STRMATCH_NAMES_HASH_H
#define _STRMATCH_NAMES_HASH_H

#include "table.h"

#define SM_EACH_BYTE(byte)	(U64_MAX / 0xff * (byte))

/**
 * struct sm_digest - a text, ready to hash any of its suffixes
 * @end: its end
 * @upper: the bit that tells the cases apart, in each byte; or 0 to keep case
 * @last: its last eight bytes, folded, with the very last on top
 * @sums: sums[n] is the sum for its last n words
 */
struct sm_digest {
	const u8 *end;
	u64 upper;
	u64 last;
	u64 sums[SM_NAME_WORDS];
};

/* Names are ASCII, and toupper() maps no other byte to that. */
static __always_inline u64 sm_digest_fold(const struct sm_digest *digest, u64 word)
{
	u64 low = word & SM_EACH_BYTE(0x7f);
	u64 letters = (low + SM_EACH_BYTE(0x80 - 'A')) & ~(low + SM_EACH_BYTE(0x7f - 'Z')) & ~word;

	return word | (letters >> 2 & digest->upper);
}

/* The word that starts @len bytes before the end. */
static __always_inline u64 sm_digest_word(const struct sm_digest *digest, unsigned int len)
{
	sm_count_filtered(8);
	return sm_digest_fold(digest, get_unaligned_le64(digest->end - len));
}

static __always_inline u64 sm_hash_term(const struct sm_names *names, unsigned int n, u64 word)
{
	return names->key.words[n][0] * (u32)word + names->key.words[n][1] * (u32)(word >> 32);
}

/* Reads the @len bytes before @end: 1 to SM_FIELD_MAX. */
static __always_inline void sm_digest_init(struct sm_digest *digest, const struct sm_names *names,
					   const u8 *end, unsigned int len, bool icase)
{
	unsigned int n;
	u64 sum = 0;

	digest->end = end;
	digest->upper = icase ? SM_EACH_BYTE('a' - 'A') : 0;
	if (len >= 8) {
		digest->last = sm_digest_word(digest, 8);
	} else {
		u64 word = 0;

		for (n = len; n; n--)
			word = word >> 8 | (u64)*(end - n) << 56;
		digest->last = sm_digest_fold(digest, word);
	}
	digest->sums[0] = 0;
	for (n = 1; 8 * n < len; n++) {
		sum += sm_hash_term(names, n - 1, sm_digest_word(digest, 8 * n));
		digest->sums[n] = sum;
	}
}

/* The hash of the last @len bytes. Their first word may overlap the second. */
static __always_inline u64 sm_digest_hash(const struct sm_digest *digest,
					  const struct sm_names *names, u8 field, unsigned int len)
{
	u64 first = len > 8 ? sm_digest_word(digest, len) : digest->last >> 8 * (8 - len);
	unsigned int words = (len - 1) / 8;
	u64 sum = digest->sums[words] + sm_hash_term(names, words, first) +
		  names->key.len * (len << 2 | field);

	/* Only the sum's upper half is well mixed, and more than 32 bits are needed. */
	return (sum ^ sum >> 32) * 0x9e3779b97f4a7c15ULL;
}

static __always_inline struct sm_name_bucket *sm_hash_bucket(const struct sm_names *names, u64 hash)
{
	return &names->buckets[(hash >> 32) * names->bucket_count >> 32];
}

static __always_inline u32 sm_hash_filter(u64 hash)
{
	return 1U << (hash >> 27 & 31) | 1U << (hash >> 22 & 31);
}

static __always_inline u32 sm_hash_tag(u64 hash)
{
	return hash >> (22 - SM_NAME_TAG_BITS) & (BIT(SM_NAME_TAG_BITS) - 1);
}

static __always_inline const struct sm_name *sm_item_name(const struct sm_names *names,
							  const struct sm_name_item *item)
{
	return (const struct sm_name *)(names->records + item->offset);
}

#endif /* _STRMATCH_NAMES_HASH_H */
