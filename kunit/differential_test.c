// SPDX-License-Identifier: GPL-2.0
/* Every backend against the naive search, on exhaustive and on seeded input. */
#include <linux/ctype.h>
#include <linux/string.h>

#include "engine.h"
#include "platform.h"

#define MAX_TEXT	1500

/* Steps through all words over the first @letters letters, the shorter first. */
static unsigned int next_word(u8 *word, unsigned int len, unsigned int letters)
{
	unsigned int i;

	for (i = 0; i < len; i++) {
		if (++word[i] < 'a' + letters)
			return len;
		word[i] = 'a';
	}
	word[len] = 'a';
	return len + 1;
}

/*
 * A short text alone is only followed a byte at a time. So each is also set
 * before padding, behind enough for a vector, and across a seam.
 */
static void all_small_cases(struct kunit *test, unsigned int letters, unsigned int max_pattern,
			    unsigned int max_text)
{
	enum { PAD = 72, SCANNED = 20 };
	u8 pattern[16], padded[PAD + 16 + SCANNED], *text = padded + PAD;
	unsigned int m = 0, n;

	while ((m = next_word(pattern, m, letters)) <= max_pattern) {
		prepare(test, pattern, m, STRMATCH_OVERLAP);
		memset(padded, '.', sizeof(padded));
		for (n = 0; n <= max_text; n = next_word(text, n, letters)) {
			check_blocks(test, text, n, 0, 0);
			check_blocks(test, text, n + SCANNED, 0, 0);
			check_blocks(test, padded, PAD + n, 0, 0);
			check_blocks(test, text - SCANNED, n + 2 * SCANNED, SCANNED + n / 2, 0);
		}
	}
}

static void all_over_two_letters(struct kunit *test)
{
	all_small_cases(test, 2, BY_SPEED(4, 6), BY_SPEED(6, 9));
}

static void all_over_three_letters(struct kunit *test)
{
	all_small_cases(test, 3, BY_SPEED(3, 4), BY_SPEED(4, 6));
}

/* Bytes that differ only in the case bits, whether or not they are cases of a letter. */
static const u8 awkward[] = { 0xdf, 0xbf, 0xff, 0x9f, 'a', 'A', 0, ' ', '@', '`', 0xf7, 0xd7 };

/* An @alphabet is that many letters, or the awkward bytes for 0, or all bytes for 256. */
static u8 random_byte(struct kunit *test, unsigned int alphabet)
{
	if (!alphabet)
		return awkward[random_below(test, ARRAY_SIZE(awkward))];
	return 'a' + random_below(test, alphabet);
}

static unsigned int random_pattern(struct kunit *test, u8 *pattern, unsigned int alphabet,
				   bool periodic)
{
	unsigned int len = 1 + random_below(test, 255 >> random_below(test, 5));
	unsigned int period = periodic ? 1 + random_below(test, 1 + random_below(test, len)) : len;
	unsigned int i;

	for (i = 0; i < len; i++)
		pattern[i] = i < period ? random_byte(test, alphabet) : pattern[i - period];
	if (periodic && random_below(test, 2))
		pattern[random_below(test, len)] = random_byte(test, alphabet);
	return len;
}

/* Noise and pieces of the pattern: whole, cut short, in the other case, or with a flaw. */
static unsigned int random_text(struct kunit *test, u8 *text, unsigned int alphabet)
{
	const struct search *s = &rig_of(test)->search;
	unsigned int len = random_below(test, MAX_TEXT >> random_below(test, 4)), n = 0;

	while (n < len) {
		unsigned int kind = random_below(test, 8), m = s->pattern_len, i;
		unsigned int from = kind == 0 ? random_below(test, m) : 0;
		unsigned int to = kind == 1 ? random_below(test, m) : m;
		unsigned int flaw = kind == 2 || kind == 3 ? random_below(test, m) : m;
		unsigned int noise = kind > 5 ? random_below(test, 100) : 0;

		for (i = from; i < to && n < len; i++, n++) {
			text[n] = s->pattern[i];
			if (i == flaw)
				text[n] = kind == 2 ? text[n] ^ 0x20 : random_byte(test, alphabet);
			else if (s->flags & TS_IGNORECASE && random_below(test, 2))
				text[n] = toupper(text[n]) == 0xdf ? text[n] : toupper(text[n]);
		}
		for (; noise && n < len; noise--)
			text[n++] = random_byte(test, alphabet);
	}
	return len;
}

static void seeded_cases(struct kunit *test, bool periodic)
{
	static const unsigned int alphabets[] = { 0, 2, 3, 4, 26, 256 };
	u8 *pattern = test_buffer(test, 255), *text = test_buffer(test, MAX_TEXT);
	struct search *s = &rig_of(test)->search;
	unsigned int round, i, blocks[4];

	for (round = BY_SPEED(200, 4000); round; round--) {
		unsigned int alphabet = alphabets[round % ARRAY_SIZE(alphabets)];
		unsigned int len = random_pattern(test, pattern, alphabet, periodic);
		int flags = (random_below(test, 2) ? TS_IGNORECASE : 0) |
			    (random_below(test, 2) ? STRMATCH_OVERLAP : 0);

		prepare(test, pattern, len, flags);
		check_blocks(test, text, random_text(test, text, alphabet), 0, 0);

		for (i = 0; i < ARRAY_SIZE(blocks); i++)
			blocks[i] = 1 + random_below(test, 512 >> random_below(test, 8));
		s->blocks = blocks;
		s->block_count = ARRAY_SIZE(blocks);
		s->isolate = true;
		check_search(test);
	}
}

static void seeded_random(struct kunit *test)
{
	seeded_cases(test, false);
}

static void seeded_periodic(struct kunit *test)
{
	seeded_cases(test, true);
}

/* Each length has its own tables and strides, and each place its own lane. */
static void every_length_at_every_place(struct kunit *test)
{
	u8 *pattern = test_buffer(test, 255), *text = test_buffer(test, 255 + 140);
	unsigned int m, at;

	for (m = 0; m < 255; m++)
		pattern[m] = 1 + m * 7 % 255;
	for (m = 1; m <= 255; m += m < 34 ? 1 : BY_SPEED(17, 1)) {
		prepare(test, pattern, m, 0);
		for (at = 0; at <= 140; at++) {
			memcpy(text + at, pattern, m);
			check_blocks(test, text, m + 140, 0, 0);
			check_blocks(test, text, m + 140, 70 + m / 2, 0);
			memset(text + at, 0, m);
		}
	}
}

/* Some of these pass a filter, which looks at few bytes; none may pass the check. */
static void one_wrong_byte_anywhere(struct kunit *test)
{
	static const u8 lens[] = { 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 18, 40, 128, 129, 130, 255 };
	u8 *pattern = test_buffer(test, 255), *text = test_buffer(test, 2 * 255 + 70);
	unsigned int i, m, flaw;

	for (i = 0; i < 255; i++)
		pattern[i] = '!' + random_below(test, 90);
	for (i = 0; i < 2 * ARRAY_SIZE(lens); i++) {
		m = lens[i / 2];
		prepare(test, pattern, m, i % 2 ? TS_IGNORECASE : 0);
		for (flaw = 0; flaw < m; flaw++) {
			memset(text, 0, 2 * m + 70);
			memcpy(text, pattern, m);
			text[flaw] ^= 0x20;
			memcpy(text + m + flaw % 70, pattern, m);
			check_blocks(test, text, 2 * m + 70, 0, 0);
		}
	}
}

/*
 * A run of each byte, in a text that has a run of every byte. The lengths reach
 * each stage of a search. Where there is a kmp, it must give the same answers.
 */
static void all_byte_pairs_under_icase(struct kunit *test)
{
	static const u8 runs[] = { 1, 8, 17 };
	u8 pattern[17], *text = test_buffer(test, 256 * sizeof(pattern));
	unsigned int i, byte, m;

	for (i = 0; i < ARRAY_SIZE(runs); i++) {
		m = runs[i];
		for (byte = 0; byte < 256; byte++)
			memset(text + byte * m, byte, m);
		for (byte = 0; byte < 256; byte++) {
			memset(pattern, byte, m);
			prepare(test, pattern, m, TS_IGNORECASE);
			check_blocks(test, text, 256 * m, 0, 0);
			check_blocks(test, text, 256 * m, byte * m + m / 2, 20);
			if (!HAVE_KMP)
				continue;
			prepare_with(test, "kmp", pattern, m, TS_IGNORECASE | TS_AUTOLOAD);
			check_blocks(test, text, 256 * m, 0, 0);
		}
	}
}

static struct kunit_case differential_cases[] = {
	ENGINE_CASE(all_over_two_letters),
	ENGINE_CASE(all_over_three_letters),
	ENGINE_CASE(seeded_random),
	ENGINE_CASE(seeded_periodic),
	ENGINE_CASE(every_length_at_every_place),
	ENGINE_CASE(one_wrong_byte_anywhere),
	ENGINE_CASE(all_byte_pairs_under_icase),
	{}
};

static struct kunit_suite differential_suite =
	ENGINE_SUITE("strmatch-differential", differential_cases);
kunit_test_suite(differential_suite);
