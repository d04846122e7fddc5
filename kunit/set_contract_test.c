// SPDX-License-Identifier: GPL-2.0
/* What strmatch.h promises of a set, case by case. */
#include <linux/sched/signal.h>
#include <linux/string.h>

#include "set_rig.h"

#define P(text)	{ text, sizeof(text) - 1 }

/* At each distance from the ends of a text, so that every filter and the automaton meet it. */
static void expect_match(struct kunit *test, const char *text, unsigned int pattern,
			 unsigned int start, unsigned int end)
{
	static const u8 margins[] = { 0, 1, 5, 12, 80 };
	u8 *padded = test_buffer(test, 200 + strlen(text));
	unsigned int i, before, len = strlen(text);
	struct strmatch_match match;

	for (i = 0; i < ARRAY_SIZE(margins) * ARRAY_SIZE(margins); i++) {
		before = margins[i / ARRAY_SIZE(margins)];
		memset(padded, ' ', 200 + len);
		memcpy(padded + before, text, len);
		KUNIT_ASSERT_TRUE(test, strmatch_find_any(rig_of(test)->conf, padded, before + len +
							  margins[i % ARRAY_SIZE(margins)], &match));
		KUNIT_ASSERT_EQ(test, match.pattern, pattern);
		KUNIT_ASSERT_EQ(test, match.start, before + start);
		KUNIT_ASSERT_EQ(test, match.end, before + end);
	}
}

static void the_match_that_ends_first(struct kunit *test)
{
	static const struct strmatch_pattern set[] = {
		P("www.example.org/index"), P("example.org"), P("ple.org"), P("example.org"), P("x"),
	};

	prepare_set(test, set, 1, 0);
	expect_match(test, "www.example.org/index", 0, 0, 21);
	prepare_set(test, set, 4, 0);
	expect_match(test, "www.example.org/index", 1, 4, 15);
	expect_match(test, "simple.org", 2, 3, 10);
	prepare_set(test, set, 5, 0);
	expect_match(test, "www.example.org/index", 4, 5, 6);
	expect_match(test, "x", 4, 0, 1);
}

static void next_search_begins_at_the_end(struct kunit *test)
{
	static const struct strmatch_pattern set[] = { P("aa"), P("ab") };
	struct ts_config *conf = prepare_set(test, set, 2, 0);
	struct ts_state state;

	KUNIT_EXPECT_EQ(test, textsearch_get_pattern_len(conf), 0);
	KUNIT_EXPECT_TRUE(test, textsearch_get_pattern(conf));
	KUNIT_EXPECT_EQ(test, textsearch_find_continuous(conf, &state, "aabaaab", 7), 2);
	KUNIT_EXPECT_EQ(test, textsearch_next(conf, &state), 5);
	KUNIT_EXPECT_EQ(test, textsearch_next(conf, &state), 7);
	KUNIT_EXPECT_EQ(test, textsearch_next(conf, &state), UINT_MAX);
}

static void empty_set_matches_nothing(struct kunit *test)
{
	struct ts_config *conf = prepare_set(test, NULL, 0, 0);
	u8 *text = test_buffer(test, 200);
	struct strmatch_match match;
	unsigned int len;

	fill_from(test, text + 100, 100, "a.");
	for (len = 0; len <= 200; len++)
		KUNIT_EXPECT_FALSE(test, strmatch_find_any(conf, text, len, &match));
}

/* Each byte of text against each of a pattern, inside its key. No other byte has a case. */
static void case_is_the_kernels(struct kunit *test)
{
	u8 pattern[] = "12.?4", *text = test_buffer(test, 80);
	const struct strmatch_pattern set[] = { P(pattern) };
	unsigned int ours, theirs, matches = 0;

	memcpy(text + 40, "12.?4", 5);
	for (ours = 0; ours < 256; ours++) {
		pattern[3] = ours;
		prepare_set(test, set, 1, TS_IGNORECASE);
		for (theirs = ours % 32; theirs < 256; theirs += 32) {
			text[43] = theirs;
			matches += check_blocks(test, text, 80, 0, 0);
		}
	}
	/* Each byte with itself, and both ways: 26 letters, 30 of Latin-1, and 0xDF with 0xBF. */
	KUNIT_EXPECT_EQ(test, matches, 256 + 2 * (26 + 30 + 1));
}

static long refusal(const struct strmatch_pattern *set, unsigned int count, int flags)
{
	struct ts_config *conf = strmatch_prepare_any(set, count, GFP_KERNEL, flags);

	if (!IS_ERR(conf))
		textsearch_destroy(conf);
	return PTR_ERR_OR_ZERO(conf);
}

static void beyond_the_limits(struct kunit *test)
{
	const unsigned int count = STRMATCH_SET_MAX_BYTES / MAX_LEN + 1;
	struct strmatch_pattern one = { test_buffer(test, MAX_LEN), MAX_LEN }, *many;
	unsigned int i;

	KUNIT_EXPECT_EQ(test, refusal(&one, 1, TS_AUTOLOAD | STRMATCH_KILLABLE), 0);
	KUNIT_EXPECT_EQ(test, refusal(&one, 1, STRMATCH_OVERLAP), -EINVAL);
	KUNIT_EXPECT_EQ(test, refusal(&one, STRMATCH_SET_MAX_PATTERNS + 1, 0), -E2BIG);

	many = kvcalloc(count, sizeof(*many), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, many);
	for (i = 0; i < count; i++)
		many[i] = one;
	KUNIT_EXPECT_EQ(test, refusal(many, count, 0), -E2BIG);
	kvfree(many);

	one.len = MAX_LEN + 1;
	KUNIT_EXPECT_EQ(test, refusal(&one, 1, 0), -E2BIG);
	one.len = 0;
	KUNIT_EXPECT_EQ(test, refusal(&one, 1, 0), -EINVAL);
}

static struct made_set random_set(struct kunit *test, unsigned int count, unsigned int len)
{
	struct made_set set = empty_set(test, count);

	while (set.count < count)
		fill_from(test, add_pattern(&set, len), len, "abc.");
	return set;
}

/* A leak shows in the runner's accounts, or to kmemleak. */
static void every_allocation_fails_once(struct kunit *test)
{
	struct made_set set = random_set(test, 40, 10);
	struct ts_config *conf;
	unsigned int nth;

	for (nth = 1; ; nth++) {
		ALLOCATIONS_UNTIL_FAILURE = nth;
		conf = strmatch_prepare_any(set.patterns, set.count, GFP_ATOMIC | __GFP_NOWARN, 0);
		if (ALLOCATIONS_UNTIL_FAILURE)
			break;
		/* The kernel may have failed one of its own, for a sanitiser. */
		if (!IS_ERR(conf))
			textsearch_destroy(conf);
		KUNIT_EXPECT_TRUE(test, PTR_ERR(conf) == -ENOMEM || (HAVE_KMP && !IS_ERR(conf)));
	}
	ALLOCATIONS_UNTIL_FAILURE = 0;
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, conf);
	KUNIT_EXPECT_GT(test, nth, 15);
	KUNIT_EXPECT_EQ(test, find_flat(conf, set.room, 10), 10);
	textsearch_destroy(conf);
}

#ifndef __KERNEL__
/* So many patterns that each loop of the build pauses at least once. */
static void every_pause_can_be_killed(struct kunit *test)
{
	struct made_set set = random_set(test, 4500, 8);
	unsigned int nth;
	long err;

	shim_signal_nth = 1;
	KUNIT_EXPECT_EQ(test, refusal(set.patterns, set.count, 0), 0);
	for (nth = 1; ; nth++) {
		shim_signal_nth = nth;
		err = refusal(set.patterns, set.count, STRMATCH_KILLABLE);
		if (shim_signal_nth)
			break;
		KUNIT_ASSERT_EQ(test, err, -EINTR);
	}
	shim_signal_nth = 0;
	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_GT(test, nth, 40);
}

static void tables_may_fail_without_the_oom_killer(struct kunit *test)
{
	static const struct strmatch_pattern set[] = { P("abc") };

	shim_heap.gfp_seen = 0;
	KUNIT_EXPECT_EQ(test, refusal(set, 1, 0), 0);
	KUNIT_EXPECT_TRUE(test, shim_heap.gfp_seen & __GFP_RETRY_MAYFAIL);
}
#endif

/* Sets for each filter. They match nowhere, or only at the very end. */
static void nothing_outside_the_text_is_read(struct kunit *test)
{
	static const struct strmatch_pattern sets[][2] = {
		{ P("a.aa.ab"), P("b.aaa.aa.aa.aa.aa.aa.aa.aa.aa.aa.aa.aa.aa") },
		{ P("b"), P("a.aa.aa.c") },
		{ P(".ab"), P("c.aa") },
		{ P("a.aa.aa.aa.aa.ac"), P("xxxxxxxx") },
	};
	u8 *page = guarded_buffer(test);
	unsigned int i, n;

	for (n = 0; n < GUARDED_SIZE; n++)
		page[GUARDED_SIZE - 1 - n] = n % 3 == 2 ? '.' : 'a';
	page[GUARDED_SIZE - 1] = 'b';
	for (i = 0; i < ARRAY_SIZE(sets); i++) {
		prepare_set(test, sets[i], 2, i % 2 ? TS_IGNORECASE : 0);
		for (n = 0; n < 2130; n += n == 150 ? 1890 : 1) {
			check_blocks(test, page, n, n % 5 ? 0 : 40, 0);
			check_blocks(test, page + GUARDED_SIZE - n, n, n % 5 ? 0 : 40, 0);
		}
	}
}

static struct kunit_case set_contract_cases[] = {
	SET_CASE(the_match_that_ends_first),
	SET_CASE(next_search_begins_at_the_end),
	SET_CASE(empty_set_matches_nothing),
	SET_CASE(case_is_the_kernels),
	SET_CASE(nothing_outside_the_text_is_read),
	KUNIT_CASE(beyond_the_limits),
	KUNIT_CASE(every_allocation_fails_once),
#ifndef __KERNEL__
	KUNIT_CASE(every_pause_can_be_killed),
	KUNIT_CASE(tables_may_fail_without_the_oom_killer),
#endif
	{}
};

static struct kunit_suite set_contract_suite = ENGINE_SUITE("strmatch-set-contract",
							    set_contract_cases);
kunit_test_suite(set_contract_suite);
