// SPDX-License-Identifier: GPL-2.0
/* What textsearch's users rely on, case by case, with the faults that bm has had. */
#include <linux/string.h>

#include "engine.h"
#include "platform.h"

static struct ts_config *prepare_string(struct kunit *test, const char *pattern, int flags)
{
	return prepare(test, pattern, strlen(pattern), flags);
}

/* As it is, and then with enough text behind it for every kind of scan. */
static void expect_first(struct kunit *test, const char *pattern, int flags, const char *text,
			 unsigned int expected)
{
	struct ts_config *conf = prepare_string(test, pattern, flags);
	char padded[160] = {};

	memcpy(padded, text, strlen(text));
	KUNIT_EXPECT_EQ(test, find_flat(conf, text, strlen(text)), expected);
	KUNIT_EXPECT_EQ(test, find_flat(conf, padded, 40), expected);
	KUNIT_EXPECT_EQ(test, find_flat(conf, padded, sizeof(padded)), expected);
}

static void match_at_offset_0(struct kunit *test)
{
	expect_first(test, "a", 0, "abcdefg", 0);
	expect_first(test, "abc", 0, "abcdefg", 0);
}

static void pattern_overlaps_itself(struct kunit *test)
{
	expect_first(test, "ANPANMAN", 0, "ANPANPANMAN", 3);
}

static void case_is_latin1_folded_once(struct kunit *test)
{
	expect_first(test, "\xffz", TS_IGNORECASE, "Y\xffZ", 1);
	expect_first(test, "caf\xe9", TS_IGNORECASE, ".CAF\xc9", 1);
	expect_first(test, "1\xf7", TS_IGNORECASE, "1\xd7", UINT_MAX);
	expect_first(test, "x\xdf", TS_IGNORECASE, "x\xffx\x9fX\xbf", 4);
	expect_first(test, "x\xff", TS_IGNORECASE, "x\xdfx\xbf", UINT_MAX);
	expect_first(test, "abc", 0, "ABC", UINT_MAX);
}

static void expect_across(struct kunit *test, const char *pattern, unsigned int at,
			  unsigned int block_end)
{
	u8 *text = test_buffer(test, 2000);

	memcpy(text + at, pattern, strlen(pattern));
	KUNIT_EXPECT_EQ(test, find_flat(prepare_string(test, pattern, 0), text, 2000), at);
	check_blocks(test, text, 2000, block_end, 0);
}

static void match_across_blocks(struct kunit *test)
{
	expect_across(test, "foo bar baz", 1495, 1500);
}

static void match_starts_a_later_block(struct kunit *test)
{
	expect_across(test, "GET /index", 52, 52);
}

static void expect_all(struct kunit *test, const char *pattern, int flags, const char *text,
		       const unsigned int *expected)
{
	struct ts_config *conf = prepare_string(test, pattern, flags);
	struct ts_state state;

	KUNIT_EXPECT_EQ(test, textsearch_find_continuous(conf, &state, text, strlen(text)),
			*expected);
	while (*expected++ != UINT_MAX)
		KUNIT_EXPECT_EQ(test, textsearch_next(conf, &state), *expected);
	KUNIT_EXPECT_EQ(test, textsearch_next(conf, &state), UINT_MAX);
}

static void next_resumes_after_the_match(struct kunit *test)
{
	expect_all(test, "AB", 0, "xxABxxABxx", (const unsigned int[]){ 2, 6, UINT_MAX });
	expect_all(test, "aa", 0, "aaaa", (const unsigned int[]){ 0, 2, UINT_MAX });
}

static void overlap_gives_every_occurrence(struct kunit *test)
{
	expect_all(test, "aa", STRMATCH_OVERLAP, "aaaa",
		   (const unsigned int[]){ 0, 1, 2, UINT_MAX });
	expect_all(test, "ana", STRMATCH_OVERLAP | TS_IGNORECASE, "bANanA",
		   (const unsigned int[]){ 1, 3, UINT_MAX });
}

static void lengths_beyond_the_limits(struct kunit *test)
{
	const struct engine *e = engine_of(test);
	const struct ts_ops *ops = prepare_string(test, "a", 0)->ops;

	/* Through init(), since the core refuses an empty pattern by itself. */
	KUNIT_EXPECT_EQ(test, PTR_ERR(ops->init("", 0, GFP_KERNEL, 0)), -EINVAL);
	KUNIT_EXPECT_EQ(test, PTR_ERR(ops->init("", e->max_len + 1, GFP_KERNEL, 0)), -E2BIG);
	KUNIT_EXPECT_EQ(test, PTR_ERR(ops->init("", UINT_MAX, GFP_KERNEL, 0)), -E2BIG);
}

static void longest_patterns(struct kunit *test)
{
	const unsigned int max_len = engine_of(test)->max_len, text_len = 2 * max_len + 10;
	const unsigned int lens[] = { 255, min(max_len, 256U), max_len };
	u8 *text = test_buffer(test, text_len);
	unsigned int i;

	for (i = 0; i < text_len; i++)
		text[i] = random_below(test, 256);
	for (i = 0; i < ARRAY_SIZE(lens); i++) {
		prepare(test, text + max_len, lens[i], i % 2 ? 0 : TS_IGNORECASE);
		KUNIT_EXPECT_EQ(test, find_flat(rig_of(test)->conf, text, text_len), max_len);
		check_blocks(test, text, text_len, 1448, 8);
	}
}

/* fast searches a large buffer in pieces. */
static void match_anywhere_in_a_large_buffer(struct kunit *test)
{
	static const char pattern[] = "a needle of more than sixteen bytes";
	const unsigned int len = strlen(pattern), size = 2 * SZ_64K + 100;
	struct ts_config *conf = prepare_string(test, pattern, 0);
	const unsigned int places[] = { SZ_64K - len, SZ_64K - 1, SZ_64K, SZ_64K + 1, size - len };
	u8 *text = test_buffer(test, size);
	unsigned int i;

	KUNIT_EXPECT_EQ(test, find_flat(conf, text, size), UINT_MAX);
	for (i = 0; i < ARRAY_SIZE(places); i++) {
		memcpy(text + places[i], pattern, len);
		KUNIT_EXPECT_EQ(test, find_flat(conf, text, size), places[i]);
		memset(text + places[i], 0, len);
	}
}

/* fast aligns its loads after a first step of 64 windows. */
static void match_at_any_alignment(struct kunit *test)
{
	struct ts_config *conf = prepare_string(test, "needle", 0);
	u8 *buffer = test_buffer(test, 512), *text;
	unsigned int place;

	for (text = buffer; text < buffer + 64; text++) {
		for (place = 63; place <= 65; place++) {
			memcpy(text + place, "needle", 6);
			KUNIT_ASSERT_EQ(test, find_flat(conf, text, 512 - 64), place);
			memset(text + place, 0, 6);
		}
	}
}

static void get_pattern_rebuilds_the_matcher(struct kunit *test)
{
	static const char pattern[] = "a\xff\xdfZ";
	struct ts_config *conf = prepare_string(test, pattern, TS_IGNORECASE);

	KUNIT_EXPECT_EQ(test, textsearch_get_pattern_len(conf), 4);
	KUNIT_EXPECT_MEMEQ(test, textsearch_get_pattern(conf), pattern, 4);
	KUNIT_EXPECT_EQ(test, conf->flags, TS_IGNORECASE);
}

static void fail_each_allocation(struct kunit *test, const u8 *pattern, unsigned int len)
{
	unsigned int nth, refusals = 0;
	struct ts_config *conf;
	bool struck;

	for (nth = 1, struck = true; struck; nth++) {
		ALLOCATIONS_UNTIL_FAILURE = nth;
		conf = textsearch_prepare(engine_of(test)->backend, pattern, len,
					  GFP_ATOMIC | __GFP_NOWARN, TS_IGNORECASE);
		struck = !ALLOCATIONS_UNTIL_FAILURE;
		ALLOCATIONS_UNTIL_FAILURE = 0;

		if (IS_ERR(conf)) {
			KUNIT_EXPECT_EQ(test, PTR_ERR(conf), -ENOMEM);
			KUNIT_EXPECT_TRUE(test, struck);
			refusals++;
		} else {
			KUNIT_EXPECT_EQ(test, find_flat(conf, pattern, len), 0);
			textsearch_destroy(conf);
		}
	}
	KUNIT_EXPECT_GT(test, refusals, 0);
}

/* A leak shows in the runner's accounts, or to kmemleak. */
static void every_allocation_fails_once(struct kunit *test)
{
	u8 *pattern = test_buffer(test, 300);

	fail_each_allocation(test, "abracadabra", 11);
	fail_each_allocation(test, pattern, min(engine_of(test)->max_len, 300U));
}

static void nothing_outside_the_text_is_read(struct kunit *test)
{
	static const u8 lens[] = { 1, 2, 3, 4, 7, 8, 9, 10, 16, 17, 33, 64, 129, 255 };
	u8 *pattern = test_buffer(test, 255), *page = guarded_buffer(test);
	unsigned int i, m, n;

	memset(page, 'a', GUARDED_SIZE);

	/* Patterns that match nowhere, nearly everywhere, and only at the very end. */
	page[GUARDED_SIZE - 1] = 'b';
	for (i = 0; i < 3 * ARRAY_SIZE(lens); i++) {
		m = lens[i / 3];
		memset(pattern, i % 3 ? 'a' : 'x', m);
		pattern[i % 3 == 1 ? m / 2 : m - 1] = 'b';
		prepare(test, pattern, m, i % 2 ? TS_IGNORECASE : 0);
		for (n = 0; n < m + 200; n += n < m - 1 ? BY_SPEED(7, 1) : 1) {
			check_blocks(test, page, n, 0, 0);
			check_blocks(test, page + GUARDED_SIZE - n, n, 0, 0);
		}
	}
}

static struct kunit_case contract_cases[] = {
	ENGINE_CASE(match_at_offset_0),
	ENGINE_CASE(pattern_overlaps_itself),
	ENGINE_CASE(case_is_latin1_folded_once),
	ENGINE_CASE(match_across_blocks),
	ENGINE_CASE(match_starts_a_later_block),
	ENGINE_CASE(next_resumes_after_the_match),
	ENGINE_CASE(overlap_gives_every_occurrence),
	ENGINE_CASE(lengths_beyond_the_limits),
	ENGINE_CASE(longest_patterns),
	ENGINE_CASE(match_anywhere_in_a_large_buffer),
	ENGINE_CASE(match_at_any_alignment),
	ENGINE_CASE(get_pattern_rebuilds_the_matcher),
	ENGINE_CASE(every_allocation_fails_once),
	ENGINE_CASE(nothing_outside_the_text_is_read),
	{}
};

static struct kunit_suite contract_suite = ENGINE_SUITE("strmatch-contract", contract_cases);
kunit_test_suite(contract_suite);
