// SPDX-License-Identifier: GPL-2.0
/* Runs the documentation's example. */
#include <kunit/test.h>
#include <linux/textsearch.h>

#include "example.h"

static void searches_a_packet(struct kunit *test)
{
	static const char * const words[] = { "Host:", "Cookie:", "GET", NULL };
	static const char request[] = "GET / HTTP/1.1\r\nHost: example.org\r\n";
	struct sk_buff *skb = alloc_skb(sizeof(request), GFP_KERNEL);
	struct ts_config *conf;
	int offsets[3] = {};

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_put_data(skb, request, strlen(request));

	conf = example_prepare("HOST:");
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, conf);
	if (!IS_ERR(conf)) {
		KUNIT_EXPECT_TRUE(test, example_packet_has(conf, skb, 16));
		KUNIT_EXPECT_FALSE(test, example_packet_has(conf, skb, 17));
		textsearch_destroy(conf);
	}

	KUNIT_EXPECT_EQ(test, example_find_words(skb, words, offsets), 0);
	KUNIT_EXPECT_EQ(test, offsets[0], 16);
	KUNIT_EXPECT_EQ(test, offsets[1], -ENOENT);
	KUNIT_EXPECT_EQ(test, offsets[2], 0);
	kfree_skb(skb);
}

static void names_a_scanner(struct kunit *test)
{
	static const char request[] = "OPTIONS sip:100 SIP/2.0\r\nUser-Agent: Friendly-Scanner\r\n";
	struct sk_buff *skb = alloc_skb(sizeof(request), GFP_KERNEL);
	struct ts_config *conf;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	conf = example_prepare_agents();
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, conf);
	if (!IS_ERR(conf)) {
		KUNIT_EXPECT_NULL(test, example_agent_in(conf, skb));
		skb_put_data(skb, request, strlen(request));
		KUNIT_EXPECT_STREQ(test, example_agent_in(conf, skb) ?: "none", "friendly-scanner");
		KUNIT_EXPECT_TRUE(test, example_packet_has(conf, skb, 0));
		textsearch_destroy(conf);
	}
	kfree_skb(skb);
}

static void finds_occurrences(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, example_count("aa", "aaaa"), 3);
	KUNIT_EXPECT_EQ(test, example_count("", "aaaa"), -EINVAL);
	KUNIT_EXPECT_EQ(test, example_last_offset("ana", "banana"), 3);
	KUNIT_EXPECT_EQ(test, example_last_offset("nab", "banana"), -ENOENT);
}

static void picks_a_boundary(struct kunit *test)
{
	char boundary[8] = {};

	KUNIT_EXPECT_EQ(test, example_boundary("00123456789", 11, boundary, 1), -ENOSPC);
	KUNIT_EXPECT_EQ(test, example_boundary("00123456789", 11, boundary, 7), 2);
	KUNIT_EXPECT_STREQ(test, boundary, "02");
}

static struct kunit_case example_cases[] = {
	KUNIT_CASE(searches_a_packet),
	KUNIT_CASE(names_a_scanner),
	KUNIT_CASE(finds_occurrences),
	KUNIT_CASE(picks_a_boundary),
	{}
};

static struct kunit_suite example_suite = { .name = "strmatch-example", .test_cases = example_cases };
kunit_test_suite(example_suite);
