// SPDX-License-Identifier: GPL-2.0
/*
 * The filter for host names without vectors. It tests the bits in which all keys end
 * alike, such as those of a dot and two letters, for a word of windows at a time.
 */
#include "algos/word.h"
#include "set.h"

static __always_inline unsigned long windows_passing(const struct sm_probe *common, const u8 *text)
{
	text += SM_COMMON_FROM;
	return sm_only_zero_bytes(sm_probe_word(common[0], text) |
				  sm_probe_word(common[1], text + 1) |
				  sm_probe_word(common[2], text + 2));
}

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
	size_t pos, last = scan->len - (SM_WINDOW_LEN - 1) - SM_WORD;
	const u8 *text = scan->text;
	unsigned long passed;

	for (pos = 0; pos < last; pos += SM_WORD) {
		passed = windows_passing(common, text + pos);
		if (unlikely(passed) && (!look_up(scan, pos, passed) || pos >= scan->limit))
			return;
	}
	/* The last word overlaps the one before it, and so stays inside the text. */
	passed = windows_passing(common, text + last) >> BITS_PER_BYTE * (pos - last);
	if (unlikely(passed))
		look_up(scan, pos, passed);
}
