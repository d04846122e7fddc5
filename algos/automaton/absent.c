// SPDX-License-Identifier: GPL-2.0
/*
 * The shortest string that a text lacks: try all strings of one letter in byte
 * order, then those of two, and so on.
 *
 * That is linear.  Each try but the last is a substring, of which a text of n
 * bytes has at most n of any one length, and over two or more letters each
 * round is at least twice as long as the one before.  Nor does it need memory
 * beyond one short path, so the index stays read-only.
 */
#include <linux/string.h>

#include "index.h"

static u32 longest_run(const struct sm_automaton *sa, u8 letter)
{
	u32 state = SM_ROOT, len = 0;

	while ((state = sm_state_next(sa, state, letter)) != SM_NO_EDGE)
		len++;
	return len;
}

/*
 * Turns @digits, all zero at first, like an odometer until they spell a string
 * that does not occur.  Returns false, with @digits zero again, if all occur.
 */
static bool find_absent(const struct sm_automaton *sa, const u8 *letters, u32 letter_count,
			u8 *digits, u32 len)
{
	u32 path[SM_ABSENT_MAX_LEN + 1] = { SM_ROOT };
	u32 depth = 0;

	for (;;) {
		for (; depth < len; depth++) {
			path[depth + 1] = sm_state_next(sa, path[depth], letters[digits[depth]]);
			if (path[depth + 1] == SM_NO_EDGE)
				return true;
		}
		while (digits[--depth] == letter_count - 1) {
			digits[depth] = 0;
			if (!depth)
				return false;
		}
		digits[depth]++;
	}
}

/* @letters rise strictly.  Returns the string's length, and writes it to @buf if it fits. */
u32 sm_index_absent(const struct sm_index *index, const u8 *letters, u32 letter_count,
		    u8 *buf, size_t size)
{
	u8 digits[SM_ABSENT_MAX_LEN] = {};
	u32 len = 1, i;

	if (letter_count == 1) {
		len += longest_run(&index->sa, letters[0]);
		if (len <= size)
			memset(buf, letters[0], len);
		return len;
	}

	while (!find_absent(&index->sa, letters, letter_count, digits, len))
		len++;
	for (i = 0; i < len && len <= size; i++)
		buf[i] = letters[digits[i]];
	return len;
}
