// SPDX-License-Identifier: GPL-2.0
/* The text index, through strmatch.h. */
#include "index_rig.h"

static void expect_absent(struct kunit *test, const char *text, const char *alphabet,
			  const char *expected)
{
	struct indexed t = index_text(test, text, strlen(text));
	char got[16] = {};

	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, alphabet, strlen(alphabet), got,
						    sizeof(got) - 1), strlen(expected));
	KUNIT_EXPECT_STREQ(test, got, expected);
}

static int set_bit_of(unsigned int offset, void *bits)
{
	*(unsigned int *)bits += 1U << offset;
	return 0;
}

static void banana(struct kunit *test)
{
	struct indexed t = index_text(test, "banana", 6);
	unsigned int bits = 0;

	KUNIT_EXPECT_EQ(test, strmatch_index_contains(t.index, "ana", 3), 1);
	KUNIT_EXPECT_EQ(test, strmatch_index_first(t.index, "ana", 3), 1);
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, "ana", 3), 2);
	KUNIT_EXPECT_EQ(test, strmatch_index_for_each(t.index, "ana", 3, set_bit_of, &bits), 0);
	KUNIT_EXPECT_EQ(test, bits, 1U << 1 | 1U << 3);

	KUNIT_EXPECT_EQ(test, strmatch_index_contains(t.index, "bananas", 7), 0);
	KUNIT_EXPECT_EQ(test, strmatch_index_first(t.index, "nab", 3), -ENOENT);
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, "ANA", 3), 0);

	expect_absent(test, "banana", "abn", "aa");
	expect_absent(test, "banana", "nnbanb", "aa");
	expect_absent(test, "banana", "bn", "bb");
	expect_absent(test, "banana", "az", "z");
	expect_absent(test, "banana", "n", "nn");
}

static void empty_text(struct kunit *test)
{
	struct indexed t = index_text(test, NULL, 0);
	u8 got = 0xff;

	ASSERT_SOUND(test, check_pattern(&t, (const u8 *)"", 1));
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, NULL, 0, &got, 1), 1);
	KUNIT_EXPECT_EQ(test, got, 0);
	expect_absent(test, "", "z\xe9q", "q");
}

/* Every piece of the text, and each with every letter after it. */
static const char *check_all_pieces(const struct indexed *t, const u8 *alphabet, unsigned int count)
{
	const char *fault = check_absent(t, alphabet, count) ?: check_absent(t, alphabet + 1, 1);
	unsigned int start, len, i;
	u8 piece[16];

	for (start = 0; start < t->len; start++) {
		for (len = 0; start + len <= t->len; len++) {
			memcpy(piece, t->text + start, len);
			for (i = 0; i < count && !fault; i++) {
				piece[len] = alphabet[i];
				fault = check_pattern(t, piece, len + 1);
			}
		}
	}
	return fault;
}

static void all_texts(struct kunit *test, unsigned int letters, unsigned int max_len)
{
	static const u8 alphabet[] = { 0x00, 0xff, 'a' };
	u8 text[16], scratch[16];
	struct indexed t = { .text = text, .scratch = scratch };

	while ((t.len = next_string(text, t.len, alphabet, letters)) <= max_len) {
		struct strmatch_index *index = strmatch_index_build(text, t.len, GFP_KERNEL);
		const char *wrong;

		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, index);
		t.index = index;
		wrong = check_all_pieces(&t, alphabet, letters);
		strmatch_index_free(index);
		ASSERT_SOUND(test, wrong);
		cond_resched();
	}
}

static void all_small_texts(struct kunit *test)
{
	all_texts(test, 2, BY_SPEED(8, 12));
	all_texts(test, 3, BY_SPEED(5, 8));
}

static void check_large(struct kunit *test, const u8 *text, unsigned int len)
{
	static const u8 alphabet[] = { 3, 0, 1, 2 };
	struct indexed t = index_text(test, text, len);
	struct rnd_state random;
	unsigned int i;
	u8 piece[40];

	prandom_seed_state(&random, len);
	for (i = 0; i < BY_SPEED(40, 200); i++) {
		unsigned int size = 1 + i / 2 % (i % 3 ? 6 : sizeof(piece));

		memcpy(piece, text + prandom_u32_state(&random) % (len - size + 1), size);
		if (i % 2)
			piece[size - 1] = text[prandom_u32_state(&random) % len];
		ASSERT_SOUND(test, check_pattern(&t, piece, size));
		cond_resched();
	}
	ASSERT_SOUND(test, check_pattern(&t, text, len));
	ASSERT_SOUND(test, check_absent(&t, NULL, 0));
	for (i = 1; i <= sizeof(alphabet); i++)
		ASSERT_SOUND(test, check_absent(&t, alphabet + sizeof(alphabet) - i, i));
}

/* The alphabets lie on both sides of each size at which a state's edges move. */
static void seeded_large_texts(struct kunit *test)
{
	static const unsigned int letters[] = { 2, 4, 5, 17, 64, 65, 256 };
	unsigned int len = BY_SPEED(5000, 50000), i;

	for (i = 0; i < ARRAY_SIZE(letters); i++)
		check_large(test, random_text(test, len, letters[i]), len);

	/* Long enough for the builder to scout ahead. */
	len = BY_SPEED(70000, 150000);
	check_large(test, random_text(test, len, 70), len);
}

/* The Fibonacci word and the Thue-Morse word: long repeats, and deep chains of links. */
static void repetitive_texts(struct kunit *test)
{
	unsigned int len = BY_SPEED(5000, 50000), from, to;
	u8 *fibonacci = large_buffer(test, len + 1), *morse = large_buffer(test, len);

	for (from = 0, to = 0; to < len; from++) {
		fibonacci[to++] = 0;
		if (!fibonacci[from])
			fibonacci[to++] = 1;
	}
	for (to = 0; to < len; to++)
		morse[to] = hweight32(to) % 2;
	check_large(test, fibonacci, len);
	check_large(test, morse, len);
}

static void a_million_a(struct kunit *test)
{
	enum { LEN = 1000000 };
	u8 *text = memset(large_buffer(test, LEN + 1), 'a', LEN + 1);
	struct indexed t = index_text(test, text, LEN);

	ASSERT_SOUND(test, check_pattern(&t, text, 1));
	ASSERT_SOUND(test, check_pattern(&t, text, LEN));
	ASSERT_SOUND(test, check_pattern(&t, text, LEN + 1));
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, text, 1000), LEN - 999);
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "a", 1, t.scratch, LEN + 1), LEN + 1);
	KUNIT_EXPECT_EQ(test, memcmp(t.scratch, text, LEN + 1), 0);
}

/*
 * Over one period and a little more, a maximal shift register yields every
 * string of its width but the zero one.  No text makes the search try more.
 */
static void absent_from_shift_register(struct kunit *test)
{
	unsigned int bits = BY_SPEED(12, 18), taps = BY_SPEED(0xe08, 0x20400);
	unsigned int len = (1U << bits) + bits, shifter = 1, i;
	u8 *text = large_buffer(test, len), got[STRMATCH_INDEX_ABSENT_MAX];
	struct indexed t;

	for (i = 0; i < len; i++) {
		text[i] = shifter & 1 ? 'a' : 'b';
		shifter = shifter >> 1 ^ (shifter & 1 ? taps : 0);
	}
	t = index_text(test, text, len);
	KUNIT_ASSERT_EQ(test, strmatch_index_absent(t.index, "ab", 2, got, sizeof(got)), bits);
	KUNIT_EXPECT_NULL(test, memchr_inv(got, 'b', bits));
}

/* One letter and a run of another make the most states.  A guest has room for fewer. */
static void longest_text(struct kunit *test)
{
	unsigned int len = BY_SPEED(SZ_64K, STRMATCH_INDEX_MAX_LEN);
	u8 *text = large_buffer(test, len);
	struct indexed t;

	text[0] = 'a';
	t = index_text(test, text, len);
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, text, len), 1);
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, text + 1, len - 2), 2);
	KUNIT_EXPECT_EQ(test, strmatch_index_first(t.index, text + 1, len - 1), 1);
	ASSERT_SOUND(test, check_pattern(&t, text + 1, 1));
}

static int stop_at_third(unsigned int offset, void *calls)
{
	return ++*(int *)calls == 3 ? -ECANCELED : 0;
}

static void walk_stops_early(struct kunit *test)
{
	struct indexed t = index_text(test, "aaaaaaaa", 8);
	int calls = 0;

	KUNIT_EXPECT_EQ(test, strmatch_index_for_each(t.index, "aa", 2, stop_at_third, &calls),
			-ECANCELED);
	KUNIT_EXPECT_EQ(test, calls, 3);
}

static void short_buffer_is_left_alone(struct kunit *test)
{
	struct indexed t = index_text(test, "aabba", 5);
	char buf[4] = "...";

	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "ab", 2, NULL, 0), 3);
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "ab", 2, buf, 2), 3);
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "b", 1, buf, 2), 3);
	KUNIT_EXPECT_STREQ(test, buf, "...");
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "ab", 2, buf, 3), 3);
	KUNIT_EXPECT_STREQ(test, buf, "aaa");
}

static void text_may_go_after_building(struct kunit *test)
{
	char text[] = "banana";
	struct indexed t = index_text(test, text, 6);

	memset(text, 0, sizeof(text));
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, "na", 2), 2);
}

static void bad_arguments(struct kunit *test)
{
	struct indexed t = index_text(test, "banana", 6);
	struct strmatch_index *refused;
	int calls = 0;

	KUNIT_EXPECT_EQ(test, strmatch_index_contains(t.index, "", 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, strmatch_index_first(t.index, "", 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, strmatch_index_count(t.index, "", 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, strmatch_index_for_each(t.index, "", 0, stop_at_third, &calls),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, calls, 0);
	KUNIT_EXPECT_EQ(test, strmatch_index_absent(t.index, "", 0, t.scratch, 8), -EINVAL);

	/* At once: the text is not read, and no allocation is tried. */
	ALLOCATIONS_UNTIL_FAILURE = 1;
	refused = strmatch_index_build(NULL, STRMATCH_INDEX_MAX_LEN + 1, GFP_ATOMIC);
	ALLOCATIONS_UNTIL_FAILURE = 0;
	KUNIT_EXPECT_EQ(test, PTR_ERR(refused), -E2BIG);
	KUNIT_EXPECT_EQ(test, PTR_ERR(strmatch_index_build(NULL, SIZE_MAX, GFP_KERNEL)), -E2BIG);

	strmatch_index_free(refused);
	strmatch_index_free(NULL);
}

static struct strmatch_index *build_string(const void *text, gfp_t gfp)
{
	return strmatch_index_build(text, strlen(text), gfp);
}

static void every_allocation_fails_once(struct kunit *test)
{
	struct indexed t = index_text(test, "abracadabra", 11);

	/* The handle, the automaton and the occurrences. */
	KUNIT_EXPECT_GE(test, fail_each(test, &t, t.text, build_string), 3);
}

static struct kunit_case index_cases[] = {
	KUNIT_CASE(banana),
	KUNIT_CASE(empty_text),
	KUNIT_CASE_SLOW(all_small_texts),
	KUNIT_CASE_SLOW(seeded_large_texts),
	KUNIT_CASE_SLOW(repetitive_texts),
	KUNIT_CASE_SLOW(a_million_a),
	KUNIT_CASE_SLOW(absent_from_shift_register),
	KUNIT_CASE_SLOW(longest_text),
	KUNIT_CASE(walk_stops_early),
	KUNIT_CASE(short_buffer_is_left_alone),
	KUNIT_CASE(text_may_go_after_building),
	KUNIT_CASE(bad_arguments),
	KUNIT_CASE(every_allocation_fails_once),
	{}
};

static struct kunit_suite index_suite = { .name = "strmatch-index", .test_cases = index_cases };
kunit_test_suite(index_suite);
