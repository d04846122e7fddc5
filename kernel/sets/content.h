/* SPDX-License-Identifier: GPL-2.0 */
/* What a set holds between two changes: entries, their counts, and the matchers. */
#ifndef _STRMATCH_SETS_CONTENT_H
#define _STRMATCH_SETS_CONTENT_H

#include <linux/atomic.h>
#include <linux/mutex.h>
#include <linux/refcount.h>
#include <linux/smp.h>

#include "kernel/sets/entries.h"

/* Arrays by case mode have the index "icase". */
#define SM_CASE_MODES	2

/**
 * struct sm_content - one version of a set
 * @matcher: for each case mode that a rule has used. Written once, under @build_lock.
 * @hits: NULL without counters. Else a row of counts by pattern for each group of
 *	CPUs, and a last row with those taken over from the version before.
 * @row_len: from one row to the next, in whole cache lines
 * @cpu_rows: the number of groups, a power of two
 * @entries: never changed once the version is in force. Their budget is the version's.
 * @charged: the bytes that it holds besides the entries
 * @build_lock: held while a matcher is built, so that all who want it share one
 * @refs: the set's, and those of dumps and of rules that are building a matcher
 */
struct sm_content {
	struct sm_set *matcher[SM_CASE_MODES];
	atomic64_t *hits;
	u32 row_len;
	u32 cpu_rows;
	struct sm_entries entries;
	atomic_long_t charged;
	struct mutex build_lock;
	refcount_t refs;
};

static inline struct sm_content *sm_content_get(struct sm_content *content)
{
	refcount_inc(&content->refs);
	return content;
}

static inline bool sm_content_has_matcher(const struct sm_content *content, bool icase)
{
	/* Pairs with build_matcher(). */
	return smp_load_acquire(&content->matcher[icase]);
}

static inline void sm_content_count_hit(struct sm_content *content, u32 pattern)
{
	u32 row = raw_smp_processor_id() & (content->cpu_rows - 1);

	atomic64_inc(&content->hits[row * content->row_len + pattern]);
}

struct sm_content *sm_content_alloc(struct sm_budget *budget);
void sm_content_put(struct sm_content *content);
int sm_content_charge(struct sm_content *content, size_t bytes);
int sm_content_add_counters(struct sm_content *content);
u64 sm_content_hits(const struct sm_content *content, u32 first_pattern, u32 patterns);
void sm_content_inherit_hits(struct sm_content *content, const struct sm_content *old);
int sm_content_provide_matcher(struct sm_content *content, bool icase);
u64 sm_content_memory(const struct sm_content *content);

#endif /* _STRMATCH_SETS_CONTENT_H */
