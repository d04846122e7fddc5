// SPDX-License-Identifier: GPL-2.0
/* Indexing ranges of an skb that has a head, page fragments and a frag_list. */
#include <linux/skbuff.h>

#include "index_rig.h"

enum { HEAD = 40, PAGED = PAGE_SIZE + 100, LISTED = 60, LEN = HEAD + PAGED + LISTED };

static void free_skb(void *skb)
{
	kfree_skb(skb);
}

static struct sk_buff *mixed_skb(struct kunit *test, const u8 *text)
{
	struct sk_buff *skb, *listed;
	int err;

	skb = alloc_skb_with_frags(HEAD, PAGED, 0, &err, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, skb);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_skb, skb), 0);
	listed = alloc_skb(LISTED, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, listed);

	skb_put(skb, HEAD);
	skb_put(listed, LISTED);
	skb_shinfo(skb)->frag_list = listed;
	skb->data_len = PAGED + LISTED;
	skb->len = LEN;
	KUNIT_ASSERT_EQ(test, skb_store_bits(skb, 0, text, LEN), 0);
	return skb;
}

/* An index that holds the whole range at 0, and counts its letters, is of that range alone. */
static void check_range(struct kunit *test, const struct sk_buff *skb, struct indexed t,
			unsigned int from, gfp_t gfp)
{
	struct strmatch_index *index = strmatch_index_build_skb(skb, from, t.len, gfp);
	const char *wrong;
	u8 letter;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, index);
	t.index = index;
	wrong = t.len ? check_pattern(&t, t.text, t.len) : NULL;
	for (letter = 0; letter < 3 && !wrong; letter++)
		wrong = check_pattern(&t, &letter, 1);
	strmatch_index_free(index);
	ASSERT_SOUND(test, wrong);
}

static void ranges_between_all_edges(struct kunit *test)
{
	static const unsigned int edges[] = {
		0, 1, HEAD - 1, HEAD, HEAD + 1, HEAD + PAGE_SIZE - 1, HEAD + PAGE_SIZE + 1,
		HEAD + PAGED, HEAD + PAGED + 1, LEN - 1, LEN,
	};
	u8 *text = random_text(test, LEN, 3), *scratch = large_buffer(test, LEN + 2);
	struct sk_buff *skb = mixed_skb(test, text);
	unsigned int i, j;

	for (i = 0; i < ARRAY_SIZE(edges); i++) {
		for (j = i; j < ARRAY_SIZE(edges); j++) {
			struct indexed t = { NULL, text + edges[i], edges[j] - edges[i], scratch };

			check_range(test, skb, t, edges[i], t.len < 200 ? GFP_ATOMIC : GFP_KERNEL);
		}
	}
}

static long build_error(const struct sk_buff *skb, unsigned int offset, unsigned int len)
{
	struct strmatch_index *index = strmatch_index_build_skb(skb, offset, len, GFP_KERNEL);
	long err = PTR_ERR_OR_ZERO(index);

	strmatch_index_free(index);
	return err;
}

static void bad_ranges(struct kunit *test)
{
	struct sk_buff *skb = mixed_skb(test, random_text(test, LEN, 3));

	KUNIT_EXPECT_EQ(test, build_error(skb, 0, LEN + 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, build_error(skb, LEN, 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, build_error(skb, LEN + 1, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, build_error(skb, UINT_MAX, 2), -EINVAL);
	KUNIT_EXPECT_EQ(test, build_error(skb, 2, UINT_MAX), -E2BIG);

	/* As for fragments in device memory. */
	skb->unreadable = true;
	KUNIT_EXPECT_EQ(test, build_error(skb, 0, HEAD), 0);
	KUNIT_EXPECT_EQ(test, build_error(skb, 0, HEAD + 1), -EFAULT);
	skb->unreadable = false;
}

static struct strmatch_index *build_past_head(const void *skb, gfp_t gfp)
{
	return strmatch_index_build_skb(skb, 0, 2 * HEAD, gfp);
}

static void every_allocation_fails_once(struct kunit *test)
{
	u8 *text = random_text(test, LEN, 3);
	struct indexed t = index_text(test, text, 2 * HEAD);

	/* The flat copy, and then as for a buffer. */
	KUNIT_EXPECT_GE(test, fail_each(test, &t, mixed_skb(test, text), build_past_head), 4);
}

static struct kunit_case index_skb_cases[] = {
	KUNIT_CASE_SLOW(ranges_between_all_edges),
	KUNIT_CASE(bad_ranges),
	KUNIT_CASE(every_allocation_fails_once),
	{}
};

static struct kunit_suite index_skb_suite = {
	.name = "strmatch-index-skb",
	.test_cases = index_skb_cases,
};

kunit_test_suite(index_skb_suite);
