// SPDX-License-Identifier: GPL-2.0
/* Linear time, counted: the bytes that a search looks at, on texts made to hurt. */
#include <linux/string.h>

#include "algos/matcher.h"
#include "engine.h"
#include "platform.h"

/*
 * For each byte of text. A comparison is one byte against one of the pattern.
 * A filter reads whole words and vectors, and each of their bytes counts: at
 * worst fast reads all its probes twice, and 16 bytes of ends, for a window.
 */
#define MAX_COMPARED	6
#define MAX_FILTERED	32

/* After a match the vector filter starts again, and loads up to 16 times 64 bytes to get going. */
#define MAX_RESTART	(16 * 64)

#define SHORT_TEXT	1500
#define LONG_TEXT	(10 * SHORT_TEXT)

static void repeat(u8 *to, unsigned int len, const char *unit)
{
	unsigned int i, unit_len = strlen(unit);

	for (i = 0; i < len; i++)
		to[i] = unit[i % unit_len];
}

/* Each Fibonacci word is the one before, followed by the one before that. */
static void fibonacci(u8 *to, unsigned int len)
{
	unsigned int done = 2, before = 1;

	repeat(to, 2, "ab");
	while (done < len) {
		unsigned int more = min(before, len - done);

		memcpy(to + done, to, more);
		before = done;
		done += more;
	}
}

static void expect_linear(struct kunit *test, const u8 *text, unsigned int len, unsigned int block)
{
	unsigned long matches;

	sm_work = (struct sm_work){};
	matches = check_blocks(test, text, len, block, block);
	KUNIT_ASSERT_GT(test, sm_work.compared + sm_work.filtered, 0);
	KUNIT_ASSERT_TRUE_MSG(test, sm_work.compared <= MAX_COMPARED * len &&
			      sm_work.filtered <= MAX_FILTERED * len + MAX_RESTART * matches,
			      "%lu compared and %lu filtered: %u bytes in %u, blocks of %u",
			      sm_work.compared, sm_work.filtered,
			      rig_of(test)->search.pattern_len, len, block);
}

/* Patterns are the start of @source, each with one byte changed, or none. */
static void expect_linear_family(struct kunit *test, const u8 *source, const u8 *text)
{
	static const u8 lens[] = { 2, 255, 17, 3, 4, 5, 8, 13, 16, 32, 64, 128, 129 };
	unsigned int i, flaw;
	u8 pattern[255];

	for (i = 0; i < BY_SPEED(3, ARRAY_SIZE(lens)); i++) {
		unsigned int m = lens[i];

		for (flaw = 0; flaw <= 3; flaw++) {
			memcpy(pattern, source, m);
			if (flaw < 3)
				pattern[flaw * (m - 1) / 2] ^= 'a' ^ 'b';
			prepare(test, pattern, m, STRMATCH_OVERLAP | (i % 2 ? TS_IGNORECASE : 0));

			expect_linear(test, text, SHORT_TEXT, 0);
			expect_linear(test, text, SHORT_TEXT, 1);
			expect_linear(test, text, SHORT_TEXT, 8);
			expect_linear(test, text, SHORT_TEXT, max(m, 17U));
			expect_linear(test, text, SHORT_TEXT, m + 64);
			expect_linear(test, text, LONG_TEXT, 0);
			expect_linear(test, text, LONG_TEXT, 8);
		}
	}
}

static void periodic_near_misses(struct kunit *test)
{
	static const char *const units[] = { "a", "ab", "aab", "abcd" };
	u8 *source = test_buffer(test, 255), *text = test_buffer(test, LONG_TEXT);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(units); i++) {
		repeat(source, 255, units[i]);
		repeat(text, LONG_TEXT, units[i]);
		expect_linear_family(test, source, text);
	}

	/* The case that makes a careless Reverse Colussi quadratic. */
	repeat(source, 255, "ba");
	repeat(text, LONG_TEXT, "a");
	expect_linear_family(test, source, text);
}

static void fibonacci_words(struct kunit *test)
{
	u8 *text = test_buffer(test, LONG_TEXT);

	fibonacci(text, LONG_TEXT);
	expect_linear_family(test, text, text);
}

/* A filter that masks the case bits takes 0xFF for 0xDF, in every window. */
static void text_passes_the_filter_everywhere(struct kunit *test)
{
	u8 *pattern = test_buffer(test, 255), *text = test_buffer(test, LONG_TEXT);
	unsigned int m;

	memset(text, 0xff, LONG_TEXT);
	for (m = 2; m <= 255; m += BY_SPEED(23, 1)) {
		memset(pattern, 0xff, m);
		pattern[m / 2] = 0xdf;
		prepare(test, pattern, m, TS_IGNORECASE);
		expect_linear(test, text, SHORT_TEXT, 0);
		expect_linear(test, text, SHORT_TEXT, 1);
		expect_linear(test, text, SHORT_TEXT, 8);
		expect_linear(test, text, LONG_TEXT, 0);
	}
}

static struct kunit_case linear_cases[] = {
	ENGINE_CASE(periodic_near_misses),
	ENGINE_CASE(fibonacci_words),
	ENGINE_CASE(text_passes_the_filter_everywhere),
	{}
};

static struct kunit_suite linear_suite = ENGINE_SUITE("strmatch-linear", linear_cases);
kunit_test_suite(linear_suite);
