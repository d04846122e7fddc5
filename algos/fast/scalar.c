// SPDX-License-Identifier: GPL-2.0
/*
 * fast's filter without vector registers.
 *
 * A skip loop passes over text that cannot match: by grams for a long pattern,
 * by two probes for a short one. Where it stops, a few words of windows get
 * all the probes and the ends.
 */
#include <linux/minmax.h>

#include "algos/word.h"
#include "fast.h"

/* The windows checked at a stop: enough for either loop to have passed its cause. */
#define CHECKED		SM_MAX_STRIDE

static __always_inline unsigned long probe_word(const struct sm_fast *f, unsigned int probe,
						const u8 *window, bool icase)
{
	struct sm_probe test = f->probes[probe];

	if (!icase)
		test.mask = ~0UL;
	return sm_probe_word(test, window + f->probe_pos[probe]);
}

/* A zero byte for each of a word of windows that passes the first two probes. */
static __always_inline unsigned long differs(const struct sm_fast *f, const u8 *window, bool icase)
{
	return probe_word(f, 0, window, icase) | probe_word(f, 1, window, icase);
}

static __always_inline bool either_passes(const struct sm_fast *f, const u8 *window,
					  const u8 *other, bool icase)
{
	return sm_zero_bytes(differs(f, window, icase)) | sm_zero_bytes(differs(f, other, icase));
}

/* The last word overlaps the one before it, and so stays inside the text. */
static __always_inline size_t skip_by_probes(const struct sm_fast *f, const u8 *text, size_t pos,
					     size_t windows, bool icase)
{
	const size_t last = windows - SM_WORD;

	for (; pos + SM_WORD < last; pos += 2 * SM_WORD)
		if (unlikely(either_passes(f, text + pos, text + pos + SM_WORD, icase)))
			return pos;
	return unlikely(either_passes(f, text + min(pos, last), text + last, icase)) ? pos : windows;
}

static __always_inline size_t skip_by_words(const struct sm_fast *f, const u8 *text, size_t pos,
					    size_t windows)
{
	if (unlikely(windows < SM_WORD))
		return pos;
	if (f->m.icase)
		return skip_by_probes(f, text, pos, windows, true);
	return skip_by_probes(f, text, pos, windows, false);
}

/* The first window from @pos on that needs a check, or at least @windows. */
static __always_inline size_t skip(const struct sm_fast *f, const u8 *text, size_t pos,
				   size_t windows)
{
	if (f->stride)
		return sm_skip_by_grams(f, text, pos, windows);
	return skip_by_words(f, text, pos, windows);
}

static unsigned int check_bytes(const struct sm_fast *f, const u8 *text, size_t windows)
{
	size_t pos, probe;

	for (pos = 0; pos < windows; pos++) {
		u8 wrong = 0;

		sm_count_filtered(SM_PROBES);
		for (probe = 0; probe < SM_PROBES; probe++)
			wrong |= (text[pos + f->probe_pos[probe]] & f->probes[probe].mask) ^
				 f->probes[probe].value;
		if (!wrong && sm_ends_match(f, text + pos))
			return pos;
	}
	return SM_NONE;
}

static __always_inline unsigned int check_word(const struct sm_fast *f, const u8 *text, size_t pos)
{
	unsigned long marks = sm_only_zero_bytes(differs(f, text + pos, true) |
						 probe_word(f, 2, text + pos, true));

	for (; unlikely(marks); marks &= marks - 1)
		if (sm_ends_match(f, text + pos + sm_first_mark(marks)))
			return pos + sm_first_mark(marks);
	return SM_NONE;
}

noinline unsigned int sm_scalar_filter_from(const struct sm_fast *f, const u8 *text, size_t pos,
					    size_t windows)
{
	unsigned int at;
	size_t end;

	if (windows < SM_WORD)
		return check_bytes(f, text, windows);
	do {
		for (end = min(pos + CHECKED, windows); pos < end; pos += SM_WORD) {
			at = check_word(f, text, min(pos, windows - SM_WORD));
			if (at != SM_NONE)
				return at;
		}
	} while (pos < windows && (pos = skip(f, text, pos, windows)) < windows);
	return SM_NONE;
}

/* In most texts the skip loop never stops, and this needs little of a stack frame. */
unsigned int sm_filter_by_probes(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	size_t pos = skip_by_words(f, text, 0, windows);

	return likely(pos >= windows) ? SM_NONE : sm_scalar_filter_from(f, text, pos, windows);
}
