/* SPDX-License-Identifier: GPL-2.0 */
/* The exact check of a set: a hash table from a few bytes of each pattern, its key. */
#ifndef _STRMATCH_SET_KEYS_H
#define _STRMATCH_SET_KEYS_H

#include "algos/compat.h"
#include "algos/matcher.h"
#include "list.h"

/* A key is one load. With fewer bytes before its end it has one of the lesser widths. */
#define SM_KEY_LEN	8
#define SM_KEY_WIDTHS	4

/* Filters load four bytes at a time, and need not find a key that ends sooner. */
#define SM_FIRST_KEY_END	4

/* 2^64 over the golden ratio. */
#define SM_KEY_FACTOR	0x9e3779b97f4a7c15ULL

/**
 * struct sm_key_kind - the keys of one width
 * @mask: the bits of a word that count
 * @count: how many there are
 * @base: their first slot. Short keys are few, so slots of their own stay in the cache.
 * @shift: leaves of a hash the slot after that
 * @width: the bytes of such a key
 */
struct sm_key_kind {
	u64 mask;
	u32 count;
	u32 base;
	u8 shift;
	u8 width;
};

/**
 * struct sm_keys - the patterns of a set by their keys
 * @list: the patterns
 * @kind: the widths, the greatest first
 * @kinds: how many there are; once the table is built, how many are in use
 * @marks: two bits for each key in a slot; nearly every look-up ends here
 * @first: where each slot's entries begin, and then where the last one's end
 * @entries: one for each pattern; see keys.c
 */
struct sm_keys {
	const struct sm_list *list;
	struct sm_key_kind kind[SM_KEY_WIDTHS];
	unsigned int kinds;
	u32 *marks;
	u32 *first;
	u32 *entries;
};

/**
 * struct sm_scan - a search of one buffer
 * @keys: what it looks for
 * @text: the buffer
 * @len: its length
 * @limit: the same, until a match is found; then that match's end
 * @rank: the pattern that matched, or %SM_NONE
 * @credit: what is left to spend on exact checks, in about a byte's comparison
 * @stopped_at: where a key ended when @credit ran out, or %SM_NONE
 */
struct sm_scan {
	const struct sm_keys *keys;
	const u8 *text;
	unsigned int len;
	unsigned int limit;
	u32 rank;
	long credit;
	unsigned int stopped_at;
};

void sm_keys_choose_widths(struct sm_keys *keys, const struct sm_list *list);
int sm_keys_build(struct sm_keys *keys, const u8 *key_ends, struct sm_builder *builder);
void sm_keys_release(struct sm_keys *keys);
u64 sm_keys_hash_pattern(const struct sm_keys *keys, const u8 *bytes, unsigned int key_end);
bool sm_scan_slot(struct sm_scan *scan, unsigned int key_end, size_t slot);

/* The index of the greatest width that fits before @key_end. */
static inline unsigned int sm_key_kind(const struct sm_keys *keys, unsigned int key_end)
{
	unsigned int kind = 0;

	while (keys->kind[kind].width > key_end)
		kind++;
	return kind;
}

static inline unsigned int sm_key_width(const struct sm_keys *keys, unsigned int key_end)
{
	return keys->kind[sm_key_kind(keys, key_end)].width;
}

/* The bytes before @end, the last one lowest. The text has at least %SM_KEY_LEN bytes. */
static __always_inline u64 sm_key_word(const u8 *text, size_t end)
{
	sm_count_filtered(SM_KEY_LEN);
	if (unlikely(end < SM_KEY_LEN))
		return get_unaligned_be64(text) >> BITS_PER_BYTE * (SM_KEY_LEN - end);
	return get_unaligned_be64(text + end - SM_KEY_LEN);
}

static __always_inline u64 sm_key_hash(const struct sm_key_kind *kind, u64 word)
{
	return (word & kind->mask) * SM_KEY_FACTOR;
}

static __always_inline size_t sm_key_slot(const struct sm_key_kind *kind, u64 hash)
{
	return kind->base + (hash >> kind->shift);
}

/* A slot takes at most the top 22 bits of a hash, and the marks the next ten. */
#define SM_KEY_MARK(hash, n)	((hash) >> (32 + 5 * (n)) & 31)

static __always_inline bool sm_scan_kind(struct sm_scan *scan, const struct sm_keys *keys,
					 unsigned int kind, size_t key_end, u64 word)
{
	u64 hash = sm_key_hash(&keys->kind[kind], word);
	size_t slot = sm_key_slot(&keys->kind[kind], hash);
	u32 marks = keys->marks[slot];

	if (likely(!(marks >> SM_KEY_MARK(hash, 0) & 1)))
		return true;
	/* Or the compiler would test both marks before it branches. */
	OPTIMIZER_HIDE_VAR(hash);
	return !(marks >> SM_KEY_MARK(hash, 1) & 1) || sm_scan_slot(scan, key_end, slot);
}

/* What a filter calls where a key may end. Returns whether the scan goes on. */
static __always_inline bool sm_scan_keys(struct sm_scan *scan, size_t key_end)
{
	const struct sm_keys *keys = scan->keys;
	u64 word = sm_key_word(scan->text, key_end);

	BUILD_BUG_ON(SM_KEY_WIDTHS != 4);
	return sm_scan_kind(scan, keys, 0, key_end, word) &&
	       (keys->kinds <= 1 || sm_scan_kind(scan, keys, 1, key_end, word)) &&
	       (keys->kinds <= 2 || sm_scan_kind(scan, keys, 2, key_end, word)) &&
	       (keys->kinds <= 3 || sm_scan_kind(scan, keys, 3, key_end, word));
}

#endif /* _STRMATCH_SET_KEYS_H */
