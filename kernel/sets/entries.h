/* SPDX-License-Identifier: GPL-2.0 */
/* A list of entries, packed one after another, and what a step makes of it. */
#ifndef _STRMATCH_SETS_ENTRIES_H
#define _STRMATCH_SETS_ENTRIES_H

#include <linux/kernel.h>
#include <linux/types.h>

#include "algos/names/name.h"
#include "kernel/sets/budget.h"

struct netlink_ext_ack;

/**
 * struct sm_entry - what a user typed, and the patterns or the host name that it stands for
 * @key_len: the bytes of @data that hold those, and identify the entry
 * @label_len: the bytes after them
 * @patterns: their number, or 0 for a name
 * @kind: stored for the sender, like the label
 * @name_at: a label is stored without the name that it holds. This is 1 more than
 *	the place where that belongs, or 0.
 * @applies: scratch for sm_entries_apply(), in a step's entries
 * @data: a &struct sm_name, or each pattern as a byte for its length and then its
 *	bytes; then the label
 */
struct sm_entry {
	u16 key_len;
	u16 label_len;
	u8 patterns;
	u8 kind;
	u8 name_at;
	bool applies;
	u8 data[];
};

#define SM_ENTRY_MAX_SIZE	(sizeof(struct sm_entry) + STRMATCH_MAX_LABEL_LEN + \
				 STRMATCH_MAX_ENTRY_PATTERNS * (1 + STRMATCH_MAX_PATTERN_LEN))

/**
 * struct sm_entries - a list. The limits of a set keep every number below 2^31.
 * @budget: pays for it. With zeros for the rest, the list is empty.
 * @data: the entries
 * @size: their bytes
 * @room: the bytes allocated
 * @count: their number
 * @patterns: that of their patterns
 * @pattern_bytes: and those patterns' bytes
 * @label_bytes: the bytes stored of labels
 * @names: how many of the entries are names
 * @exceptions: and how many of those are exceptions
 * @stand_ins: the number of patterns that stand for the names
 * @lacks_stand_ins: there is a name for which none do
 */
struct sm_entries {
	struct sm_budget *budget;
	u8 *data;
	u32 size;
	u32 room;
	u32 count;
	u32 patterns;
	u32 pattern_bytes;
	u32 label_bytes;
	u32 names;
	u32 exceptions;
	u32 stand_ins;
	bool lacks_stand_ins;
};

/* An entry, and how many patterns and names come before it. Zeros is the first. */
struct sm_place {
	u32 offset;
	u32 patterns;
	u32 names;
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

/* NULL if the entry has patterns. */
static inline const struct sm_name *sm_entry_name(const struct sm_entry *entry)
{
	return entry->patterns ? NULL : (const struct sm_name *)entry->data;
}

static inline void sm_place_pass(struct sm_place *place, const struct sm_entry *entry)
{
	place->offset += sm_entry_size(entry);
	place->patterns += entry->patterns;
	place->names += !entry->patterns;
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
#define sm_for_each_pattern(at, patterns, size) \
	for (at = (patterns); at < (patterns) + (size); at += 1 + *at)

bool sm_entry_same(const struct sm_entry *a, const struct sm_entry *b);
int sm_entries_append(struct sm_entries *list, const struct sm_entry *entry,
		      struct netlink_ext_ack *extack);
int sm_entries_apply(struct sm_entries *result, const struct sm_entries *old,
		     struct sm_entries *step, bool remove, struct sm_outcome *outcome,
		     struct netlink_ext_ack *extack);
void sm_entries_free(struct sm_entries *list);

#endif /* _STRMATCH_SETS_ENTRIES_H */
