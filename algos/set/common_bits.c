// SPDX-License-Identifier: GPL-2.0
/*
 * The filter for host names without vectors. It tests the bits in which all keys end
 * alike, such as those of a dot and two letters, for a word of windows at a time.
 */
#include <linux/minmax.h>

#include "algos/word.h"
#include "set.h"

/* A zero byte for each of a word of windows that has the common bits. */
static __always_inline unsigned long differs(const struct sm_probe *common, const u8 *text)
{
	text += SM_COMMON_FROM;
	return sm_probe_word(common[0], text) | sm_probe_word(common[1], text + 1) |
	       sm_probe_word(common[2], text + 2);
}

/* @passed may have a mark too many, which only costs a look-up. */
static noinline bool look_up(struct sm_scan *scan, size_t pos, unsigned long passed)
{
	for (; passed; passed &= passed - 1)
		if (!sm_scan_keys(scan, pos + sm_first_mark(passed) + SM_WINDOW_LEN))
			return false;
	return true;
}

void sm_common_bits_scan(const struct sm_probe *probes, struct sm_scan *scan)
{
	const struct sm_probe common[SM_COMMON_LEN] = { probes[0], probes[1], probes[2] };
	size_t pos, last = scan->len - (SM_WINDOW_LEN - 1) - SM_WORD, stop = last;
	const u8 *text = scan->text;
	unsigned long passed;

	for (pos = 0; pos < stop; pos += SM_WORD) {
		passed = sm_zero_bytes(differs(common, text + pos));
		if (likely(!passed))
			continue;
		if (!look_up(scan, pos, passed))
			return;
		stop = min_t(size_t, stop, scan->limit);
	}
	if (pos < last)
		return;

	/* The last word overlaps the one before it, and so stays inside the text. */
	passed = sm_zero_bytes(differs(common, text + last)) >> BITS_PER_BYTE * (pos - last);
	if (unlikely(passed))
		look_up(scan, pos, passed);
}
