// SPDX-License-Identifier: GPL-2.0
/* Lists of entries: their limits, and union and difference in linear time. */
#include <linux/err.h>
#include <linux/log2.h>
#include <linux/netlink.h>
#include <linux/overflow.h>
#include <linux/random.h>
#include <linux/sched/signal.h>
#include <linux/siphash.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/stringify.h>

#include "kernel/sets/entries.h"
#include "strmatch.h"

/* The matcher must take whatever a set may hold. */
static_assert(STRMATCH_MAX_PATTERNS <= STRMATCH_SET_MAX_PATTERNS);
static_assert(STRMATCH_MAX_PATTERN_MIB * SZ_1M <= STRMATCH_SET_MAX_BYTES);
static_assert(STRMATCH_MAX_PATTERN_LEN <= STRMATCH_SET_MAX_PATTERN_LEN);

/**
 * struct entry_table - finds a step's entry
 * @key: strangers write block lists, so the hash is keyed
 * @mask: one less than the number of @slots
 * @patterns: scratch for those that stand for a name
 * @slots: with linear probing
 */
struct entry_table {
	siphash_key_t key;
	u32 mask;
	u8 patterns[SM_NAME_PATTERNS_SIZE];
	struct sm_entry *slots[];
};

bool sm_entry_same(const struct sm_entry *a, const struct sm_entry *b)
{
	return a->patterns == b->patterns && a->key_len == b->key_len &&
	       !memcmp(a->data, b->data, a->key_len);
}

void sm_entries_free(struct sm_entries *list)
{
	sm_budget_free(list->budget, list->data, list->room);
	*list = (struct sm_entries){ .budget = list->budget };
}

static int resize(struct sm_entries *list, u32 room)
{
	u8 *data = sm_budget_alloc(list->budget, room);
	u32 at;

	if (IS_ERR(data))
		return PTR_ERR(data);
	for (at = 0; at < list->size; at += SZ_1M) {
		memcpy(data + at, list->data + at, min_t(u32, list->size - at, SZ_1M));
		cond_resched();
	}
	sm_budget_free(list->budget, list->data, list->room);
	list->data = data;
	list->room = room;
	return 0;
}

static void count_name(struct sm_entries *list, const struct sm_name *name)
{
	unsigned int stand_ins = sm_name_pattern_count(name);

	list->names++;
	list->exceptions += !!(name->flags & STRMATCH_HOST_EXCEPT);
	list->stand_ins += stand_ins;
	list->lacks_stand_ins |= !stand_ins;
}

int sm_entries_append(struct sm_entries *list, const struct sm_entry *entry,
		      struct netlink_ext_ack *extack)
{
	const struct sm_name *name = sm_entry_name(entry);
	u32 pattern_bytes = name ? 0 : entry->key_len - entry->patterns;
	u32 size = sm_entry_size(entry);
	int err;

	if (list->patterns + list->names + (name ? 1 : entry->patterns) > STRMATCH_MAX_PATTERNS) {
		NL_SET_ERR_MSG(extack, "a set holds at most "
			       __stringify(STRMATCH_MAX_PATTERNS) " patterns and names");
		return -E2BIG;
	}
	if (list->pattern_bytes + pattern_bytes > STRMATCH_MAX_PATTERN_MIB * SZ_1M) {
		NL_SET_ERR_MSG(extack, "a set holds at most "
			       __stringify(STRMATCH_MAX_PATTERN_MIB) " MiB of patterns");
		return -E2BIG;
	}
	if (list->label_bytes + entry->label_len > STRMATCH_MAX_LABEL_MIB * SZ_1M) {
		NL_SET_ERR_MSG(extack, "a set holds at most "
			       __stringify(STRMATCH_MAX_LABEL_MIB) " MiB of labels");
		return -E2BIG;
	}
	if (list->size + size > list->room) {
		err = resize(list, roundup_pow_of_two(list->size + size));
		if (err)
			return err;
	}

	memcpy(list->data + list->size, entry, size);
	list->size += size;
	list->count++;
	list->patterns += entry->patterns;
	list->pattern_bytes += pattern_bytes;
	list->label_bytes += entry->label_len;
	if (name)
		count_name(list, name);
	return 0;
}

static bool killed_meanwhile(void)
{
	cond_resched();
	return fatal_signal_pending(current);
}

/* Returns the size of what it wrote to @table->patterns: 0 unless some stand for a name. */
static unsigned int write_stand_ins(struct entry_table *table, const struct sm_entry *entry)
{
	return entry->patterns ? 0 : sm_name_as_patterns(sm_entry_name(entry), table->patterns);
}

/* A name equals the patterns that stand for it, so that old and new clients can share a set. */
static bool equal(struct entry_table *table, const struct sm_entry *a, const struct sm_entry *b)
{
	if (!a->patterns == !b->patterns)
		return sm_entry_same(a, b);
	if (a->patterns)
		swap(a, b);
	return write_stand_ins(table, a) == b->key_len &&
	       !memcmp(table->patterns, b->data, b->key_len);
}

/* The slot that holds an equal entry, or else the empty one where it belongs. */
static struct sm_entry **slot_for(struct entry_table *table, const struct sm_entry *entry)
{
	unsigned int size = write_stand_ins(table, entry);
	u32 i = siphash(size ? table->patterns : entry->data, size ?: entry->key_len, &table->key);

	i &= table->mask;
	while (table->slots[i] && !equal(table, table->slots[i], entry))
		i = (i + 1) & table->mask;
	return &table->slots[i];
}

/* Until the old list says otherwise, the first of equal entries is added and none is removed. */
static int index_step(struct entry_table *table, struct sm_entries *step, bool remove)
{
	struct sm_entry *entry, **slot;

	sm_for_each_entry(entry, step) {
		if (killed_meanwhile())
			return -EINTR;
		slot = slot_for(table, entry);
		entry->applies = !*slot && !remove;
		if (!*slot)
			*slot = entry;
	}
	return 0;
}

static int keep_old(struct sm_entries *result, const struct sm_entries *old,
		    struct entry_table *table, bool remove)
{
	struct sm_entry *entry, *named;
	int err;

	sm_for_each_entry(entry, old) {
		if (killed_meanwhile())
			return -EINTR;
		named = *slot_for(table, entry);
		if (named)
			named->applies = remove;
		if (named && remove)
			continue;
		err = sm_entries_append(result, entry, NULL);
		if (err)
			return err;
	}
	return 0;
}

static int take_step(struct sm_entries *result, const struct sm_entries *step, bool remove,
		     struct sm_outcome *outcome, struct netlink_ext_ack *extack)
{
	struct sm_entry *entry;
	int err;

	sm_for_each_entry(entry, step) {
		if (killed_meanwhile())
			return -EINTR;
		if (!entry->applies) {
			if (!outcome->skipped++)
				outcome->first_skipped = outcome->applied;
			continue;
		}
		outcome->applied++;
		err = remove ? 0 : sm_entries_append(result, entry, extack);
		if (err)
			return err;
	}
	return 0;
}

/*
 * Fills the empty @result with @old, which has no entry twice, and adds or removes those of
 * @step. The order stays. The caller frees @result, also after a failure.
 */
int sm_entries_apply(struct sm_entries *result, const struct sm_entries *old,
		     struct sm_entries *step, bool remove, struct sm_outcome *outcome,
		     struct netlink_ext_ack *extack)
{
	u32 slots = roundup_pow_of_two(max(2 * step->count, 2U));
	struct entry_table *table;
	size_t table_size = struct_size(table, slots, slots);
	int err;

	table = sm_budget_alloc(result->budget, table_size);
	if (IS_ERR(table))
		return PTR_ERR(table);
	get_random_bytes(&table->key, sizeof(table->key));
	table->mask = slots - 1;

	err = resize(result, old->size + (remove ? 0 : step->size));
	if (!err)
		err = index_step(table, step, remove);
	if (!err)
		err = keep_old(result, old, table, remove);
	if (!err)
		err = take_step(result, step, remove, outcome, extack);
	sm_budget_free(result->budget, table, table_size);

	/* Many were repeated or removed. */
	if (!err && result->size < result->room - result->room / 8)
		err = resize(result, result->size);
	return err;
}
