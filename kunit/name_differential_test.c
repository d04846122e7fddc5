// SPDX-License-Identifier: GPL-2.0
/* Names, alone and beside patterns, against the plain model on seeded lists and texts. */
#include "name_rig.h"

#define MAX_NAMES	24
#define MAX_PATTERNS	4
#define MAX_TEXT	1500
#define TEXT_ROOM	(MAX_TEXT + 300)

/* Few labels, so that names are each other's parents. "0" and "-" are lengths too. */
static unsigned int add_label(struct kunit *test, u8 *out)
{
	static const char *const labels[] = { "a", "b", "0", "-", "co", "com", "test", "a_b-7890" };
	const char *label = labels[random_below(test, ARRAY_SIZE(labels))];
	unsigned int len = strlen(label);

	memcpy(out, label, len);
	if (!random_below(test, 12)) {
		len = 44 + random_below(test, 20);
		fill_from(test, out, len, "0-1a");
	}
	return len;
}

/* Up to @labels new labels, most often in front of a listed name. */
static unsigned int make_host(struct kunit *test, const struct name_rig *rig, u8 *host,
			      unsigned int labels)
{
	const struct sm_name *parent = name_at(rig, random_below(test, rig->count));
	unsigned int len = 0;

	for (labels = random_below(test, labels + 1); labels && len < 190; labels--) {
		len += add_label(test, host + len);
		host[len++] = '.';
	}
	if (!rig->count || !random_below(test, 5) || len + parent->len > STRMATCH_MAX_HOST_LEN)
		return len < 190 ? len + add_label(test, host + len) : len - 1;
	memcpy(host + len, parent->text, parent->len);
	return len + parent->len;
}

static void make_names(struct kunit *test, struct name_rig *rig, u8 *host)
{
	unsigned int count = 1 + random_below(test, MAX_NAMES), only = random_below(test, 4);

	for (rig->count = 0; rig->count < count;) {
		u8 flags = (1 + random_below(test, 3)) | (random_below(test, 4) ? 0 : EXCEPT);
		u8 field = only ?: DNS + random_below(test, 3);

		KUNIT_ASSERT_TRUE(test, name_rig_add(rig, field, flags, host,
						     make_host(test, rig, host, 2)));
	}
}

/* Fields, whole and damaged, between the bytes that they are made of and quiet stretches. */
static void make_text(struct kunit *test, const struct name_rig *rig, u8 *text, u8 *host)
{
	static const u8 parts[] = "\0\0\0\1\2\3\n\r \t:.Ha";
	unsigned int pos, len, i, quiet = random_below(test, 3) * 150;

	for (pos = 0; pos < MAX_TEXT; pos += len) {
		unsigned int kind = random_below(test, 12);

		if (kind > 9) {
			len = min(random_below(test, 20 + quiet), MAX_TEXT - pos);
			fill_from(test, text + pos, len, kind == 10 ? "\xfe" : "a0");
			continue;
		}
		if (kind > 7) {
			for (i = 0, len = random_below(test, 6); i < len; i++)
				text[pos + i] = parts[random_below(test, sizeof(parts) - 1)];
			continue;
		}
		len = make_host(test, rig, host, kind ? 2 : 60);
		if (kind == 1)
			host[len++] = '.';
		len = put_field(text + pos, DNS + random_below(test, 3), host, len);
		if (kind == 2 || kind == 3)
			text[pos + random_below(test, len)] ^= 0x20;
		if (kind == 4)
			len = random_below(test, len);
	}
}

/* Pieces of the text, so that some end where a name does. */
static void make_patterns(struct kunit *test, struct made_set *set, const u8 *text)
{
	unsigned int len;

	for (set->count = 0; set->count < MAX_PATTERNS;) {
		len = 4 + random_below(test, 20);
		memcpy(add_pattern(set, len), text + random_below(test, MAX_TEXT - len), len);
	}
}

/* With this key every hash is 0, so only the comparison tells names apart. */
static void make_all_collide(struct name_rig *rig)
{
	struct sm_names *table = rig->table;
	u32 i;

	memset(&table->key, 0, sizeof(table->key));
	table->buckets[0] = (struct sm_name_bucket){ .filter = U32_MAX, .count = rig->count };
	for (i = 0; i < rig->count; i++)
		table->items[i] = (struct sm_name_item){ .offset = rig->offsets[i], .index = i };
}

static void seeded_cases(struct kunit *test)
{
	static const u16 block_limits[] = { 3, 20, 80, 300, 700 };
	u8 *text = test_buffer(test, TEXT_ROOM), *host = test_buffer(test, 512);
	const unsigned int rounds = BY_SPEED(24, 600);
	struct name_rig *rig = empty_names(test, MAX_NAMES);
	struct made_set set = empty_set(test, MAX_PATTERNS);
	unsigned int round, try, limit, matches = 0;

	for (round = 0; round < rounds; round++) {
		make_names(test, rig, host);
		make_text(test, rig, text, host);
		make_patterns(test, &set, text);
		rig->search.set = round % 3 ? NULL : set.patterns;
		rig->search.set_count = round % 3 ? 0 : set.count;
		rig->search.isolate = true;
		build_names(test, rig, round % 2 ? TS_IGNORECASE : 0);
		if (round % 5 == 4)
			make_all_collide(rig);

		matches += check_names(test, rig, text, MAX_TEXT, 0, 0);
		for (try = 0; try < ARRAY_SIZE(block_limits); try++) {
			limit = block_limits[try];
			check_names(test, rig, text, 1 + random_below(test, MAX_TEXT),
				    1 + random_below(test, limit), 1 + random_below(test, limit));
		}
	}
	KUNIT_EXPECT_GT(test, matches, 2 * rounds);
}

/* A name and a pattern that end together: the longer wins, and of equals the name. */
static void ties(struct kunit *test)
{
	static const char *const texts[] = { "..\nHost: a.test\r", "..\nHost: x.a.test.  \r",
					     "..\0\0\6a.test", "..\0\0\10x.a.test", "\1x\1a\4test" };
	static const u8 lens[] = { 16, 21, 11, 13, 10 };
	struct name_rig *rig = empty_names(test, 3);
	struct strmatch_pattern pattern;
	unsigned int i, len;

	for (i = DNS; i <= HTTP; i++)
		add_name(test, rig, i, ALL, "a.test");
	rig->search.set = &pattern;
	rig->search.set_count = 1;
	for (i = 0; i < ARRAY_SIZE(texts); i++) {
		for (len = 3; len <= lens[i]; len++) {
			pattern = (struct strmatch_pattern){ texts[i] + lens[i] - len, len };
			build_names(test, rig, 0);
			KUNIT_ASSERT_EQ(test, check_names(test, rig, texts[i], lens[i], 0, 0), 1);
			KUNIT_ASSERT_EQ(test, check_names(test, rig, texts[i], lens[i], 2, 3), 1);
		}
	}
}

static struct kunit_case name_differential_cases[] = {
	SET_CASE(seeded_cases),
	SET_CASE(ties),
	{}
};

static struct kunit_suite name_differential_suite =
	ENGINE_SUITE("strmatch-name-differential", name_differential_cases);
kunit_test_suite(name_differential_suite);
