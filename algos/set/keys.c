// SPDX-License-Identifier: GPL-2.0
/* The exact check of a set. The hash is no secret: what a collision costs is paid from credit. */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/bulk.h"
#include "keys.h"

#define MIN_SLOT_BITS	6
#define MAX_SLOT_BITS	22

/* A check starts with a branch that the CPU did not foresee. */
#define CHECK_COST	16

/*
 * An entry has a pattern's rank, a few bits of its first byte, and the offset in it of its
 * key's end. Those bits turn most patterns down before their bytes are fetched.
 */
#define HINT_SHIFT	8
#define HINT_MASK	7U
#define RANK_SHIFT	11

static_assert(STRMATCH_SET_MAX_PATTERNS - 1 <= U32_MAX >> RANK_SHIFT);

static u32 make_entry(const struct sm_list *list, u32 rank, u8 key_end)
{
	return rank << RANK_SHIFT | (*sm_list_bytes(list, rank) & HINT_MASK) << HINT_SHIFT | key_end;
}

/* Each pattern fits the least width. The others spread from there to a whole word. */
void sm_keys_choose_widths(struct sm_keys *keys, const struct sm_list *list)
{
	static const u8 widths[SM_KEY_WIDTHS - 1][SM_KEY_WIDTHS] = {
		{ 8, 5, 3, 1 }, { 8, 6, 4, 2 }, { 8, 6, 4, 3 },
	};
	static const u8 usual[SM_KEY_WIDTHS] = { 8, 6, 5, 4 };
	const u8 *width = list->shortest < 4 ? widths[list->shortest - 1] : usual;
	unsigned int kind;

	keys->kinds = SM_KEY_WIDTHS;
	keys->list = list;
	for (kind = 0; kind < SM_KEY_WIDTHS; kind++) {
		keys->kind[kind].width = width[kind];
		keys->kind[kind].mask = 0x0101010101010101ULL * list->case_mask >>
					BITS_PER_BYTE * (SM_KEY_LEN - width[kind]);
	}
}

u64 sm_keys_hash_pattern(const struct sm_keys *keys, const u8 *bytes, unsigned int key_end)
{
	unsigned int pos;
	u64 word = 0;

	if (key_end >= SM_KEY_LEN)
		return sm_key_hash(keys->kind, get_unaligned_be64(bytes + key_end - SM_KEY_LEN));
	for (pos = 0; pos < key_end; pos++)
		word = word << BITS_PER_BYTE | bytes[pos];
	return sm_key_hash(&keys->kind[sm_key_kind(keys, key_end)], word);
}

/*
 * Gives the number of slots. A width that no key has is dropped, since each costs
 * a look-up; but an empty list keeps the first.
 */
static u32 share_out_slots(struct sm_keys *keys, const u8 *key_ends)
{
	u32 slots = 0, rank;
	unsigned int i;

	for (rank = 0; rank < keys->list->count; rank++)
		keys->kind[sm_key_kind(keys, key_ends[rank])].count++;
	keys->kinds = 0;
	for (i = 0; i < SM_KEY_WIDTHS; i++) {
		struct sm_key_kind kind = keys->kind[i];
		unsigned int bits = clamp(fls(kind.count) + 1, MIN_SLOT_BITS, MAX_SLOT_BITS);

		if (!kind.count && (keys->list->count || i))
			continue;
		kind.base = slots;
		kind.shift = 64 - bits;
		keys->kind[keys->kinds++] = kind;
		slots += 1U << bits;
	}
	return slots;
}

static u32 slot_of(const struct sm_keys *keys, u32 rank, unsigned int key_end, u64 *hash)
{
	*hash = sm_keys_hash_pattern(keys, sm_list_bytes(keys->list, rank), key_end);
	return sm_key_slot(&keys->kind[sm_key_kind(keys, key_end)], *hash);
}

int sm_keys_build(struct sm_keys *keys, const u8 *key_ends, struct sm_builder *builder)
{
	u32 slots = share_out_slots(keys, key_ends), rank, slot;
	const struct sm_list *list = keys->list;
	u64 hash;

	keys->marks = sm_builder_keep(builder, slots, sizeof(u32));
	keys->first = sm_builder_keep(builder, slots + 1, sizeof(u32));
	keys->entries = sm_builder_keep(builder, list->count, sizeof(u32));
	if (!keys->marks || !keys->first || !keys->entries)
		return -ENOMEM;

	for (rank = 0; rank < list->count; rank++) {
		slot = slot_of(keys, rank, key_ends[rank], &hash);
		keys->marks[slot] |= BIT(SM_KEY_MARK(hash, 0)) | BIT(SM_KEY_MARK(hash, 1));
		keys->first[slot]++;
		if (sm_builder_killed(builder, 1))
			return -EINTR;
	}
	for (slot = 0; slot < slots; slot++) {
		keys->first[slot + 1] += keys->first[slot];
		if (sm_builder_killed(builder, 1))
			return -EINTR;
	}
	for (rank = 0; rank < list->count; rank++) {
		slot = slot_of(keys, rank, key_ends[rank], &hash);
		keys->entries[--keys->first[slot]] = make_entry(list, rank, key_ends[rank]);
		if (sm_builder_killed(builder, 1))
			return -EINTR;
	}
	return 0;
}

void sm_keys_release(struct sm_keys *keys)
{
	kvfree(keys->marks);
	kvfree(keys->first);
	kvfree(keys->entries);
}

/* A match replaces the one found so far if it ends sooner, or there and is longer. */
static __always_inline void try_pattern(const struct sm_list *list, struct sm_scan *scan,
					u32 rank, unsigned int start)
{
	unsigned int len = sm_list_len(list, rank), pos = 0;
	const u8 *bytes = sm_list_bytes(list, rank), *text = scan->text + start;

	if (len > scan->limit - start)
		return;
	while (pos < len && list->fold[text[pos]] == bytes[pos])
		pos++;
	sm_count(pos + 1);
	scan->credit -= pos;
	if (pos < len)
		return;
	if (start + len < scan->limit || scan->rank == SM_NONE ||
	    len > sm_list_len(list, scan->rank)) {
		scan->limit = start + len;
		scan->rank = rank;
	}
}

/* Tries the patterns of a @slot with their keys at @key_end. Returns whether the scan goes on. */
bool sm_scan_slot(struct sm_scan *scan, unsigned int key_end, size_t slot)
{
	const struct sm_keys *keys = scan->keys;
	const u32 *first = &keys->first[slot];
	u32 at;

	if (key_end > scan->limit)
		return false;
	scan->credit -= CHECK_COST + first[1] - first[0];
	for (at = first[0]; at < first[1] && scan->credit >= 0; at++) {
		u32 entry = keys->entries[at];
		unsigned int start = key_end - (u8)entry;

		if ((u8)entry <= key_end &&
		    !((keys->list->fold[scan->text[start]] ^ entry >> HINT_SHIFT) & HINT_MASK))
			try_pattern(keys->list, scan, entry >> RANK_SHIFT, start);
	}
	if (scan->credit < 0)
		scan->stopped_at = key_end;
	return scan->credit >= 0;
}
