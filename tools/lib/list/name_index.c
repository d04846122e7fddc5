// SPDX-License-Identifier: GPL-2.0
/* Finds all entries of one name, where the module's table gives only the one that decides. */
#include <linux/random.h>

#include "name_index.h"
#include "tools/lib/memory.h"

#define TAG_MASK	((u64)U32_MAX << 32)

/* It takes up to @room entries. */
void name_index_init(struct name_index *index, const struct list *list, size_t room)
{
	size_t slots = 1;

	while (slots <= 2 * room)
		slots *= 2;
	*index = (struct name_index){
		.list = list,
		.slots = must(calloc(slots, sizeof(*index->slots))),
		.mask = slots - 1,
	};
	get_random_bytes(index->key, sizeof(index->key));
}

void name_index_release(struct name_index *index)
{
	free(index->slots);
}

struct name_probe name_index_probe(const struct name_index *index, const void *text, size_t len)
{
	u64 hash = index->key[0] + len;
	size_t at;

	for (at = 0; at < len; at += sizeof(u32)) {
		u32 piece = 0;

		memcpy(&piece, text + at, min(len - at, sizeof(piece)));
		hash = (hash ^ piece) * (index->key[1] | 1);
		hash ^= hash >> 32;
	}
	return (struct name_probe){ text, len, hash, hash & index->mask };
}

/* Returns false if there is no further entry. */
bool name_index_next(const struct name_index *index, struct name_probe *probe)
{
	while (index->slots[probe->slot]) {
		u64 slot = index->slots[probe->slot];
		const struct sm_name *record;

		probe->slot = (probe->slot + 1) & index->mask;
		if ((slot ^ probe->hash) & TAG_MASK)
			continue;
		probe->entry = (u32)slot - 1;
		record = entry_record(index->list, probe->entry);
		if (record->len == probe->len && !memcmp(record->text, probe->text, probe->len))
			return true;
	}
	return false;
}

/* @ended is a probe for @entry's bytes, for which name_index_next() has just returned false. */
void name_index_add(struct name_index *index, const struct name_probe *ended, size_t entry)
{
	index->slots[ended->slot] = (ended->hash & TAG_MASK) | (entry + 1);
}

/* How many entries a set would make of @list, less its exceptions. */
size_t list_count_blocks(const struct list *list)
{
	struct name_index index;
	size_t count = 0, i;

	name_index_init(&index, list, list->count);
	for (i = 0; i < list->count; i++) {
		const struct sm_name *record = entry_record(list, i);
		struct name_probe probe = name_index_probe(&index, record->text, record->len);
		bool left_out = entry_is_exception(list, i);

		while (!left_out && name_index_next(&index, &probe))
			left_out = entry_kind(list, probe.entry) == record->field &&
				   entry_record(list, probe.entry)->flags == record->flags;
		if (left_out)
			continue;
		name_index_add(&index, &probe, i);
		count++;
	}
	name_index_release(&index);
	return count;
}
