// SPDX-License-Identifier: GPL-2.0
/* fast's filter without vector registers. */
#include <linux/minmax.h>

#include "fast.h"
#include "word.h"

static __always_inline unsigned long probe_word(const struct sm_fast *f, unsigned int probe,
						const u8 *window, bool icase)
{
	struct sm_probe test = f->probes[probe];

	if (!icase)
		test.mask = ~0UL;
	return sm_probe_word(test, window + f->probe_pos[probe]);
}

/* A word of windows, in which @differs has a zero byte for each that passes two probes. */
static __always_inline unsigned int check_word(const struct sm_fast *f, const u8 *text, size_t pos,
					       unsigned long differs)
{
	unsigned long marks = sm_only_zero_bytes(differs | probe_word(f, 2, text + pos, true));

	for (; marks; marks &= marks - 1)
		if (sm_ends_match(f, text + pos + sm_first_mark(marks)))
			return pos + sm_first_mark(marks);
	return SM_NONE;
}

/* The windows from @pos to just before @end, and the word before @end in any case. */
static __always_inline unsigned int probe_words(const struct sm_fast *f, const u8 *text,
						size_t pos, size_t end, bool icase)
{
	const size_t last = end - SM_WORD;
	unsigned long differs;
	unsigned int at;

	for (; pos < last; pos += SM_WORD) {
		differs = probe_word(f, 0, text + pos, icase) | probe_word(f, 1, text + pos, icase);
		if (unlikely(sm_zero_bytes(differs))) {
			at = check_word(f, text, pos, differs);
			if (at != SM_NONE)
				return at;
		}
	}
	differs = probe_word(f, 0, text + last, icase) | probe_word(f, 1, text + last, icase);
	return unlikely(sm_zero_bytes(differs)) ? check_word(f, text, last, differs) : SM_NONE;
}

static noinline unsigned int probe_range(const struct sm_fast *f, const u8 *text,
					 size_t pos, size_t end)
{
	if (f->m.icase)
		return probe_words(f, text, pos, end, true);
	return probe_words(f, text, pos, end, false);
}

static noinline unsigned int probe_bytes(const struct sm_fast *f, const u8 *text, size_t windows)
{
	size_t pos, probe;

	for (pos = 0; pos < windows; pos++) {
		u8 differs = 0;

		sm_count_filtered(SM_PROBES);
		for (probe = 0; probe < SM_PROBES; probe++)
			differs |= (text[pos + f->probe_pos[probe]] & f->probes[probe].mask) ^
				   f->probes[probe].value;
		if (!differs && sm_ends_match(f, text + pos))
			return pos;
	}
	return SM_NONE;
}

static __always_inline bool gram_is_known(const struct sm_fast *f, const u8 *text)
{
	u32 gram = get_unaligned_le32(text) & f->gram_mask;

	sm_count_filtered(SM_GRAM_LEN);
	return f->grams[sm_gram_slot(gram, f->gram_factor)] == (u16)gram;
}

/*
 * The gram that ends a window also lies in the next stride - 1 windows, each
 * time one byte further from the end. If it is none of the pattern's last
 * stride grams, none of them is a match.
 */
static __always_inline unsigned int skip_by_grams(const struct sm_fast *f, const u8 *text,
						  size_t windows)
{
	const u8 *last_gram = text + f->m.len - SM_GRAM_LEN;
	const size_t stride = f->stride;
	size_t pos = 0, end;
	unsigned int at;

	for (;;) {
		while (likely(!gram_is_known(f, last_gram + pos))) {
			pos += stride;
			if (pos >= windows)
				return SM_NONE;
		}
		end = min(pos + 32, windows);
		at = probe_range(f, text, pos, end);
		if (at != SM_NONE || end == windows)
			return at;
		pos = end;
	}
}

unsigned int sm_filter_scalar(const struct sm_fast *f, const u8 *text, unsigned int windows)
{
	if (unlikely(windows < SM_WORD))
		return probe_bytes(f, text, windows);
	if (f->stride)
		return skip_by_grams(f, text, windows);
	return probe_range(f, text, 0, windows);
}
