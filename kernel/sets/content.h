/* SPDX-License-Identifier: GPL-2.0 */
/* What a set holds between two changes: entries, their counts, and what searches for them. */
#ifndef _STRMATCH_SETS_CONTENT_H
#define _STRMATCH_SETS_CONTENT_H

#include <linux/atomic.h>
#include <linux/mutex.h>
#include <linux/refcount.h>
#include <linux/smp.h>

#include "kernel/name_stream.h"
#include "kernel/sets/entries.h"

/* Arrays by case mode have the index "icase". */
#define SM_CASE_MODES	2

/**
 * struct sm_content - one version of a set
 * @names: the table of its names, for both case modes; NULL if it has none
 * @matcher: of its patterns, for each case mode that a rule has used; but none if it
 *	has only names. Written once, under @build_lock.
 * @hits: NULL without counters. Else a row for each group of CPUs, and a last row with
 *	the counts taken over from the version before. A row has a count for each
 *	pattern, and then one for each name.
 * @row_len: from one row to the next, in whole cache lines
 * @cpu_rows: the number of groups, a power of two
 * @entries: never changed once the version is in force. Their budget is the version's.
 * @charged: the bytes that it holds besides the entries
 * @build_lock: held while a matcher is built, so that all who want it share one
 * @refs: the set's, and those of dumps and of rules that are building a matcher
 */
struct sm_content {
	struct sm_names *names;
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

/* True also if it needs none. */
static inline bool sm_content_has_matcher(const struct sm_content *content, bool icase)
{
	if (content->names && !content->entries.patterns)
		return true;
	/* Pairs with build_matcher(). */
	return smp_load_acquire(&content->matcher[icase]);
}

static inline void sm_content_count_hit(struct sm_content *content, const struct sm_winner *winner)
{
	u32 row = raw_smp_processor_id() & (content->cpu_rows - 1);
	u32 column = winner->index + (winner->is_name ? content->entries.patterns : 0);

	atomic64_inc(&content->hits[row * content->row_len + column]);
}

struct sm_content *sm_content_alloc(struct sm_budget *budget);
void sm_content_put(struct sm_content *content);
int sm_content_index_names(struct sm_content *content);
int sm_content_add_counters(struct sm_content *content);
u64 sm_content_hits(const struct sm_content *content, const struct sm_place *place);
void sm_content_inherit_hits(struct sm_content *content, const struct sm_content *old);
int sm_content_provide_matcher(struct sm_content *content, bool icase);
u64 sm_content_memory(const struct sm_content *content);

#endif /* _STRMATCH_SETS_CONTENT_H */
