// SPDX-License-Identifier: GPL-2.0
/* Linear time for sets, counted as in linear_test.c. */
#include <linux/string.h>

#include "algos/matcher.h"
#include "set_rig.h"

/*
 * For each byte of text. A comparison is of one byte, or a step of the automaton.
 * Filters read a window, a gram and a key for it, and again in a joint.
 */
#define MAX_COMPARED	6
#define MAX_FILTERED	64

/* What the first credit of a search can buy. */
#define HEAD_START	1024

#define LONG_TEXT	15000
#define PATTERNS	200

/* No pattern occurs in @text, so the search goes through all of it. */
static void expect_linear(struct kunit *test, const struct made_set *set, const u8 *text)
{
	static const u16 blocks[] = { 0, 1, 8, 12, 70, 255, 560, 1448 };
	unsigned int i, len;

	prepare_set(test, set->patterns, set->count, 0);
	rig_of(test)->search.set_count = 0;	/* spares the naive search */
	for (i = 0; i < 2 * ARRAY_SIZE(blocks); i++) {
		len = i % 2 ? LONG_TEXT : LONG_TEXT / 10;
		sm_work = (struct sm_work){};
		check_blocks(test, text, len, blocks[i / 2], blocks[i / 2]);
		KUNIT_ASSERT_GE(test, sm_work.compared + sm_work.filtered, len);
		KUNIT_ASSERT_TRUE_MSG(test, sm_work.compared <= MAX_COMPARED * len + HEAD_START &&
				      sm_work.filtered <= MAX_FILTERED * (len + HEAD_START),
				      "%lu compared and %lu filtered in %u bytes, blocks of %u",
				      sm_work.compared, sm_work.filtered, len, blocks[i / 2]);
	}
}

/* Every key occurs everywhere, and each comparison fails late. */
static void runs_with_one_flaw(struct kunit *test)
{
	static const char *const units[] = { "aaaa", "abab", "a.aa" };
	struct made_set set = empty_set(test, PATTERNS);
	u8 *text = test_buffer(test, LONG_TEXT), *bytes;
	unsigned int i, pos, len;

	for (i = 0; i < 2 * ARRAY_SIZE(units); i++) {
		for (pos = 0; pos < LONG_TEXT; pos++)
			text[pos] = units[i / 2][pos % 4];
		for (set.count = 0; set.count < (i % 2 ? PATTERNS : 1);) {
			len = MAX_LEN - set.count;
			bytes = memcpy(add_pattern(&set, len), text, len);
			bytes[len - 1 - set.count % 3] = 'e';
		}
		expect_linear(test, &set, text);
	}
}

/* The set's own patterns, end to end, each without its last byte. */
static void near_misses(struct kunit *test)
{
	struct made_set set = empty_set(test, PATTERNS);
	u8 *text = test_buffer(test, LONG_TEXT + MAX_LEN), *bytes;
	unsigned int pos, len, longest;

	for (longest = 12; longest <= MAX_LEN; longest = 4 * longest + 12) {
		for (set.count = 0, pos = 0; pos < LONG_TEXT; pos += len) {
			if (set.count < PATTERNS) {
				len = longest - random_below(test, 4);
				bytes = add_pattern(&set, len);
				fill_from(test, bytes, len, "ab");
				bytes[len - 1] = 'e';
			}
			bytes = set.room + random_below(test, set.count) * MAX_LEN;
			len = (u8 *)memchr(bytes, 'e', MAX_LEN) - bytes;
			memcpy(text + pos, bytes, len);
		}
		expect_linear(test, &set, text);
	}
}

/* No key occurs, so only the joints spend credit. */
static void every_seam_needs_a_joint(struct kunit *test)
{
	struct made_set set = empty_set(test, 1);
	u8 *text = test_buffer(test, LONG_TEXT), *bytes = add_pattern(&set, MAX_LEN);

	fill_from(test, bytes, MAX_LEN, "bcd");
	bytes[MAX_LEN / 2] = 'a';
	expect_linear(test, &set, memset(text, 'a', LONG_TEXT));
}

static struct kunit_case set_linear_cases[] = {
	SET_CASE(every_seam_needs_a_joint),
	SET_CASE(runs_with_one_flaw),
	SET_CASE(near_misses),
	{}
};

static struct kunit_suite set_linear_suite = ENGINE_SUITE("strmatch-set-linear", set_linear_cases);
kunit_test_suite(set_linear_suite);
