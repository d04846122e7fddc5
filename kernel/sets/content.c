// SPDX-License-Identifier: GPL-2.0
/* One version of a set: its counters, its table of names and its matchers. */
#include <linux/cache.h>
#include <linux/cpumask.h>
#include <linux/err.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "algos/bulk.h"
#include "algos/set/set.h"
#include "kernel/sets/content.h"
#include "strmatch.h"

/*
 * In a flood every CPU hits the same entry, so each has a row of its own. Beyond this
 * many bytes they share rows: 64 CPUs still have their own at 65,000 patterns.
 */
#define CPU_ROWS_MAX_SIZE	SZ_32M

/* About the most that building a matcher takes at a time: at all, and for each pattern and byte. */
#define BUILD_BASE_SIZE		SZ_64K
#define BUILD_PATTERN_SIZE	128
#define BUILD_BYTE_SIZE		5

/* Likewise for each name: its offset, its hash and its place in the table. */
#define BUILD_NAME_SIZE		24

/* An empty one, or an ERR_PTR(). */
struct sm_content *sm_content_alloc(struct sm_budget *budget)
{
	struct sm_content *content = sm_budget_alloc(budget, sizeof(*content));

	if (IS_ERR(content))
		return content;
	content->entries.budget = budget;
	atomic_long_set(&content->charged, sizeof(*content));
	mutex_init(&content->build_lock);
	refcount_set(&content->refs, 1);
	return content;
}

/* The last reference must outlast every search. Takes NULL too. */
void sm_content_put(struct sm_content *content)
{
	int icase;

	if (!content || !refcount_dec_and_test(&content->refs))
		return;
	for (icase = 0; icase < SM_CASE_MODES; icase++)
		sm_set_free(content->matcher[icase]);
	sm_names_free(content->names);
	sm_entries_free(&content->entries);
	kvfree(content->hits);
	sm_budget_free(content->entries.budget, content, atomic_long_read(&content->charged));
}

/* For memory from SM_SETS_GFP that sm_content_put() frees, and then refunds. May give -EDQUOT. */
static int charge(struct sm_content *content, size_t bytes)
{
	int err = sm_budget_charge(content->entries.budget, bytes);

	if (!err)
		atomic_long_add(bytes, &content->charged);
	return err;
}

u64 sm_content_memory(const struct sm_content *content)
{
	return content->entries.room + atomic_long_read(&content->charged);
}

/* Call this once the entries are complete. */
int sm_content_add_counters(struct sm_content *content)
{
	u32 columns = max(content->entries.patterns + content->entries.names, 1U);
	u32 row_size = L1_CACHE_ALIGN(columns * sizeof(*content->hits));
	size_t size;
	int err;

	content->row_len = row_size / sizeof(*content->hits);
	content->cpu_rows = roundup_pow_of_two(nr_cpu_ids);
	while (content->cpu_rows > 1 && content->cpu_rows > CPU_ROWS_MAX_SIZE / row_size)
		content->cpu_rows /= 2;

	size = (content->cpu_rows + 1) * row_size;
	err = charge(content, size);
	if (err)
		return err;
	content->hits = sm_alloc_large(size, SM_SETS_GFP | __GFP_ZERO);
	return content->hits ? 0 : -ENOMEM;
}

static u32 first_column(const struct sm_entries *entries, const struct sm_place *place)
{
	return sm_entry_at(entries, place->offset)->patterns ? place->patterns :
							       entries->patterns + place->names;
}

/* The count of the entry at @place. */
u64 sm_content_hits(const struct sm_content *content, const struct sm_place *place)
{
	u32 columns = sm_entry_at(&content->entries, place->offset)->patterns ?: 1;
	u32 first = first_column(&content->entries, place), row, i;
	u64 sum = 0;

	for (row = 0; row <= content->cpu_rows; row++)
		for (i = first; i < first + columns; i++)
			sum += atomic64_read(&content->hits[row * content->row_len + i]);
	return sum;
}

/*
 * @content came from @old by an add or a del, so what they share is at its start, in the
 * same order. A second call replaces what the first took over.
 */
void sm_content_inherit_hits(struct sm_content *content, const struct sm_content *old)
{
	atomic64_t *inherited = &content->hits[content->cpu_rows * content->row_len];
	struct sm_place from = {}, to = {};
	const struct sm_entry *entry, *heir;

	sm_for_each_entry(entry, &old->entries) {
		heir = sm_entry_at(&content->entries, to.offset);
		if (heir && sm_entry_same(entry, heir)) {
			atomic64_set(inherited + first_column(&content->entries, &to),
				     sm_content_hits(old, &from));
			sm_place_pass(&to, heir);
		}
		sm_place_pass(&from, entry);
		cond_resched();
	}
}

/* Returns a table that numbers the names as the counters do, or an ERR_PTR(). */
static struct sm_names *table_for(const struct sm_entries *entries)
{
	const struct sm_entry *entry;
	struct sm_names *names;
	u32 *offsets, count = 0;

	offsets = sm_alloc_large(array_size(entries->names, sizeof(*offsets)), SM_SETS_GFP);
	if (!offsets)
		return ERR_PTR(-ENOMEM);
	sm_for_each_entry(entry, entries) {
		if (sm_entry_name(entry))
			offsets[count++] = entry->data - entries->data;
		cond_resched();
	}
	names = sm_names_build(entries->data, offsets, count, true, SM_SETS_GFP);
	kvfree(offsets);
	return names;
}

/* Call this once the entries are complete. The table points into them. */
int sm_content_index_names(struct sm_content *content)
{
	const struct sm_entries *entries = &content->entries;
	size_t reserved = BUILD_NAME_SIZE * entries->names;
	struct sm_names *names;
	int err;

	if (!entries->names)
		return 0;
	err = sm_budget_charge(entries->budget, reserved);
	if (err)
		return err;
	names = table_for(entries);
	sm_budget_refund(entries->budget, reserved);
	if (IS_ERR(names))
		return PTR_ERR(names);
	content->names = names;
	return charge(content, names->memory);
}

/* Returns a matcher that numbers the patterns as the counters do, or an ERR_PTR(). */
static struct sm_set *matcher_for(const struct sm_entries *entries, bool icase)
{
	struct strmatch_pattern *patterns;
	const struct sm_entry *entry;
	struct sm_set *matcher;
	u32 count = 0;
	const u8 *at;

	patterns = sm_alloc_large(array_size(entries->patterns, sizeof(*patterns)), SM_SETS_GFP);
	if (!patterns)
		return ERR_PTR(-ENOMEM);
	sm_for_each_entry(entry, entries) {
		if (!sm_entry_name(entry))
			sm_for_each_pattern(at, entry->data, entry->key_len)
				patterns[count++] = (struct strmatch_pattern){ at + 1, *at };
		cond_resched();
	}
	matcher = sm_set_build(patterns, count, icase, true, SM_SETS_GFP);
	kvfree(patterns);
	return matcher;
}

/* Room is reserved first, so that nobody waits for a build that the limit is bound to refuse. */
static int build_matcher(struct sm_content *content, bool icase)
{
	const struct sm_entries *entries = &content->entries;
	size_t reserved = BUILD_BASE_SIZE + BUILD_PATTERN_SIZE * entries->patterns +
			  BUILD_BYTE_SIZE * entries->pattern_bytes;
	int err = sm_budget_charge(entries->budget, reserved);
	struct sm_set *matcher;

	if (err)
		return err;
	matcher = matcher_for(entries, icase);
	sm_budget_refund(entries->budget, reserved);
	if (IS_ERR(matcher))
		return PTR_ERR(matcher);

	err = charge(content, sm_set_memory(matcher));
	if (err) {
		sm_set_free(matcher);
		return err;
	}
	/* Pairs with sm_content_has_matcher(). */
	smp_store_release(&content->matcher[icase], matcher);
	return 0;
}

/* Builds it, unless someone has or is doing so. A fatal signal ends the work and the wait. */
int sm_content_provide_matcher(struct sm_content *content, bool icase)
{
	int err;

	if (mutex_lock_killable(&content->build_lock))
		return -EINTR;
	err = content->matcher[icase] ? 0 : build_matcher(content, icase);
	mutex_unlock(&content->build_lock);
	return err;
}
