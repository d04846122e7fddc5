/* SPDX-License-Identifier: GPL-2.0 */
/* A list of entries, packed one after another, and what a step makes of it. */
#ifndef _STRMATCH_SETS_ENTRIES_H
#define _STRMATCH_SETS_ENTRIES_H

#include <linux/kernel.h>
#include <linux/types.h>

#include "kernel/sets/budget.h"
#include "strmatch_uapi.h"

struct netlink_ext_ack;

/**
 * struct sm_entry - what a user typed, and the patterns that it stands for
 * @key_len: the bytes of @data that hold the patterns, and identify the entry
 * @label_len: the bytes after them
 * @patterns: their number
 * @kind: stored for the sender, like the label
 * @applies: scratch for sm_entries_apply(), in a step's entries
 * @data: each pattern as a byte for its length and then its bytes; then the label
 */
struct sm_entry {
	u16 key_len;
	u16 label_len;
	u8 patterns;
	u8 kind;
	bool applies;
	u8 data[];
};

#define SM_ENTRY_MAX_SIZE	(sizeof(struct sm_entry) + STRMATCH_MAX_LABEL_LEN + \
				 STRMATCH_MAX_ENTRY_PATTERNS * (1 + STRMATCH_MAX_PATTERN_LEN))

/* A budget and zeros is an empty list. The limits of a set keep every number far below 2^31. */
struct sm_entries {
	struct sm_budget *budget;
	u8 *data;
	u32 size;
	u32 room;
	u32 count;
	u32 patterns;
	u32 pattern_bytes;
	u32 label_bytes;
};

/* What became of the entries of a change so far. */
struct sm_outcome {
	u64 applied;
	u64 skipped;
	u64 first_skipped;
};

static inline u32 sm_entry_size(const struct sm_entry *entry)
{
	return ALIGN(sizeof(*entry) + entry->key_len + entry->label_len, __alignof__(*entry));
}

static inline struct sm_entry *sm_entry_at(const struct sm_entries *list, u32 offset)
{
	return offset < list->size ? (struct sm_entry *)(list->data + offset) : NULL;
}

static inline struct sm_entry *sm_entry_next(const struct sm_entries *list,
					     const struct sm_entry *entry)
{
	return sm_entry_at(list, (const u8 *)entry - list->data + sm_entry_size(entry));
}

#define sm_for_each_entry(entry, list) \
	for (entry = sm_entry_at(list, 0); entry; entry = sm_entry_next(list, entry))

/* @at[0] is a pattern's length, and its bytes follow. */
#define sm_for_each_pattern(at, entry) \
	for (at = (entry)->data; at < (entry)->data + (entry)->key_len; at += 1 + *at)

bool sm_entry_same(const struct sm_entry *a, const struct sm_entry *b);
int sm_entries_append(struct sm_entries *list, const struct sm_entry *entry,
		      struct netlink_ext_ack *extack);
int sm_entries_apply(struct sm_entries *result, const struct sm_entries *old,
		     struct sm_entries *step, bool remove, struct sm_outcome *outcome,
		     struct netlink_ext_ack *extack);
void sm_entries_free(struct sm_entries *list);

#endif /* _STRMATCH_SETS_ENTRIES_H */
