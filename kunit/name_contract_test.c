// SPDX-License-Identifier: GPL-2.0
/* What a listed name matches, by example, and how its table is built. */
#include "name_rig.h"

#define TEXT(bytes)	bytes, sizeof(bytes) - 1
#define PADDING		200

struct example {
	const char *text;
	unsigned int len;
	unsigned int matches;
};

/* Alone and between padding that is long enough for vectors, cut at every byte. */
static void expect_matches(struct kunit *test, struct name_rig *rig, u8 *room, const void *text,
			   unsigned int len, unsigned int matches)
{
	unsigned int cut;

	memset(room, 0xfe, len + 2 * PADDING);
	memcpy(room + PADDING, text, len);
	for (cut = 0; cut <= len; cut += cut > 8 && cut + 16 < len ? BY_SPEED(7, 1) : 1) {
		KUNIT_ASSERT_EQ_MSG(test, check_names(test, rig, text, len, cut, 0), matches,
				    "for %.*s", (int)len - 3, (const char *)text + 3);
		KUNIT_ASSERT_EQ(test, check_names(test, rig, room, len + 2 * PADDING, PADDING + cut, 0),
				matches);
	}
	KUNIT_ASSERT_EQ(test, check_names(test, rig, text, len, 1, 1), matches);
}

static void expect_examples(struct kunit *test, struct name_rig *rig, int flags,
			    const struct example *examples)
{
	u8 *room = test_buffer(test, SZ_1K);

	build_names(test, rig, flags);
	for (; examples->text; examples++)
		expect_matches(test, rig, room, examples->text, examples->len, examples->matches);
}

static void scopes_and_exceptions(struct kunit *test)
{
	static const struct { const char *name; u8 flags; } list[] = {
		{ "alone.test", SELF }, { "below.test", BELOW }, { "bbc.co", ALL },
		{ "login.bbc.co", SELF | EXCEPT }, { "ok.bbc.co", ALL | EXCEPT },
		{ "ads.ok.bbc.co", ALL }, { "both.test", ALL }, { "both.test", ALL | EXCEPT },
		{ "ad", ALL },
	};
	static const struct { const char *name; bool listed; } asked[] = {
		{ "alone.test", true }, { "a.alone.test", false }, { "xalone.test", false },
		{ "below.test", false }, { "a.below.test", true }, { "a.b.below.test", true },
		{ "bbc.co", true }, { "www.bbc.co", true }, { "www.bbc.com", false },
		{ "bbc.co.uk", false }, { "xbbc.co", false }, { "co", false },
		{ "login.bbc.co", false }, { "a.login.bbc.co", true }, { "ok.bbc.co", false },
		{ "a.ok.bbc.co", false }, { "a.ads.ok.bbc.co", true }, { "both.test", false },
		{ "a.both.test", false }, { "ad", true }, { "x.ad", true }, { "a.adverts.org", false },
	};
	struct name_rig *rig = empty_names(test, ARRAY_SIZE(list));
	u8 *room = test_buffer(test, SZ_1K), text[32], field;
	unsigned int i, len;

	for (field = DNS; field <= HTTP; field++) {
		for (i = 0, rig->count = 0; i < ARRAY_SIZE(list); i++)
			add_name(test, rig, field, list[i].flags, list[i].name);
		build_names(test, rig, 0);
		for (i = 0; i < ARRAY_SIZE(asked); i++) {
			len = put_field(text, field, asked[i].name, strlen(asked[i].name));
			expect_matches(test, rig, room, text, len, asked[i].listed);
			len = put_field(text, field % 3 + 1, asked[i].name, strlen(asked[i].name));
			KUNIT_EXPECT_EQ(test, check_names(test, rig, text, len, 0, 0), 0);
		}
	}
}

/* The port of an SRV record, 01 bb, reads as a label in front of its target. */
static void other_data_before_a_dns_name(struct kunit *test)
{
	static const struct example examples[] = {
		{ TEXT("\0\5\1\xbb\5alone\4test\0"), 1 },
		{ TEXT("\0\5\1b\5alone\4test\0"), 0 },
		{ TEXT("\0\5\1\xbb\5below\4test\0"), 1 },
		{ TEXT("\0\5\1\xbb\2ok\3bbc\2co\0"), 0 },
		{ TEXT("\0\5\1\xbb\5login\3bbc\2co\0"), 1 },
		{}
	};
	struct name_rig *rig = empty_names(test, 5);

	add_name(test, rig, DNS, SELF, "alone.test");
	add_name(test, rig, DNS, BELOW, "below.test");
	add_name(test, rig, DNS, ALL, "bbc.co");
	add_name(test, rig, DNS, ALL | EXCEPT, "ok.bbc.co");
	add_name(test, rig, DNS, SELF | EXCEPT, "login.bbc.co");
	expect_examples(test, rig, 0, examples);
}

static void spellings(struct kunit *test)
{
	static const struct example either_mode[] = {
		{ TEXT("\nHost:a.test\r\n"), 1 },
		{ TEXT("\nHost: \t a.test \t\n"), 1 },
		{ TEXT("\nHost: a.test.:8080\r\n"), 1 },
		{ TEXT("\nHost: a.test\nHost: a.test\r"), 1 },
		{ TEXT("\nHost: b.test\nHost: a.test\r"), 1 },
		{ TEXT("\nHost: WWW.a.test\r"), 1 },
		{ TEXT("\n\nHo\nHost:\nHost: a.test\r"), 1 },
		{ TEXT("\nHost: a.test"), 0 },
		{ TEXT("\nHost: a.test..\r"), 0 },
		{ TEXT("\nHost: a.test b\r"), 0 },
		{ TEXT("\nHost: a.test :80\r"), 0 },
		{ TEXT("\nHost : a.test\r"), 0 },
		{ TEXT("\nX-Forwarded-Host: a.test\r"), 0 },
		{ TEXT("\nOrigin: http://www.a.test\r"), 0 },
		{ TEXT("\0\0\0\0\6a.testing"), 1 },
		{ TEXT("\0\0\7a.test."), 1 },
		{ TEXT("\0\0\x20x\0\0\6a.test"), 1 },
		{ TEXT("\0\0\6b.test\0\0\6a.test"), 1 },
		{ TEXT("\0\0\7a.test"), 0 },
		{ TEXT("\1\0\6a.test"), 0 },
		{ TEXT("\0\0\12x y.a.test"), 0 },
		{ TEXT("\0\0\0140\x0a\x82\x08*.a.test"), 0 },
		{ TEXT("\3x!\xff\1a\4test\0"), 1 },
		{ TEXT("\1b\4test\0\1a\4test\0"), 1 },
		{ TEXT("\1a\4test\1x\0"), 0 },
		{ TEXT("\1a\4test\xc0\x0c"), 0 },
		{ TEXT("\1a.test\0"), 0 },
		{}
	};
	struct example by_mode[] = {
		{ TEXT("\nhOST: a.test\r") }, { TEXT("\nHost: A.test\r") },
		{ TEXT("\0\0\6a.tesT") }, { TEXT("\1A\4TEST\0") }, {}
	};
	static const struct example never[] = {
		{ TEXT("\x2aHost: a.test\r") }, { TEXT("\nHost\x1a a.test\r") },
		{ TEXT("\0\0\6\xc1.test") }, { TEXT("\1a\x24test\0") }, {}
	};
	struct name_rig *rig = empty_names(test, 3);
	unsigned int i;

	for (i = DNS; i <= HTTP; i++)
		add_name(test, rig, i, ALL, "a.test");
	expect_examples(test, rig, 0, either_mode);
	expect_examples(test, rig, 0, by_mode);
	for (i = 0; by_mode[i].text; i++)
		by_mode[i].matches = 1;
	expect_examples(test, rig, TS_IGNORECASE, either_mode);
	expect_examples(test, rig, TS_IGNORECASE, by_mode);
	expect_examples(test, rig, TS_IGNORECASE, never);
}

/* A length of 65 is "A", and one of 97 is "a". */
static void every_length_beside_guard_pages(struct kunit *test)
{
	u8 *page = guarded_buffer(test), *text = test_buffer(test, SZ_1K), *host = text + 512, *at;
	struct name_rig *rig = empty_names(test, 1);
	unsigned int len, size, pad;
	u8 field;

	for (len = 1; len <= STRMATCH_MAX_HOST_LEN; len += len < 18 ? 1 : BY_SPEED(47, 1)) {
		for (size = 0; size < U8_MAX; size++)
			host[size] = size % 30 == 29 && size != len - 1 ? '.' : 'a' + size % 26;
		for (field = DNS; field <= HTTP; field++) {
			rig->count = 0;
			KUNIT_ASSERT_TRUE(test, name_rig_add(rig, field, SELF, host, len));
			build_names(test, rig, TS_IGNORECASE);
			size = put_field(text, field, host, len);
			memset(page, 0xfe, GUARDED_SIZE);
			at = page + GUARDED_SIZE - size;
			memcpy(page, text, size);
			memcpy(at, text, size);
			for (pad = 0; pad < 300; pad += 37) {
				KUNIT_ASSERT_EQ(test, check_names(test, rig, page, size + pad, 0, 0), 1);
				KUNIT_ASSERT_EQ(test, check_names(test, rig, at - pad, size + pad, 0, 0), 1);
			}
			for (pad = 0; pad < size; pad++)
				text[pad] -= text[pad] >= 'a' && pad > 2 ? 'a' - 'A' : 0;
			KUNIT_ASSERT_EQ(test, check_names(test, rig, text, size, 1, 1), 1);
			size = put_field(text, field, host, min(len + 32, 255U));
			KUNIT_ASSERT_EQ(test, check_names(test, rig, text, size, 0, 0), 0);
		}
	}
}

/* The longest name, with the longest labels, wherever the tail of short blocks is moved down. */
static void longest_labels(struct kunit *test)
{
	u8 *text = test_buffer(test, SZ_1K), *host = test_buffer(test, U8_MAX);
	struct name_rig *rig = empty_names(test, 1);
	unsigned int i, size;

	for (i = 0; i < STRMATCH_MAX_HOST_LEN; i++)
		host[i] = i % (SM_LABEL_MAX + 1) == SM_LABEL_MAX ? '.' : 'a';
	KUNIT_ASSERT_TRUE(test, name_rig_add(rig, DNS, ALL, host, STRMATCH_MAX_HOST_LEN));
	build_names(test, rig, 0);
	size = put_field(text + 512, DNS, host, STRMATCH_MAX_HOST_LEN);
	memset(text, 'a', 512);
	for (i = 0; i <= 3 * SM_TAIL_SLACK; i++)
		KUNIT_ASSERT_EQ(test, check_names(test, rig, text + 512 - i, size + i, 1, 1), 1);
}

/* A text is searched in slices, and a set of both kinds in pieces. */
static void long_texts(struct kunit *test)
{
	static const struct strmatch_pattern other = { "never", 5 };
	struct name_rig *rig = empty_names(test, 3);
	u8 *text = test_buffer(test, 3 * SZ_4K);
	unsigned int pos, round;

	for (round = DNS; round <= HTTP; round++)
		add_name(test, rig, round, ALL, "a.test");
	for (round = 0; round < 6; round++) {
		rig->search.set = round % 2 ? &other : NULL;
		rig->search.set_count = round % 2;
		build_names(test, rig, 0);
		for (pos = SZ_4K - 20; pos <= SZ_4K; pos += BY_SPEED(7, 1)) {
			memset(text, 0xfe, 3 * SZ_4K);
			put_field(text + pos, DNS + round / 2, "www.a.test", 10);
			put_field(text + 2 * pos + 30, DNS + round / 2, "a.test", 6);
			KUNIT_ASSERT_EQ(test, check_names(test, rig, text, 3 * SZ_4K, 0, 0), 2);
		}
	}
}

static void unsound_names(struct kunit *test)
{
	static const char *const texts[] = { "", ".", "a.", ".a", "a..b", "A", "a b", "*.a", "a:1",
					     "\xe4", "a/", "`", "{" };
	struct name_rig *rig = empty_names(test, 2);
	u8 *text = memset(test_buffer(test, U8_MAX), 'a', U8_MAX);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(texts); i++)
		KUNIT_EXPECT_FALSE(test, name_rig_add(rig, TLS, ALL, texts[i], strlen(texts[i])));
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, 0, ALL, "a", 1));
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, HTTP + 1, ALL, "a", 1));
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, TLS, EXCEPT, "a", 1));
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, TLS, ALL | 8, "a", 1));
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, TLS, ALL, text, SM_LABEL_MAX + 1));
	for (i = SM_LABEL_MAX; i < U8_MAX; i += SM_LABEL_MAX + 1)
		text[i] = '.';
	KUNIT_EXPECT_FALSE(test, name_rig_add(rig, TLS, ALL, text, STRMATCH_MAX_HOST_LEN + 1));
	KUNIT_EXPECT_TRUE(test, name_rig_add(rig, TLS, ALL, text, STRMATCH_MAX_HOST_LEN));
	add_name(test, rig, TLS, ALL, "0-9_.az");
}

static void patterns_for_older_clients(struct kunit *test)
{
	static const struct {
		u8 field, flags;
		const char *bytes;
		unsigned int size;
	} forms[] = {
		{ DNS, ALL, TEXT("\6\1a\2io\0") },
		{ TLS, SELF, TEXT("\7\0\0\4a.io") },
		{ TLS, ALL, TEXT("\7\0\0\4a.io\5.a.io") },
		{ HTTP, SELF, TEXT("\14\nHost: a.io\r\14\nHost: a.io:") },
		{ HTTP, ALL, TEXT("\14\nHost: a.io\r\14\nHost: a.io:\6.a.io\r\6.a.io:") },
		{ DNS, SELF, TEXT("") }, { TLS, BELOW, TEXT("") }, { HTTP, ALL | EXCEPT, TEXT("") },
	};
	u8 *out = test_buffer(test, SM_NAME_PATTERNS_SIZE);
	struct name_rig *rig = empty_names(test, 1);
	struct sm_name *name = name_at(rig, 0);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(forms); i++) {
		rig->count = 0;
		add_name(test, rig, forms[i].field, forms[i].flags, "a.io");
		KUNIT_ASSERT_EQ(test, sm_name_as_patterns(name, out), forms[i].size);
		KUNIT_EXPECT_MEMEQ(test, out, forms[i].bytes, forms[i].size);
	}
	*name = (struct sm_name){ HTTP, ALL, 247 };
	KUNIT_EXPECT_EQ(test, sm_name_as_patterns(name, out), 2 * 256 + 2 * 250);
	name->len++;
	KUNIT_EXPECT_EQ(test, sm_name_as_patterns(name, out), 0);
	*name = (struct sm_name){ TLS, SELF, 252 };
	KUNIT_EXPECT_EQ(test, sm_name_as_patterns(name, out), 256);
	name->len++;
	KUNIT_EXPECT_EQ(test, sm_name_as_patterns(name, out), 0);
}

/* With a key of zeros, every hash is 0. */
static void equal_hashes_are_not_equal_names(struct kunit *test)
{
	static const char * const asked[] = { "a.test", "b.test", "a.tesu", "ab.est", "aa.test" };
	struct name_rig *rig = empty_names(test, 1);
	u8 text[32], field;
	unsigned int i, len;

	for (field = DNS; field <= HTTP; field++) {
		rig->count = 0;
		add_name(test, rig, field, ALL, asked[0]);
		build_names(test, rig, 0);
		memset(&rig->table->key, 0, sizeof(rig->table->key));
		rig->table->buckets[0].filter = U32_MAX;
		rig->table->items[0].tag = 0;
		for (i = 0; i < ARRAY_SIZE(asked); i++) {
			len = put_field(text, field, asked[i], strlen(asked[i]));
			KUNIT_EXPECT_EQ(test, check_names(test, rig, text, len, 0, 0), !i);
		}
	}
}

/* The second step starts on a vector, and so overlaps the first. */
static void field_at_any_alignment(struct kunit *test)
{
	struct name_rig *rig = empty_names(test, HTTP);
	u8 *buffer = test_buffer(test, 384), *text, field;
	unsigned int place;

	for (field = DNS; field <= HTTP; field++)
		add_name(test, rig, field, ALL, "a.io");
	build_names(test, rig, 0);
	for (text = buffer; text < buffer + 64; text += BY_SPEED(21, 1)) {
		for (place = 0; place < 3 * 70; place++) {
			memset(buffer, 0xfe, 384);
			put_field(text + place / 3, DNS + place % 3, "a.io", 4);
			KUNIT_ASSERT_EQ(test, check_names(test, rig, text, 320, 0, 0), 1);
		}
	}
}

/* Enough names for tags to collide, and one that is repeated beyond any bucket's room. */
static void many_names(struct kunit *test)
{
	const unsigned int count = BY_SPEED(2000, 100000), repeats = 4 * SM_BUCKET_MAX;
	struct name_rig *rig = empty_names(test, count + repeats);
	struct sm_name *other = name_at(rig, count + repeats);
	unsigned int i, len;
	char host[32];

	for (i = 0; i < count + repeats; i++) {
		snprintf(host, sizeof(host), "%07u.test", 2 * min(i, count - 1));
		add_name(test, rig, TLS, ALL, host);
	}
	build_names(test, rig, 0);
	KUNIT_EXPECT_LE(test, rig->table->memory, 12 * rig->count + SZ_1K);
	for (i = 0; i < rig->table->bucket_count; i++)
		KUNIT_ASSERT_LE(test, (u32)rig->table->buckets[i].count, SM_BUCKET_MAX);
	for (i = 0; i < 20 * count; i++) {
		len = snprintf(host, sizeof(host), "a.%07u.test", i);
		KUNIT_ASSERT_EQ(test, sm_names_look_up(rig->table, TLS, host, len, false).index,
				i % 2 || i >= 2 * count ? SM_NONE : i / 2);
	}
	KUNIT_EXPECT_EQ(test, sm_names_index(rig->table, name_at(rig, count + 1)), count - 1);
	memcpy(other, name_at(rig, 0), NAME_ROOM);
	other->flags = SELF;
	KUNIT_EXPECT_EQ(test, sm_names_index(rig->table, other), SM_NONE);
}

static void empty_and_too_large(struct kunit *test)
{
	struct name_rig *rig = empty_names(test, 1);

	build_names(test, rig, 0);
	KUNIT_EXPECT_EQ(test, check_names(test, rig, TEXT("\0\0\1a\1a\0\nHost: a\r"), 0, 0), 0);
	KUNIT_EXPECT_EQ(test, sm_names_look_up(rig->table, TLS, "a", 1, false).index, SM_NONE);
	KUNIT_EXPECT_EQ(test, PTR_ERR(sm_names_build(NULL, NULL, STRMATCH_MAX_PATTERNS + 1, false,
						     GFP_KERNEL)), -E2BIG);
}

static void each_allocation_fails_once(struct kunit *test)
{
	struct name_rig *rig = empty_names(test, 1);
	unsigned int nth = 0;

	add_name(test, rig, TLS, ALL, "a.test");
	do {
		ALLOCATIONS_UNTIL_FAILURE = ++nth;
		rig->table = sm_names_build(rig->records, rig->offsets, 1, false, GFP_ATOMIC);
		ALLOCATIONS_UNTIL_FAILURE = 0;
	} while (rig->table == ERR_PTR(-ENOMEM));
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig->table);
	KUNIT_EXPECT_GT(test, nth, 4);
}

static struct kunit_case name_contract_cases[] = {
	SET_CASE(scopes_and_exceptions),
	SET_CASE(other_data_before_a_dns_name),
	SET_CASE(spellings),
	SET_CASE(equal_hashes_are_not_equal_names),
	SET_CASE(field_at_any_alignment),
	SET_CASE(every_length_beside_guard_pages),
	SET_CASE(long_texts),
	KUNIT_CASE(longest_labels),
	KUNIT_CASE(unsound_names),
	KUNIT_CASE(patterns_for_older_clients),
	KUNIT_CASE(many_names),
	KUNIT_CASE(empty_and_too_large),
	KUNIT_CASE(each_allocation_fails_once),
	{}
};

static struct kunit_suite name_contract_suite =
	ENGINE_SUITE("strmatch-name-contract", name_contract_cases);
kunit_test_suite(name_contract_suite);
