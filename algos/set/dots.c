// SPDX-License-Identifier: GPL-2.0
/*
 * The filter for host names without vectors. Every key has a dot three bytes from
 * its end, and few bytes of traffic are dots: look for them a word at a time.
 */
#include "algos/word.h"
#include "set.h"

static __always_inline unsigned long dots_in(const u8 *text)
{
	return sm_only_zero_bytes(sm_load_word(text) ^ sm_repeat('.'));
}

static __always_inline bool look_up(struct sm_scan *scan, size_t pos, unsigned long dots)
{
	for (; dots; dots &= dots - 1)
		if (!sm_scan_keys(scan, pos + sm_first_mark(dots) + SM_DOT_FROM_END))
			return false;
	return true;
}

void sm_dots_scan(struct sm_scan *scan)
{
	const u8 *text = scan->text;
	size_t pos, last = scan->len - (SM_DOT_FROM_END - 1) - SM_WORD;
	unsigned long dots;

	for (pos = 0; pos < last; pos += SM_WORD) {
		dots = dots_in(text + pos);
		if (likely(!dots))
			continue;
		if (!look_up(scan, pos, dots) || pos >= scan->limit)
			return;
	}
	/* The last word overlaps the one before it, and so stays inside the text. */
	look_up(scan, pos, dots_in(text + last) >> BITS_PER_BYTE * (pos - last));
}
