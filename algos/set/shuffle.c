// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The shuffle filter
 *
 * The idea of Hyperscan's Teddy. A byte shuffle looks up a table of 16 entries
 * for a whole vector at once. Two of them, for the low and the high nibble, tell
 * in which of eight buckets some key has a byte like this one. A window passes if
 * one bucket admits all its four bytes.
 *
 * With a few keys in each bucket, hardly anything else passes. With thousands, a
 * bucket is a class of strings, and plan.c looks for a rare one that every
 * pattern has, such as "a letter, a dot, two letters". Even where the
 * class is "four letters" it skips encrypted data, and leaves text to shift-or.
 */
#include <linux/bitops.h>
#include <linux/minmax.h>

#include "set.h"

/* Looking up this many windows takes as long as shift-or does over their whole step. */
#define CROWD	5

static __always_inline bool is_crowded(u64 passed)
{
	return hweight64(passed) >= CROWD;
}

/* Shift-or takes the crowded steps from *@hit on that follow each other. */
static noinline bool filter_again(const struct sm_set *set, struct sm_scan *scan, size_t pos,
				  const struct sm_hits *hits, unsigned int count, unsigned int *hit)
{
	size_t from = pos + hits->offset[*hit], to = from + SM_SHUFFLE_STEP;

	for (; *hit + 1 < count && pos + hits->offset[*hit + 1] == to; ++*hit) {
		if (!is_crowded(hits->passed[*hit + 1]))
			break;
		to += SM_SHUFFLE_STEP;
	}
	to = min_t(size_t, to + SM_WINDOW_LEN - 1, scan->len);
	from -= min_t(size_t, from, SM_SHIFT_OR_MIN_LEN - SM_WINDOW_LEN);
	return sm_shift_or_scan(&set->shift_or, scan, from, to);
}

/* Returns whether the scan goes on. */
static __always_inline bool look_up(const struct sm_set *set, struct sm_scan *scan, size_t pos,
				    const struct sm_hits *hits, unsigned int count)
{
	unsigned int hit;

	for (hit = 0; hit < count; hit++) {
		size_t first_end = pos + hits->offset[hit] + SM_WINDOW_LEN;
		u64 passed = hits->passed[hit];

		if (first_end > scan->limit)
			return false;
		if (unlikely(is_crowded(passed))) {
			if (!filter_again(set, scan, pos, hits, count, &hit))
				return false;
			continue;
		}
		do {
			if (!sm_scan_keys(scan, first_end + __ffs64(passed)))
				return false;
			passed &= passed - 1;
		} while (passed);
	}
	return true;
}

void sm_shuffle_scan(const struct sm_set *set, struct sm_scan *scan, enum sm_path path)
{
	const size_t all_windows = scan->len - (SM_WINDOW_LEN - 1);
	struct sm_hits hits __uninitialized;
	size_t pos = 0, windows;
	unsigned int count;

	do {
		windows = min_t(size_t, all_windows - pos, SM_SHUFFLE_STEPS * SM_SHUFFLE_STEP);
		count = sm_call_vector(path, sm_shuffle, &set->shuffle, scan->text + pos, windows,
				       &hits);
		if (count && !look_up(set, scan, pos, &hits, count))
			return;
		pos += windows;
	} while (pos + SM_WINDOW_LEN <= scan->limit);
}
