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
 * struct sm_keys - the patterns of a set by their keys
 * @list: the patterns
 * @mask: for each width, the bits of a word that count
 * @width: the widths, the greatest first
 * @widths: how many there are; once the table is built, how many are in use
 * @shift: leaves the slot of a hash
 * @marks: two bits for each key in a slot; nearly every look-up ends here
 * @first: where each slot's entries begin, and then where the last one's end
 * @entries: a pattern's rank times 256, plus the offset in it of its key's end
 */
struct sm_keys {
	const struct sm_list *list;
	u64 mask[SM_KEY_WIDTHS];
	u8 width[SM_KEY_WIDTHS];
	u8 widths;
	u8 shift;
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

	while (keys->width[kind] > key_end)
		kind++;
	return kind;
}

/* The bytes before @end, the last one lowest. The text has at least %SM_KEY_LEN bytes. */
static __always_inline u64 sm_key_word(const u8 *text, size_t end)
{
	sm_count_filtered(SM_KEY_LEN);
	if (unlikely(end < SM_KEY_LEN))
		return get_unaligned_be64(text) >> BITS_PER_BYTE * (SM_KEY_LEN - end);
	return get_unaligned_be64(text + end - SM_KEY_LEN);
}

static __always_inline u64 sm_key_hash(const struct sm_keys *keys, u64 word, unsigned int kind)
{
	return (word & keys->mask[kind]) * SM_KEY_FACTOR;
}

/* A slot takes at most the top 22 bits of a hash, and the marks the next ten. */
#define SM_KEY_MARK(hash, n)	((hash) >> (32 + 5 * (n)) & 31)

/* What a filter calls where a key may end. Both return whether the scan goes on. */
static __always_inline bool sm_scan_key(struct sm_scan *scan, size_t key_end, u64 word,
					unsigned int kind)
{
	u64 hash = sm_key_hash(scan->keys, word, kind);
	size_t slot = hash >> scan->keys->shift;
	u32 marks = scan->keys->marks[slot];

	if (likely(!((marks >> SM_KEY_MARK(hash, 0)) & (marks >> SM_KEY_MARK(hash, 1)) & 1)))
		return true;
	return sm_scan_slot(scan, key_end, slot);
}

static __always_inline bool sm_scan_keys(struct sm_scan *scan, size_t key_end)
{
	u64 word = sm_key_word(scan->text, key_end);
	unsigned int kind;

	for (kind = 0; kind < scan->keys->widths; kind++)
		if (!sm_scan_key(scan, key_end, word, kind))
			return false;
	return true;
}

#endif /* _STRMATCH_SET_KEYS_H */
