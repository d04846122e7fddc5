// SPDX-License-Identifier: GPL-2.0
/* Each algorithm is the one that it is named for: its own tables, and its own bounds. */
#include <linux/string.h>

#include "algos/fast/fast.h"
#include "algos/rc.h"
#include "algos/rf.h"
#include "algos/simd/path.h"
#include "engine.h"
#include "kernel/stream.h"

static const char gcag[] = "GCAGAGAG", dna[] = "GCATCGCAGAGAGTATACAGTACG";

static void *matcher_of(struct kunit *test, const char *backend, const void *pattern,
			unsigned int len)
{
	return sm_conf_matcher(prepare_with(test, backend, pattern, len, 0));
}

/* The comparisons of scan() alone, without the look at the block's end. */
static unsigned long comparisons(struct kunit *test, const struct sm_matcher *m, const void *text,
				 unsigned int len, unsigned int expected)
{
	sm_work.compared = 0;
	KUNIT_EXPECT_EQ(test, m->algo->scan(m, text, len), expected);
	return sm_work.compared;
}

static u8 *run_of_a(struct kunit *test, unsigned int len)
{
	return memset(test_buffer(test, len), 'a', len);
}

static void twoway_cuts(struct kunit *test)
{
	static const struct {
		const char *pattern;
		struct sm_cut cut;
	} cases[] = {
		{ gcag, { .critical_pos = 2, .shift = 7, .memory = 0 } },
		{ "aaaa", { .critical_pos = 0, .shift = 1, .memory = 3 } },
		{ "abaabaa", { .critical_pos = 2, .shift = 3, .memory = 4 } },
		{ "aaab", { .critical_pos = 3, .shift = 4, .memory = 0 } },
		{ "baaaa", { .critical_pos = 1, .shift = 5, .memory = 0 } },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *pattern = cases[i].pattern;
		struct sm_twoway *tw = matcher_of(test, "twoway", pattern, strlen(pattern));

		KUNIT_EXPECT_MEMEQ(test, &tw->cut, &cases[i].cut, sizeof(tw->cut));
	}
}

/* Eight for the first window; the next, a period on, has only two new bytes. */
static void twoway_remembers_the_period(struct kunit *test)
{
	const struct sm_matcher *m = matcher_of(test, "twoway", "abababab", 8);

	KUNIT_EXPECT_EQ(test, comparisons(test, m, "xbabababab", 10, 2), 8 + 2);
}

/* Periodic patterns and texts over two letters, each with a rare flaw. */
static void expect_at_most_2n(struct kunit *test, const char *backend, bool less_m)
{
	enum { N = 600 };
	u8 *text = test_buffer(test, N), pattern[64];
	unsigned int round, period, m, i;

	for (round = 0; round < 500; round++) {
		const struct sm_matcher *matcher;

		period = 1 + random_below(test, 8);
		m = 1 + random_below(test, sizeof(pattern));
		for (i = 0; i < N; i++)
			text[i] = i < period ? 'a' + random_below(test, 2) : text[i - period];
		memcpy(pattern, text, m);
		if (round % 2)
			pattern[random_below(test, m)] ^= 'a' ^ 'b';
		else
			for (i = m - 1; i < N; i += m)
				text[i] ^= 'a' ^ 'b';

		matcher = matcher_of(test, backend, pattern, m);
		check_blocks(test, text, N, 0, 0);
		i = naive_find(&rig_of(test)->search, 0);
		KUNIT_ASSERT_LE(test, comparisons(test, matcher, text, N, i), 2 * N - less_m * m);
	}
}

static void twoway_compares_at_most_2n_less_m(struct kunit *test)
{
	expect_at_most_2n(test, "twoway", true);
}

static void rc_compares_at_most_2n(struct kunit *test)
{
	expect_at_most_2n(test, "rc", false);
}

static void rc_order_and_shifts(struct kunit *test)
{
	static const struct sm_rc_step steps[] = {
		{ 7, 0 }, { 3, 2 }, { 5, 4 }, { 0, 7 }, { 1, 7 }, { 2, 7 }, { 4, 7 }, { 6, 7 },
	};
	static const u8 shifts_on_a[] = { 8, 5, 5, 3, 3, 3, 1, 1 };
	struct sm_rc *rc = matcher_of(test, "rc", gcag, 8);

	KUNIT_EXPECT_MEMEQ(test, rc->steps, steps, sizeof(steps));
	KUNIT_EXPECT_MEMEQ(test, rc->last_byte_shift + rc->class['A'] * 8, shifts_on_a, 8);
}

/* The whole text: up to the match at 5, and on from a period further. */
static void rc_example_comparisons(struct kunit *test)
{
	const struct sm_matcher *m = matcher_of(test, "rc", gcag, 8);

	KUNIT_EXPECT_EQ(test, comparisons(test, m, dna, 24, 5) +
			      comparisons(test, m, dna + 12, 12, SM_NONE), 16);
}

static void rc_is_not_quadratic(struct kunit *test)
{
	u8 *pattern = run_of_a(test, 128), *text = run_of_a(test, 1500);
	unsigned int i;

	for (i = 0; i < 128; i += 2)
		pattern[i] = 'b';
	KUNIT_EXPECT_EQ(test, comparisons(test, matcher_of(test, "rc", pattern, 128), text, 1500,
					  SM_NONE), 1374);
}

static void rc_reports_nothing_beyond_the_text(struct kunit *test)
{
	const struct sm_matcher *m = matcher_of(test, "rc", "abc", 3);

	KUNIT_EXPECT_EQ(test, m->algo->scan(m, "xxxxxxabc", 8), SM_NONE);
}

static unsigned int rf_read_backwards(const struct sm_rf *rf, const char *bytes, unsigned int len)
{
	unsigned int state = 0;

	do {
		state = rf->next[rf->class[(u8)bytes[--len]] * rf->states + state];
	} while (state && len);
	return state;
}

static void rf_knows_factors_and_prefixes(struct kunit *test)
{
	struct sm_rf *rf = matcher_of(test, "rf", gcag, 8);
	unsigned int start, len;

	for (start = 0; start < 24; start++) {
		for (len = 1; len <= 8 && start + len <= 24; len++) {
			unsigned int state = rf_read_backwards(rf, dna + start, len), at;
			bool factor = false;

			for (at = 0; at + len <= 8; at++)
				factor |= !memcmp(gcag + at, dna + start, len);
			KUNIT_EXPECT_EQ(test, !!state, factor);
			KUNIT_EXPECT_EQ(test, rf->terminal[state], !memcmp(gcag, dna + start, len));
		}
	}

	/* The first window is read as far as "CGCA", and moves to "GCA": the match. */
	KUNIT_EXPECT_EQ(test, comparisons(test, &rf->m, dna, 24, 5), 4 + 8);
}

static void rf_hands_its_worst_case_to_twoway(struct kunit *test)
{
	u8 *pattern = run_of_a(test, 128), *text = run_of_a(test, 1500);

	pattern[127] = 'b';
	KUNIT_EXPECT_LE(test, comparisons(test, matcher_of(test, "rf", pattern, 128), text, 1500,
					  SM_NONE), 2 * 1500);
}

/* The reverse of this pattern, "abb...b", has the most states that its length allows. */
static void rf_states_fit_a_byte(struct kunit *test)
{
	u8 *pattern = memset(test_buffer(test, 128), 'b', 128);
	struct sm_rf *rf;

	pattern[127] = 'a';
	rf = matcher_of(test, "rf", pattern, 128);
	KUNIT_EXPECT_EQ(test, rf->states, 255);
	KUNIT_EXPECT_EQ(test, rf->m.algo->scan(&rf->m, pattern, 128), 0);
}

static void fast_probes_rare_bytes(struct kunit *test)
{
	struct sm_fast *f = matcher_of(test, "fast", "\0\0\0\0\x9c\0\0 e\x9d\0\x9e", 12);

	KUNIT_EXPECT_MEMEQ(test, f->probe_pos, "\x04\x09\x0b", SM_PROBES);
}

static void fast_path_names(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, sm_path_select("scalar\n"), 0);
	KUNIT_EXPECT_EQ(test, sm_path_select("mmx"), -EINVAL);
	KUNIT_EXPECT_EQ(test, sm_path_select(sm_path_works(SM_PATH_NEON) ? "avx2" : "neon"),
			-ENODEV);
	KUNIT_EXPECT_STREQ(test, sm_path_name(), "scalar");

	KUNIT_EXPECT_EQ(test, sm_path_select(NULL), 0);
	KUNIT_EXPECT_EQ(test, !strcmp(sm_path_name(), "scalar"),
			!sm_path_works(SM_PATH_NEON) && !sm_path_works(SM_PATH_AVX2));
}

static struct kunit_case algorithm_cases[] = {
	KUNIT_CASE(twoway_cuts),
	KUNIT_CASE(twoway_remembers_the_period),
	KUNIT_CASE(twoway_compares_at_most_2n_less_m),
	KUNIT_CASE(rc_order_and_shifts),
	KUNIT_CASE(rc_example_comparisons),
	KUNIT_CASE(rc_compares_at_most_2n),
	KUNIT_CASE(rc_is_not_quadratic),
	KUNIT_CASE(rc_reports_nothing_beyond_the_text),
	KUNIT_CASE(rf_knows_factors_and_prefixes),
	KUNIT_CASE(rf_hands_its_worst_case_to_twoway),
	KUNIT_CASE(rf_states_fit_a_byte),
	KUNIT_CASE(fast_probes_rare_bytes),
	KUNIT_CASE(fast_path_names),
	{}
};

static struct kunit_suite algorithm_suite = ENGINE_SUITE("strmatch-algorithms", algorithm_cases);
kunit_test_suite(algorithm_suite);
