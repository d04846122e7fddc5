// SPDX-License-Identifier: GPL-2.0
/* One version of a set: its counters and its matchers. */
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

struct sm_content *sm_content_alloc(void)
{
	struct sm_content *content = kzalloc(sizeof(*content), SM_SETS_GFP);

	if (content)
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
	sm_entries_free(&content->entries);
	kvfree(content->hits);
	kfree(content);
}

static size_t hits_size(const struct sm_content *content)
{
	return (content->cpu_rows + 1) * content->row_len * sizeof(*content->hits);
}

/* Call this once the entries are complete. */
int sm_content_add_counters(struct sm_content *content)
{
	u32 row_size = L1_CACHE_ALIGN(max(content->entries.patterns, 1U) * sizeof(*content->hits));

	content->row_len = row_size / sizeof(*content->hits);
	content->cpu_rows = roundup_pow_of_two(nr_cpu_ids);
	while (content->cpu_rows > 1 && content->cpu_rows > CPU_ROWS_MAX_SIZE / row_size)
		content->cpu_rows /= 2;
	content->hits = sm_alloc_large(hits_size(content), SM_SETS_GFP | __GFP_ZERO);
	return content->hits ? 0 : -ENOMEM;
}

u64 sm_content_hits(const struct sm_content *content, u32 first_pattern, u32 patterns)
{
	u64 sum = 0;
	u32 row, i;

	for (row = 0; row <= content->cpu_rows; row++)
		for (i = first_pattern; i < first_pattern + patterns; i++)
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
	const struct sm_entry *entry, *heir = sm_entry_at(&content->entries, 0);
	u32 pattern = 0;

	sm_for_each_entry(entry, &old->entries) {
		if (heir && sm_entry_same(entry, heir)) {
			atomic64_set(inherited, sm_content_hits(old, pattern, entry->patterns));
			inherited += heir->patterns;
			heir = sm_entry_next(&content->entries, heir);
		}
		pattern += entry->patterns;
		cond_resched();
	}
}

/* Returns a matcher that numbers the patterns as the counters do, or an ERR_PTR(). */
struct sm_set *sm_content_build_matcher(const struct sm_content *content, bool icase)
{
	struct strmatch_pattern *patterns;
	const struct sm_entry *entry;
	struct sm_set *matcher;
	u32 count = 0;
	const u8 *at;

	patterns = kvmalloc_array(content->entries.patterns, sizeof(*patterns), SM_SETS_GFP);
	if (!patterns)
		return ERR_PTR(-ENOMEM);
	sm_for_each_entry(entry, &content->entries) {
		sm_for_each_pattern(at, entry)
			patterns[count++] = (struct strmatch_pattern){ at + 1, *at };
		cond_resched();
	}
	matcher = sm_set_build(patterns, count, icase, true, GFP_KERNEL);
	kvfree(patterns);
	return matcher;
}

u64 sm_content_memory(const struct sm_content *content)
{
	u64 bytes = sizeof(*content) + content->entries.room + hits_size(content);
	int icase;

	for (icase = 0; icase < SM_CASE_MODES; icase++)
		if (content->matcher[icase])
			bytes += sm_set_memory(content->matcher[icase]);
	return bytes;
}
