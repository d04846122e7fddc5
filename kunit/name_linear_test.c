// SPDX-License-Identifier: GPL-2.0
/* Linear time for names, counted as in linear_test.c. */
#include "name_rig.h"

/* For each byte of text, and each kind of name. A comparison is of one byte. */
#define MAX_COMPARED	4
#define MAX_FILTERED	32

#define LONG_TEXT	15000
#define DEPTH		127

/* "a.a.a", of @labels labels. */
static unsigned int nested(u8 *host, unsigned int labels)
{
	unsigned int i;

	for (i = 0; i < 2 * labels; i++)
		host[i] = i % 2 ? '.' : 'a';
	return 2 * labels - 1;
}

/* The text is @unit over and over, and has no match. */
static void expect_linear(struct kunit *test, struct name_rig *rig, u8 *text, unsigned int unit)
{
	static const u16 blocks[] = { 0, 1, 8, 70, 255, 1448 };
	unsigned int i, len;

	for (i = unit; i < LONG_TEXT; i++)
		text[i] = text[i - unit];
	for (i = 0; i < BY_SPEED(1, 2) * ARRAY_SIZE(blocks); i++) {
		unsigned int block = blocks[i % ARRAY_SIZE(blocks)];

		len = i < ARRAY_SIZE(blocks) ? LONG_TEXT / 10 : LONG_TEXT;
		sm_work = (struct sm_work){};
		check_names(test, rig, text, len, block, block);
		KUNIT_ASSERT_GE(test, sm_work.compared + sm_work.filtered, len / 2);
		KUNIT_ASSERT_TRUE_MSG(test, sm_work.compared <= MAX_COMPARED * len &&
				      sm_work.filtered <= MAX_FILTERED * len,
				      "%lu compared and %lu filtered in %u bytes, units of %u, blocks of %u",
				      sm_work.compared, sm_work.filtered, len, unit, block);
	}
}

/* Every parent of each field's name is in the table, but none covers it; or all do. */
static void fields_end_to_end(struct kunit *test)
{
	static const u8 depths[] = { 1, 2, 5, 100, DEPTH };
	u8 *text = test_buffer(test, LONG_TEXT), *host = test_buffer(test, 256), field;
	struct name_rig *rig = empty_names(test, 2 * DEPTH + 1);
	unsigned int round, i;

	rig->unmodelled = true;
	for (round = 0; round < 6; round++) {
		field = DNS + round / 2;
		rig->count = 0;
		add_name(test, rig, field, ALL, "b");
		for (i = 1; i <= DEPTH; i++) {
			name_rig_add(rig, field, round % 2 ? ALL : SELF, host, nested(host, i));
			name_rig_add(rig, field, SELF | EXCEPT, host, nested(host, i));
		}
		build_names(test, rig, TS_IGNORECASE);
		for (i = 0; i < ARRAY_SIZE(depths); i++) {
			unsigned int unit = put_field(text, field, host, nested(host, depths[i]));

			expect_linear(test, rig, text, unit);
		}
	}
}

/* Each filter passes all the time, or a field never ends. */
static void fields_that_fail(struct kunit *test)
{
	static const struct { const char *bytes; u16 len, unit; } units[] = {
		{ "\0", 1, 1 }, { "\0\0\377a", 4, 4 }, { "\0\0\377a", 4, 257 }, { "\n", 1, 1 },
		{ "\nHost:", 6, 6 }, { "\nHost: ", 7, LONG_TEXT }, { "\nHost:a", 7, LONG_TEXT },
		{ "\nHost:b ", 8, LONG_TEXT }, { "\0a", 2, 5 }, { "\0a", 2, 70 }, { "\0000", 2, 255 },
		{ "\0\1-", 3, 300 },
	};
	struct name_rig *rig = empty_names(test, 1);
	u8 *text = test_buffer(test, LONG_TEXT), field;
	unsigned int i;

	rig->unmodelled = true;
	for (field = DNS; field <= HTTP; field++) {
		rig->count = 0;
		add_name(test, rig, field, ALL, "b");
		build_names(test, rig, 0);
		for (i = 0; i < ARRAY_SIZE(units); i++) {
			memset(text, units[i].bytes[units[i].len - 1], units[i].unit);
			memcpy(text, units[i].bytes, units[i].len);
			expect_linear(test, rig, text, units[i].unit);
		}
	}
}

static struct kunit_case name_linear_cases[] = {
	SET_CASE(fields_end_to_end),
	SET_CASE(fields_that_fail),
	{}
};

static struct kunit_suite name_linear_suite = ENGINE_SUITE("strmatch-name-linear", name_linear_cases);
kunit_test_suite(name_linear_suite);
