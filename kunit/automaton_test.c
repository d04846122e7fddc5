// SPDX-License-Identifier: GPL-2.0
/* The suffix automaton against its definition, and against its bounds on size. */
#include "algos/automaton/automaton.h"
#include "index_rig.h"

static void free_automaton(void *sa)
{
	sm_automaton_free(sa);
}

static struct sm_automaton *build(struct kunit *test, const void *text, unsigned int len)
{
	struct sm_automaton *sa = (void *)large_buffer(test, sizeof(*sa));

	KUNIT_ASSERT_EQ(test, sm_automaton_build(sa, text, len, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_automaton, sa), 0);
	return sa;
}

/* For a string that occurs. */
static u32 state_of(const struct sm_automaton *sa, const void *string, unsigned int len)
{
	const u8 *byte = string;
	u32 state = SM_ROOT;

	while (len--)
		state = sm_state_next(sa, state, *byte++);
	return state;
}

static void states_of_banana(struct kunit *test)
{
	const struct sm_automaton *sa = build(test, "banana", 6);
	u32 ana = state_of(sa, "ana", 3), a = state_of(sa, "a", 1);

	KUNIT_EXPECT_EQ(test, sa->state_count, 10);
	KUNIT_EXPECT_EQ(test, sm_last_state(sa), state_of(sa, "nana", 4));
	KUNIT_EXPECT_EQ(test, ana, state_of(sa, "na", 2));
	KUNIT_EXPECT_TRUE(test, sm_state_is_clone(sa, ana));
	KUNIT_EXPECT_FALSE(test, sm_state_is_clone(sa, sm_last_state(sa)));
	KUNIT_EXPECT_EQ(test, sm_state_len(sa, ana), 3);
	KUNIT_EXPECT_EQ(test, sm_state_first_end(sa, ana), 4);
	KUNIT_EXPECT_EQ(test, sm_state_link(sa, sm_last_state(sa)), ana);
	KUNIT_EXPECT_EQ(test, sm_state_link(sa, ana), a);
	KUNIT_EXPECT_EQ(test, sm_state_link(sa, a), SM_ROOT);
}

/* Bit i is set if the @len bytes before @end also end at offset i. */
static u32 end_set(const u8 *text, unsigned int text_len, unsigned int end, unsigned int len)
{
	u32 set = 0, i;

	for (i = len; i <= text_len; i++)
		if (!memcmp(text + i - len, text + end - len, len))
			set |= 1U << i;
	return set;
}

/* Two substrings share a state just when they end at the same offsets. */
static const char *check_definition(const struct sm_automaton *sa, const u8 *text)
{
	u32 sets[32] = {}, end, len, i;

	for (end = 0; end <= sa->text_len; end++) {
		for (len = 0; len <= end; len++) {
			u32 state = state_of(sa, text + end - len, len);
			u32 set = end_set(text, sa->text_len, end, len);
			u32 link = sm_state_link(sa, state), link_len = sm_state_len(sa, link);

			if (sets[state] && sets[state] != set)
				return "a state mixes strings that end differently";
			sets[state] = set;
			if (sm_state_first_end(sa, state) != __ffs(set))
				return "a first end is wrong";
			if (len > sm_state_len(sa, state) || (len && len <= link_len))
				return "a length is wrong";
			if (state_of(sa, text + end - link_len, link_len) != link)
				return "a link leads to no suffix";
		}
	}
	for (end = 0; end < sa->state_count; end++)
		for (i = 0; i < end; i++)
			if (!sets[end] || sets[i] == sets[end])
				return "there are more states than need be";
	return NULL;
}

static void small_texts_meet_the_definition(struct kunit *test)
{
	static const u8 alphabet[] = { 0x00, 'a', 0xff };
	struct sm_automaton sa;
	unsigned int len = 0;
	u8 text[16];

	while ((len = next_string(text, len, alphabet, sizeof(alphabet))) <= BY_SPEED(6, 9)) {
		const char *wrong;

		KUNIT_ASSERT_EQ(test, sm_automaton_build(&sa, text, len, GFP_KERNEL), 0);
		wrong = check_definition(&sa, text);
		sm_automaton_free(&sa);
		ASSERT_SOUND(test, wrong);
		cond_resched();
	}
}

/* The walk over a state's edges and the look-up must agree on all 256 bytes. */
static void check_edges(struct kunit *test, const struct sm_automaton *sa, u32 state, u32 degree)
{
	u32 walked = 0, found = 0, byte;
	bool seen[256] = {};
	struct sm_edge edge;

	sm_for_each_edge(sa, state, &edge) {
		KUNIT_ASSERT_EQ(test, sm_state_next(sa, state, edge.label), edge.target);
		KUNIT_ASSERT_FALSE(test, seen[edge.label]);
		seen[edge.label] = true;
		walked++;
	}
	for (byte = 0; byte < 256; byte++)
		found += sm_state_next(sa, state, byte) != SM_NO_EDGE;
	KUNIT_ASSERT_EQ(test, walked, degree);
	KUNIT_ASSERT_EQ(test, found, degree);
	KUNIT_ASSERT_EQ(test, sm_state_degree(sa, state), degree);
}

/* In "xyaxybxyc...y", the last byte clones a state with an edge for each of a, b, c ... */
static void edges_of_every_degree(struct kunit *test)
{
	u8 *text = large_buffer(test, 3 * 256 + 2);
	const struct sm_automaton *sa;
	unsigned int degree, len, i;

	for (degree = 1; degree <= 254; degree++) {
		for (i = 0, len = 0; i < degree; i++) {
			text[len++] = 254;
			text[len++] = 255;
			text[len++] = (i * 37 + 180) % 254;
		}
		text[len++] = 255;
		sa = build(test, text, len);
		check_edges(test, sa, state_of(sa, text, 2), degree);
		check_edges(test, sa, state_of(sa, text + 1, 1), degree);
		check_edges(test, sa, SM_ROOT, degree + 2);
		check_edges(test, sa, sm_last_state(sa), 0);
	}
}

static void most_states(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, build(test, "abbbbbbbbb", 10)->state_count, 2 * 10 - 1);
}

/* Each of 64 last bytes gives every state of a long chain of links one more edge. */
static void pool_holds_the_worst_text(struct kunit *test)
{
	enum { RUN = 200, LEN = (RUN + 1) * SM_LIST_MAX + RUN };
	u8 *text = large_buffer(test, LEN);
	const struct sm_automaton *sa;
	unsigned int i;

	for (i = 1; i <= SM_LIST_MAX; i++)
		text[i * (RUN + 1) - 1] = i;
	sa = build(test, text, LEN);
	KUNIT_EXPECT_GT(test, sa->pool_used, 6 * LEN);
	KUNIT_EXPECT_LE(test, sa->pool_used, LEN * 13 / 2);
}

static void pieces_give_the_same_automaton(struct kunit *test)
{
	enum { LEN = 3000, PIECE = 30 };
	const u8 *text = random_text(test, LEN, 5);
	const struct sm_automaton *whole = build(test, text, LEN);
	struct sm_automaton sa;
	unsigned int pos;

	KUNIT_ASSERT_EQ(test, sm_automaton_init(&sa, LEN, GFP_KERNEL), 0);
	for (pos = 0; pos < LEN; pos += PIECE)
		sm_automaton_append(&sa, text + pos, PIECE);
	KUNIT_EXPECT_EQ(test, sa.state_count, whole->state_count);
	KUNIT_EXPECT_EQ(test, memcmp(sa.states, whole->states, LEN * sizeof(*sa.states)), 0);
	sm_automaton_free(&sa);
}

static void too_long_a_text(struct kunit *test)
{
	struct sm_automaton sa;

	KUNIT_EXPECT_EQ(test, sm_automaton_init(&sa, SM_AUTOMATON_MAX_LEN + 1, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, sm_automaton_init(&sa, SIZE_MAX / 2 + 1, GFP_KERNEL), -E2BIG);
	sm_automaton_free(&sa);
}

static struct kunit_case automaton_cases[] = {
	KUNIT_CASE(states_of_banana),
	KUNIT_CASE_SLOW(small_texts_meet_the_definition),
	KUNIT_CASE_SLOW(edges_of_every_degree),
	KUNIT_CASE(most_states),
	KUNIT_CASE(pool_holds_the_worst_text),
	KUNIT_CASE(pieces_give_the_same_automaton),
	KUNIT_CASE(too_long_a_text),
	{}
};

static struct kunit_suite automaton_suite = {
	.name = "strmatch-automaton",
	.test_cases = automaton_cases,
};

kunit_test_suite(automaton_suite);
