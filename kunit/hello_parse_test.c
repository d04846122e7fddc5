// SPDX-License-Identifier: GPL-2.0
/* The reader of a ClientHello and its records, against known causes and against the model. */
#include "hello_rig.h"

static enum sm_hello_result send_body(struct rig *rig)
{
	put_in_records(rig, ONE_RECORD);
	return send_in_steps(rig, STREAM_MAX);
}

static enum sm_hello_result send_name(struct rig *rig, const void *name, u32 len)
{
	begin_hello(rig);
	add_name(rig, name, len);
	return send_body(rig);
}

static void bytes_of_a_name(struct kunit *test)
{
	unsigned int byte, taken = 0;

	for (byte = 0; byte < 256; byte++) {
		u8 name[] = { 'a', byte, 'b' };
		bool sound = is_host_name(name, 3);

		KUNIT_EXPECT_EQ(test, send_name(test->priv, name, 3),
				sound ? SM_HELLO_NAMED : SM_HELLO_BAD_NAME);
		taken += sound;
	}
	KUNIT_EXPECT_EQ(test, taken, 2 * 26 + 10 + 3);
}

static void shapes_of_a_name(struct kunit *test)
{
	static const char *const bad[] = { "", ".", ".a", "a..b", "a.." };
	struct rig *rig = test->priv;
	u8 name[300];
	u32 i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ(test, send_name(rig, bad[i], strlen(bad[i])), SM_HELLO_BAD_NAME);
	memset(name, 'a', sizeof(name));
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 63), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 64), SM_HELLO_BAD_NAME);
	for (i = 63; i < sizeof(name); i += 64)
		name[i] = '.';
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 253), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 254), SM_HELLO_BAD_NAME);
	name[253] = '.';
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 254), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, rig->path.name.len, 254);
	KUNIT_EXPECT_EQ(test, send_name(rig, name, 255), SM_HELLO_BAD_NAME);
}

static void one_name_and_no_more(struct kunit *test)
{
	struct rig *rig = test->priv;

	begin_hello(rig);
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_NO_NAME);
	rig->body_len = AT_EXTENSIONS;
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_NO_NAME);

	KUNIT_EXPECT_EQ(test, send_name(rig, "a", 1), SM_HELLO_NAMED);
	add_name(rig, "a", 1);
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_BAD_NAME);

	begin_hello(rig);
	memcpy(add_extension(rig, 0, 10), "\0\x08\0\0\1a\0\0\1b", 10);
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_BAD_NAME);
}

/* The rest of the hello adds up, so only the rule for this one field can refuse it. */
static enum sm_hello_result send_resized(struct rig *rig, u32 at, u32 width, u32 len)
{
	u32 old, rest;

	make_hello(rig, 150, ONE_RECORD);
	old = number_at(rig->body + at, width);
	rest = at + width + old;
	memmove(rig->body + at + width + len, rig->body + rest, rig->body_len - rest);
	put_number(rig->body + at, len, width);
	rig->body_len += len - old;
	return send_body(rig);
}

static void sizes_of_fields(struct kunit *test)
{
	struct rig *rig = test->priv;

	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_SESSION, 1, 0), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_SESSION, 1, 33), SM_HELLO_MALFORMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_CIPHERS, 2, 600), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_CIPHERS, 2, 0), SM_HELLO_MALFORMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_CIPHERS, 2, 3), SM_HELLO_MALFORMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_COMPRESSIONS, 1, 2), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_resized(rig, AT_COMPRESSIONS, 1, 0), SM_HELLO_MALFORMED);
}

static void stray_bytes(struct kunit *test)
{
	struct rig *rig = test->priv;

	/* Behind the extensions, behind the last of them, and behind the list of names. */
	rig->body[rig->body_len++] = 0x77;
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_MALFORMED);
	rig->body[AT_EXTENSIONS + 1]++;
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_MALFORMED);
	begin_hello(rig);
	memcpy(add_extension(rig, 0, 7), "\0\4\0\0\1ab", 7);
	KUNIT_EXPECT_EQ(test, send_body(rig), SM_HELLO_MALFORMED);

	/* Behind the hello in its record. This is known before the hello's end. */
	make_hello(rig, 150, ONE_RECORD);
	rig->stream[4]++;
	rig->len = 9;
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1), SM_HELLO_MALFORMED);
}

static void other_protocols_and_records(struct kunit *test)
{
	static const struct {
		const char *bytes;
		u32 len;
		enum sm_hello_result result;
	} starts[] = {
		{ "G", 1, SM_HELLO_NOT_TLS },
		{ "\x80\x2e\1\3\1", 5, SM_HELLO_NOT_TLS },
		{ "\x16\2", 2, SM_HELLO_NOT_TLS },
		{ "\x16\3\5", 3, SM_HELLO_NOT_TLS },
		{ "\x16\3\1\0\0", 5, SM_HELLO_NOT_TLS },
		{ "\x16\3\1\x40\1", 5, SM_HELLO_NOT_TLS },
		{ "\x16\3\4\x40\0", 5, SM_HELLO_PASS },
		{ "\x16\3\1\0\4\2\0\0\x50", 9, SM_HELLO_NOT_TLS },
		{ "\x16\3\1\0\4\1\0\0\0", 9, SM_HELLO_MALFORMED },
		{ "\x16\3\1\0\1\1\x16\3\1\0\3\0\0\0", 14, SM_HELLO_MALFORMED },
		{ "\x16\3\1\0\4\1\1\0\0", 9, SM_HELLO_TOO_LONG },
		{ "\x16\3\1\0\1\1\x15", 7, SM_HELLO_MALFORMED },
		{ "\x16\3\1\0\1\1\x16\3\1\0\0", 11, SM_HELLO_MALFORMED },
	};
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(starts); i++) {
		rig->len = starts[i].len;
		memcpy(rig->stream, starts[i].bytes, rig->len);
		KUNIT_EXPECT_EQ_MSG(test, send_in_steps(rig, 1), starts[i].result, "%u", i);
		KUNIT_EXPECT_EQ_MSG(test, send_in_steps(rig, 99), starts[i].result, "%u", i);
	}
}

static void records_of_every_size(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 size;

	for (size = 1; size <= 4 + rig->body_len; size++) {
		put_in_records(rig, size);
		KUNIT_ASSERT_EQ(test, send_in_steps(rig, 7), SM_HELLO_NAMED);
		KUNIT_ASSERT_TRUE(test, is_host(&rig->path.name));
	}
}

static void longest_hellos(struct kunit *test)
{
	struct rig *rig = test->priv;

	make_hello(rig, SM_HELLO_MAX, ONE_RECORD);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1448), SM_HELLO_NAMED);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, STREAM_MAX), SM_HELLO_NAMED);
	make_hello(rig, SM_HELLO_MAX + 1, ONE_RECORD);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1448), SM_HELLO_TOO_LONG);

	make_hello(rig, 16378 - 4, 5);
	KUNIT_ASSERT_EQ(test, rig->len, SM_HELLO_MAX_KEPT - 10);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1448), SM_HELLO_NAMED);
	make_hello(rig, 16383 - 4, 5);
	KUNIT_ASSERT_EQ(test, rig->len, SM_HELLO_MAX_KEPT);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1448), SM_HELLO_NAMED);
	make_hello(rig, 16384 - 4, 5);
	KUNIT_EXPECT_EQ(test, send_in_steps(rig, 1448), SM_HELLO_TOO_LONG);
}

static void spellings(struct kunit *test)
{
	static const char expected[] = "\3Www\1x\2de\0\nHost: Www.x.de\r\0\0\x08Www.x.de";
	struct rig *rig = test->priv;
	struct sm_hello_name *name = &rig->path.name;
	u32 len;

	for (len = 8; len <= 9; len++) {
		KUNIT_ASSERT_EQ(test, send_name(rig, "Www.x.de.", len), SM_HELLO_NAMED);
		KUNIT_EXPECT_EQ(test, sm_hello_spell(name, rig->stream), sizeof(expected) - 1);
		KUNIT_EXPECT_MEMEQ(test, rig->stream, expected, sizeof(expected) - 1);
	}
	for (name->len = 0; name->len < SM_HELLO_NAME_MAX; name->len++)
		name->text[name->len] = name->len % 2 ? '.' : 'a';
	KUNIT_EXPECT_EQ(test, sm_hello_spell(name, rig->stream), SM_HELLO_TEXT_MAX);
}

static void release_guarded(void *page)
{
	guarded_free(page);
}

/* Each body ends at a guard page. */
static void damaged_bodies_read_as_in_the_model(struct kunit *test)
{
	static const u8 changes[] = { 1, 255, 2, 254, 4, 128 };
	struct rig *rig = test->priv;
	struct sm_hello_name *got = &rig->path.name, *expected = &rig->path.wire.name;
	u8 *page = guarded_alloc(), *body;
	u32 len, at, i;
	bool named;

	KUNIT_ASSERT_NOT_NULL(test, page);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, release_guarded, page), 0);
	for (len = 0; len < rig->body_len; len++) {
		body = memcpy(page + GUARDED_SIZE - len, rig->body, len);
		KUNIT_ASSERT_EQ(test, sm_hello_parse(body, len, got),
				len == AT_EXTENSIONS ? SM_HELLO_NO_NAME : SM_HELLO_MALFORMED);
	}
	for (at = 0; at < len; at++) {
		for (i = 0; i < ARRAY_SIZE(changes); i++) {
			body = memcpy(page + GUARDED_SIZE - len, rig->body, len);
			body[at] += changes[i];
			named = model_parse(body, len, expected);
			KUNIT_ASSERT_EQ(test, sm_hello_parse(body, len, got) == SM_HELLO_NAMED,
					named);
			KUNIT_ASSERT_TRUE(test, !named || same_name(got, expected));
		}
	}
}

static struct kunit_case hello_parse_cases[] = {
	KUNIT_CASE(bytes_of_a_name),
	KUNIT_CASE(shapes_of_a_name),
	KUNIT_CASE(one_name_and_no_more),
	KUNIT_CASE(sizes_of_fields),
	KUNIT_CASE(stray_bytes),
	KUNIT_CASE(other_protocols_and_records),
	KUNIT_CASE_SLOW(records_of_every_size),
	KUNIT_CASE_SLOW(longest_hellos),
	KUNIT_CASE(spellings),
	KUNIT_CASE(damaged_bodies_read_as_in_the_model),
	{}
};

static struct kunit_suite hello_parse_suite = {
	.name = "strmatch-hello-parse",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = hello_parse_cases,
};

kunit_test_suite(hello_parse_suite);
