// SPDX-License-Identifier: GPL-2.0
/* Sets against the naive search, on seeded cases of the shapes that take different code. */
#include <linux/err.h>
#include <linux/string.h>

#include "algos/set/set.h"
#include "set_rig.h"

#define MAX_TEXT	2400

/* Each pattern has @label, if that is set, as a host name has a dot or in DNS a length. */
struct shape {
	const char *letters;
	u8 shortest, longest;
	u16 most;
	u8 label;
};

static const struct shape shapes[] = {
	{ "ab", 1, 12, 8 },
	{ "ab", 8, 40, 100 },
	{ "abAB", 2, 9, 20 },
	{ "abc", 4, 30, 60, '.' },
	{ "abcdefghijklmnopqrstuvwxyz0123456789-", 4, 24, 120, '.' },
	{ "abcdefghijklmnopqrstuvwxyzABCDE /", 3, 16, 200 },
	{ "ab\1\2\3", 5, 20, 40 },
	{ "abcxyzABC", 4, 16, 150, 3 },
	{ "aA\xbf\xdf\xff\xe9\xc9", 3, 10, 30 },
	{ "ab", 150, MAX_LEN, 20 },
	{ NULL, 2, 12, 300 },
};

static unsigned int between(struct kunit *test, unsigned int least, unsigned int most)
{
	return least + random_below(test, most - least + 1);
}

static const struct strmatch_pattern *any_of(struct kunit *test, const struct made_set *set)
{
	return &set->patterns[random_below(test, set->count)];
}

/* Half of the patterns have a piece of another: its start, its end or its middle. */
static void make_set(struct kunit *test, struct made_set *set, const struct shape *shape)
{
	unsigned int count = between(test, 1, shape->most), len, piece;
	const struct strmatch_pattern *other;
	u8 *bytes;

	for (set->count = 0; set->count < count;) {
		other = set->count && random_below(test, 2) ? any_of(test, set) : NULL;
		len = between(test, shape->shortest, shape->longest);
		bytes = add_pattern(set, len);
		fill_from(test, bytes, len, shape->letters);
		if (other) {
			piece = between(test, 1, min(len, other->len));
			memcpy(bytes + random_below(test, 2) * (len - piece),
			       other->bytes + random_below(test, 3) * (other->len - piece) / 2, piece);
		}
		if (shape->label)
			bytes[between(test, 1, len - 3)] = shape->label;
	}
}

/* Near misses, whole patterns, letters and stretches that no filter passes. */
static void make_text(struct kunit *test, u8 *text, unsigned int len, const struct made_set *set,
		      const struct shape *shape)
{
	unsigned int pos, piece, quiet = random_below(test, 3) * 150;

	for (pos = 0; pos < len; pos += piece) {
		const struct strmatch_pattern *pattern = any_of(test, set);
		unsigned int kind = random_below(test, 8);

		piece = min(len - pos, kind < 5 ? pattern->len : between(test, 1, 20 + quiet));
		if (kind < 5)
			memcpy(text + pos, pattern->bytes, piece);
		else if (kind == 5)
			fill_from(test, text + pos, piece, shape->letters);
		else
			memset(text + pos, '#', piece);
		if (kind < 4)
			text[pos + random_below(test, piece)] ^= kind ? 0x20 : 1;
	}
}

static void seeded_cases(struct kunit *test)
{
	static const u16 block_limits[] = { 3, 20, 80, 300, 700 };
	struct search *s = &rig_of(test)->search;
	struct made_set set = empty_set(test, 300);
	unsigned int round, try, i, blocks[5], matches = 0;
	u8 *text = test_buffer(test, MAX_TEXT);

	for (round = 0; round < BY_SPEED(4, 40) * ARRAY_SIZE(shapes); round++) {
		const struct shape *shape = &shapes[round % ARRAY_SIZE(shapes)];

		make_set(test, &set, shape);
		prepare_set(test, set.patterns, set.count,
			    round / ARRAY_SIZE(shapes) % 2 ? TS_IGNORECASE : 0);
		for (try = 0; try < 6; try++) {
			s->text = text;
			s->text_len = random_below(test, try ? 80 * try + 2 * shape->longest : MAX_TEXT);
			make_text(test, text, s->text_len, &set, shape);
			for (i = 0; i < ARRAY_SIZE(blocks); i++)
				blocks[i] = between(test, 1, block_limits[random_below(test, 5)]);
			s->blocks = blocks;
			s->block_count = random_below(test, ARRAY_SIZE(blocks) + 1);
			s->isolate = true;
			matches += check_search(test);
		}
	}
	KUNIT_EXPECT_GT(test, matches, round);
}

/*
 * One match at each place of a text whose other bytes are @filler, in which the filter
 * stops everywhere or nowhere.
 */
static void slide(struct kunit *test, const struct strmatch_pattern *pattern, const char *filler,
		  unsigned int from, unsigned int len, unsigned int first, unsigned int later)
{
	u8 *text = test_buffer(test, len);
	unsigned int at, i;

	for (at = from; at + pattern->len <= len; at++) {
		for (i = 0; i < len; i++)
			text[i] = filler[i % 4];
		memcpy(text + at, pattern->bytes, pattern->len);
		KUNIT_ASSERT_EQ(test, check_blocks(test, text, len, first, later), 1);
	}
}

static void match_at_every_place(struct kunit *test)
{
	static const struct strmatch_pattern sets[][2] = {
		{ { "xyzzyxzzy", 9 }, { "zzzzy", 5 } },
		{ { "yxzzyx.zz", 9 }, { "zzzz.zzxy", 9 } },
		{ { "zzzzz.zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzy", 41 }, { "y.zz", 4 } },
		{ { "yzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz", 41 }, { "zzzzzzx", 7 } },
	};
	static const char *const fillers[] = { "####", "zzzz", "z.zz" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sets) * ARRAY_SIZE(fillers); i++) {
		const struct strmatch_pattern *set = sets[i / ARRAY_SIZE(fillers)];
		const char *filler = fillers[i % ARRAY_SIZE(fillers)];

		prepare_set(test, set, 2, 0);
		slide(test, set, filler, 0, 200 + i, 0, 0);
		slide(test, set, filler, 0, 200 + i, 52, 20 + 9 * i);
		/* Where the vector filter lets go of its registers. */
		if (i < BY_SPEED(2, 100))
			slide(test, set, filler, 2030, 2075 + 3 * i, 0, 0);
	}
}

/*
 * Near misses make the vector filter hand its steps to shift-or, but for the quiet ones that
 * follow. What it knew before them must not count against a match behind them.
 */
static void match_at_every_place_after_a_gap(struct kunit *test)
{
	enum { CROWDED = 256, QUIET = 128, LEN = 530 };
	static const struct strmatch_pattern pattern = { "stuvwxyz", 8 };
	u8 *text = test_buffer(test, LEN);
	unsigned int at, i;

	prepare_set(test, &pattern, 1, 0);
	for (at = CROWDED + QUIET; at + pattern.len <= LEN; at++) {
		for (i = 0; i < LEN; i++)
			text[i] = i < CROWDED ? "-tuvwxyz"[i % 8] : '#';
		memcpy(text + at, pattern.bytes, pattern.len);
		KUNIT_ASSERT_EQ(test, check_blocks(test, text, LEN, 0, 0), 1);
	}
}

/* Short blocks use up the credit, so the automaton goes on, and hands back in a long one. */
static void match_at_every_place_after_short_blocks(struct kunit *test)
{
	enum { SHORT_BLOCKS = 40, LEN = 400 };
	struct made_set set = empty_set(test, 1);
	struct search *s = &rig_of(test)->search;
	u8 *pattern = add_pattern(&set, 70), *text = test_buffer(test, LEN);
	unsigned int blocks[SHORT_BLOCKS + 2], at;

	for (at = 0; at < SHORT_BLOCKS; at++)
		blocks[at] = 2;
	blocks[SHORT_BLOCKS] = 200;
	blocks[SHORT_BLOCKS + 1] = 0;
	fill_from(test, pattern, 70, "abc");
	prepare_set(test, set.patterns, 1, 0);
	s->text = text;
	s->text_len = LEN;
	s->blocks = blocks;
	s->block_count = ARRAY_SIZE(blocks);
	for (at = 0; at + 70 <= LEN; at++) {
		memset(text, 'a', LEN);
		memcpy(text + at, pattern, 70);
		KUNIT_ASSERT_EQ(test, check_search(test), 1);
	}
}

/* More patterns end in one key than the credit can try, so the automaton must go back for them. */
static void match_at_a_crowded_key(struct kunit *test)
{
	struct made_set set = empty_set(test, 2000);
	u8 *text = test_buffer(test, 100);

	while (set.count < 2000)
		fill_from(test, memcpy(add_pattern(&set, 12), "????aaaaa.zz", 12), 4, "bcdefghijklmnop");
	prepare_set(test, set.patterns, set.count, 0);
	memcpy(text + 50, set.room, 12);
	KUNIT_EXPECT_EQ(test, check_blocks(test, text, 100, 0, 0), 1);
	text[50] = 'a';
	KUNIT_EXPECT_EQ(test, check_blocks(test, text, 100, 0, 0), 0);
}

/* A text this short goes straight to the automaton. Each pattern adds an edge to one node. */
static void every_byte_at_a_fork(struct kunit *test)
{
	struct made_set set = empty_set(test, 256);
	unsigned int byte, matches;
	u8 text[] = "a?z";

	while (set.count < 256) {
		text[1] = 7 * set.count + 1;
		memcpy(add_pattern(&set, 3), text, 3);
		if (set.count > 19 && set.count < 255)
			continue;
		prepare_set(test, set.patterns, set.count, 0);
		for (byte = 0, matches = 0; byte < 256; byte++) {
			text[1] = byte;
			matches += check_blocks(test, text, 3, 0, 0);
		}
		KUNIT_EXPECT_EQ(test, matches, set.count);
	}
}

/* Too many for the naive search. They have one length, so each is the first match in itself. */
static void each_of_a_large_set_is_found(struct kunit *test)
{
	enum { LEN = 6 };
	const unsigned int count = BY_SPEED(3000, 70000);
	struct strmatch_pattern *set = (void *)test_buffer(test, count * sizeof(*set));
	u8 *bytes = test_buffer(test, count * LEN), *text = test_buffer(test, 80);
	struct strmatch_match match;
	unsigned int i;

	for (i = 0; i < count; i++) {
		set[i] = (struct strmatch_pattern){ bytes + i * LEN, LEN };
		fill_from(test, bytes + i * LEN, LEN, NULL);
		bytes[i * LEN] = 1 + i % 4;
	}
	prepare_set(test, set, count, 0);
	for (i = 0; i < count; i++) {
		memcpy(text + 74, set[i].bytes, LEN);
		KUNIT_ASSERT_TRUE(test, strmatch_find_any(rig_of(test)->conf, text, 80, &match));
		KUNIT_ASSERT_MEMEQ(test, set[match.pattern].bytes, set[i].bytes, LEN);
		KUNIT_ASSERT_EQ(test, find_flat(rig_of(test)->conf, set[i].bytes, LEN), LEN);
	}
}

/* Runs of letters or digits would pass that filter everywhere, each at the cost of a look-up. */
static void only_names_are_left_to_common_bits(struct kunit *test)
{
	static const struct {
		struct strmatch_pattern patterns[2];
		bool names;
	} cases[] = {
		{ { { "ads.example", 11 }, { "a.1b.test", 9 } }, true },
		{ { { "\3ads\7example", 12 }, { "\1a\4test", 7 } }, true },
		{ { { "ads.example", 11 }, { "localhost", 9 } } },
		{ { { "spider", 6 }, { "crawler", 7 } } },
		{ { { "10000", 5 }, { "110000", 6 } } },
	};
	unsigned int i;

	for (i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		struct sm_set *set = sm_set_build(cases[i / 2].patterns, 2, i % 2, false, GFP_KERNEL);

		KUNIT_ASSERT_FALSE(test, IS_ERR(set));
		KUNIT_EXPECT_EQ(test, set->ends_alike, cases[i / 2].names);
		sm_set_free(set);
	}
}

static struct kunit_case set_differential_cases[] = {
	SET_CASE(seeded_cases),
	SET_CASE(match_at_every_place),
	SET_CASE(match_at_every_place_after_a_gap),
	SET_CASE(match_at_every_place_after_short_blocks),
	SET_CASE(match_at_a_crowded_key),
	KUNIT_CASE(every_byte_at_a_fork),
	KUNIT_CASE(only_names_are_left_to_common_bits),
	SET_CASE(each_of_a_large_set_is_found),
	{}
};

static struct kunit_suite set_differential_suite = ENGINE_SUITE("strmatch-set-differential",
								set_differential_cases);
kunit_test_suite(set_differential_suite);
