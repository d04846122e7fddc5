/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NAME_INDEX_H
#define LIB_NAME_INDEX_H

#include "list.h"

/**
 * struct name_index - finds some of a list's entries by their bytes
 * @list: the list
 * @slots: an open hash table; each has a tag above an entry's index plus one, or is 0
 * @mask: their number, less one
 * @key: random, since lists come from strangers
 */
struct name_index {
	const struct list *list;
	u64 *slots;
	size_t mask;
	u64 key[2];
};

/**
 * struct name_probe - a walk over the indexed entries that have certain bytes
 * @text: those bytes
 * @len: their number
 * @hash: their hash
 * @slot: the next slot to look at
 * @entry: the entry that was found last
 */
struct name_probe {
	const void *text;
	size_t len;
	u64 hash;
	size_t slot, entry;
};

void name_index_init(struct name_index *index, const struct list *list, size_t room);
void name_index_release(struct name_index *index);
struct name_probe name_index_probe(const struct name_index *index, const void *text, size_t len);
bool name_index_next(const struct name_index *index, struct name_probe *probe);
void name_index_add(struct name_index *index, const struct name_probe *ended, size_t entry);

size_t list_count_blocks(const struct list *list);

#endif /* LIB_NAME_INDEX_H */
