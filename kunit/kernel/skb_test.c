// SPDX-License-Identifier: GPL-2.0
/* skb_find_text() on real skbs: a head, page fragments and a frag_list. */
#include <linux/skbuff.h>

#include "engine.h"

static const char needle[] = "friendly-scanner/1.0 x";

#define NEEDLE_LEN	((unsigned int)sizeof(needle) - 1)

/* An skb with @head bytes in its head, and the rest in fragments of @frag bytes. */
static struct sk_buff *paged_skb(struct kunit *test, const u8 *text, unsigned int len,
				 unsigned int head, unsigned int frag)
{
	struct sk_buff *skb = alloc_skb(head, GFP_KERNEL);
	unsigned int pos, size;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_put_data(skb, text, head);
	for (pos = head; pos < len; pos += size) {
		unsigned int order, offset;
		struct page *page;

		size = min(frag, len - pos);
		order = get_order(size);
		page = alloc_pages(GFP_KERNEL | __GFP_COMP, order);
		KUNIT_ASSERT_NOT_NULL(test, page);
		KUNIT_ASSERT_LT(test, skb_shinfo(skb)->nr_frags, MAX_SKB_FRAGS);

		/* At the page's end, where the temporary mapping ends too. */
		offset = (PAGE_SIZE << order) - size;
		memcpy(page_address(page) + offset, text + pos, size);
		skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, page, offset, size, size);
	}
	return skb;
}

static void append_to_frag_list(struct sk_buff *skb, struct sk_buff *more)
{
	struct sk_buff **link = &skb_shinfo(skb)->frag_list;

	while (*link)
		link = &(*link)->next;
	*link = more;
	skb->len += more->len;
	skb->data_len += more->len;
}

static void free_config(void *conf)
{
	textsearch_destroy(conf);
}

/* Prepares the needle for the backend, and gives the same for kmp. */
static struct ts_config *prepare_both(struct kunit *test, unsigned int len)
{
	struct ts_config *kmp = textsearch_prepare("kmp", needle, len, GFP_KERNEL, TS_AUTOLOAD);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, kmp);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_config, kmp), 0);
	prepare(test, needle, len, 0);
	return kmp;
}

static u8 *text_with_needle(struct kunit *test, unsigned int len, unsigned int at,
			    unsigned int needle_len)
{
	u8 *text = test_buffer(test, len);
	unsigned int i;

	/* Near misses, so that some prefix is carried over most seams. */
	for (i = 0; i < len; i++)
		text[i] = needle[i % 9];
	memcpy(text + at, needle, needle_len);
	return text;
}

static void expect_found(struct kunit *test, struct ts_config *kmp, struct sk_buff *skb,
			 unsigned int from, unsigned int to, unsigned int expected)
{
	KUNIT_EXPECT_EQ(test, skb_find_text(skb, from, to, kmp), expected);
	KUNIT_EXPECT_EQ_MSG(test, skb_find_text(skb, from, to, rig_of(test)->conf), expected,
			    "from %u to %u, head of %u", from, to, skb_headlen(skb));
}

/* The whole packet, the tightest window, and a byte less at either end. Frees the skb. */
static void expect_needle_at(struct kunit *test, struct ts_config *kmp, struct sk_buff *skb,
			     unsigned int at)
{
	expect_found(test, kmp, skb, 0, U16_MAX, at);
	expect_found(test, kmp, skb, at / 2, U16_MAX, at - at / 2);
	expect_found(test, kmp, skb, at, at + NEEDLE_LEN, 0);
	expect_found(test, kmp, skb, at + 1, U16_MAX, UINT_MAX);
	expect_found(test, kmp, skb, 0, at + NEEDLE_LEN - 1, UINT_MAX);
	kfree_skb(skb);
}

static void split_at_every_position(struct kunit *test)
{
	enum { LEN = 220, AT = 100 };
	struct ts_config *kmp = prepare_both(test, NEEDLE_LEN);
	u8 *text = text_with_needle(test, LEN, AT, NEEDLE_LEN);
	struct sk_buff *skb;
	unsigned int split, rest;

	for (split = 1; split < LEN; split++) {
		rest = LEN - split;
		expect_needle_at(test, kmp, paged_skb(test, text, LEN, split, rest), AT);
		expect_needle_at(test, kmp, paged_skb(test, text, LEN, 0, max(split, 16U)), AT);

		skb = paged_skb(test, text, split, split, 0);
		append_to_frag_list(skb, paged_skb(test, text + split, rest, min(rest, 5U), 40));
		expect_needle_at(test, kmp, skb, AT);
	}
}

static void match_spans_many_blocks(struct kunit *test)
{
	enum { LEN = 64, AT = 21 };
	struct ts_config *kmp = prepare_both(test, NEEDLE_LEN);
	u8 *text = text_with_needle(test, LEN, AT, NEEDLE_LEN);
	unsigned int size, pos;
	struct sk_buff *skb;

	for (size = 1; size <= 8; size *= 2) {
		skb = paged_skb(test, text, size, size, 0);
		for (pos = size; pos < LEN; pos += size)
			append_to_frag_list(skb, paged_skb(test, text + pos, size,
							   pos / size % 2 ? size : 0, size));
		expect_needle_at(test, kmp, skb, AT);
	}
}

/* Where pages are mapped one at a time, one fragment comes as several blocks. */
static void fragment_of_several_pages(struct kunit *test)
{
	const unsigned int len = 4 * PAGE_SIZE;
	struct ts_config *kmp = prepare_both(test, NEEDLE_LEN);
	unsigned int at;

	for (at = 2 * PAGE_SIZE - NEEDLE_LEN; at <= 2 * PAGE_SIZE; at++) {
		u8 *text = text_with_needle(test, len, at, NEEDLE_LEN);

		expect_needle_at(test, kmp, paged_skb(test, text, len, 52, len), at);
	}
}

static void match_must_end_by_to(struct kunit *test)
{
	struct ts_config *kmp = prepare_both(test, 11);
	struct sk_buff *skb;
	unsigned int at;

	for (at = 1589; at <= 1590; at++) {
		skb = paged_skb(test, text_with_needle(test, 2000, at, 11), 2000, 1500, 500);
		expect_found(test, kmp, skb, 1400, 1600, at == 1589 ? 189 : UINT_MAX);
		kfree_skb(skb);
	}
}

/* The set matches in just the windows in which kmp does, and tells where. */
static void expect_set_like_kmp(struct kunit *test, struct ts_config *kmp, struct sk_buff *skb,
				unsigned int from, unsigned int to)
{
	unsigned int start = skb_find_text(skb, from, to, kmp);
	struct ts_config *conf = rig_of(test)->conf;
	struct strmatch_match match;
	bool found = start != UINT_MAX;

	KUNIT_EXPECT_EQ(test, skb_find_text(skb, from, to, conf), found ? start + NEEDLE_LEN : start);
	KUNIT_EXPECT_EQ(test, strmatch_find_any_skb(conf, skb, from, to, &match), found);
	if (found)
		KUNIT_EXPECT_TRUE(test, match.pattern == 1 && match.start == start &&
				  match.end == start + NEEDLE_LEN);
}

static void set_split_at_every_position(struct kunit *test)
{
	enum { LEN = 220, AT = 100, END = AT + NEEDLE_LEN };
	static const struct strmatch_pattern set[] = { { "friendly-x", 10 }, { needle, NEEDLE_LEN } };
	static const unsigned int windows[][2] = {
		{ 0, U16_MAX }, { AT / 2, LEN }, { AT, END }, { AT + 1, LEN }, { 0, END - 1 },
	};
	struct ts_config *kmp = textsearch_prepare("kmp", needle, NEEDLE_LEN, GFP_KERNEL, TS_AUTOLOAD);
	u8 *text = text_with_needle(test, LEN, AT, NEEDLE_LEN);
	unsigned int split, rest, i;
	struct sk_buff *skb;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, kmp);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_config, kmp), 0);
	prepare_set(test, set, ARRAY_SIZE(set), 0);
	for (split = 1; split < LEN; split++) {
		rest = LEN - split;
		skb = paged_skb(test, text, split, split % 2 ? split : 0, split);
		append_to_frag_list(skb, paged_skb(test, text + split, rest, min(rest, 5U), 90));
		KUNIT_EXPECT_EQ(test, skb_find_text(skb, 0, LEN, rig_of(test)->conf), END);
		for (i = 0; i < ARRAY_SIZE(windows); i++)
			expect_set_like_kmp(test, kmp, skb, windows[i][0], windows[i][1]);
		kfree_skb(skb);
	}
}

static struct kunit_case skb_cases[] = {
	SET_CASE(set_split_at_every_position),
	ENGINE_CASE(split_at_every_position),
	ENGINE_CASE(match_spans_many_blocks),
	ENGINE_CASE(fragment_of_several_pages),
	ENGINE_CASE(match_must_end_by_to),
	{}
};

static struct kunit_suite skb_suite = ENGINE_SUITE("strmatch-skb", skb_cases);
kunit_test_suite(skb_suite);
