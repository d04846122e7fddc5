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
 * bucket is a class of strings. Even where the class is "four letters" it skips
 * encrypted data. In text too many windows pass, and shift-or thins them out.
 *
 * Where plan.c has found something rare that every pattern has, such as "a dot and
 * two letters", the keys' common bits take the place of the nibbles at half the cost.
 */
#include <linux/bitops.h>
#include <linux/minmax.h>

#include "set.h"

/* One loop for all hits, since the CPU cannot foresee how many each step has. */
static __always_inline bool look_up(struct sm_scan *scan, size_t pos, struct sm_hits *hits,
				    unsigned int count)
{
	u64 passed = hits->passed[0];
	size_t hit = 0;

	hits->passed[count] = 0;
	do {
		size_t key_end = pos + hits->offset[hit] + __ffs64(passed) + SM_WINDOW_LEN;
		u64 next = hits->passed[hit + 1];

		if (key_end > scan->limit || !sm_scan_keys(scan, key_end))
			return false;
		passed &= passed - 1;
		hit += !passed;
		passed |= next & -(u64)!passed;
	} while (passed);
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
		count = sm_call_vector(path, sm_shuffle, &set->shuffle, &set->shift_or,
				       scan->text + pos, windows, &hits);
		if (count && !look_up(scan, pos, &hits, count))
			return;
		pos += windows;
	} while (pos + SM_WINDOW_LEN <= scan->limit);
}
