/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The text index against brute force, for the KUnit suites and the fuzzer.
 * A check returns NULL, or says what was wrong.
 */
#ifndef _SM_INDEX_ORACLE_H
#define _SM_INDEX_ORACLE_H

#include <linux/string.h>

#include "strmatch.h"

/**
 * struct indexed - a text and its index
 * @index: the index under test
 * @text: the text
 * @len: its length
 * @scratch: room for @len + 2 bytes
 */
struct indexed {
	const struct strmatch_index *index;
	const u8 *text;
	unsigned int len;
	u8 *scratch;
};

static inline bool occurs_at(const struct indexed *t, unsigned int pos, const u8 *pattern,
			     unsigned int len)
{
	return len <= t->len - pos && t->text[pos] == pattern[0] &&
	       !memcmp(t->text + pos, pattern, len);
}

/* Stops the walk at an offset that is no occurrence, or was given before. */
static inline int tick_off(unsigned int offset, void *arg)
{
	const struct indexed *t = arg;

	if (offset >= t->len || !t->scratch[offset])
		return 1;
	t->scratch[offset] = false;
	return 0;
}

static inline const char *check_pattern(const struct indexed *t, const u8 *pattern, unsigned int len)
{
	int count = 0, first = -ENOENT;
	unsigned int pos;

	for (pos = 0; pos < t->len; pos++) {
		t->scratch[pos] = occurs_at(t, pos, pattern, len);
		if (t->scratch[pos] && !count++)
			first = pos;
	}

	if (strmatch_index_contains(t->index, pattern, len) != !!count)
		return "contains is wrong";
	if (strmatch_index_first(t->index, pattern, len) != first)
		return "first is wrong";
	if (strmatch_index_count(t->index, pattern, len) != count)
		return "count is wrong";
	if (strmatch_index_for_each(t->index, pattern, len, tick_off, (void *)t))
		return "for_each gave a false offset, or one twice";
	if (memchr(t->scratch, true, t->len))
		return "for_each left an offset out";
	return NULL;
}

static inline bool occurs(const struct indexed *t, const u8 *pattern, unsigned int len)
{
	unsigned int pos;

	for (pos = 0; pos < t->len; pos++)
		if (occurs_at(t, pos, pattern, len))
			return true;
	return false;
}

/* The smallest letter from @from on, or 256.  A NULL alphabet has every byte. */
static inline unsigned int letter_from(const u8 *alphabet, unsigned int count, unsigned int from)
{
	while (from < 256 && alphabet && !memchr(alphabet, from, count))
		from++;
	return from;
}

/* Steps to the next string, by length and then in byte order.  Returns its length. */
static inline unsigned int next_string(u8 *string, unsigned int len, const u8 *alphabet,
				       unsigned int count)
{
	unsigned int smallest = letter_from(alphabet, count, 0), pos = len;

	while (pos--) {
		unsigned int next = letter_from(alphabet, count, string[pos] + 1);

		string[pos] = next < 256 ? next : smallest;
		if (next < 256)
			return len;
	}
	string[len] = smallest;
	return len + 1;
}

/* Of a longer absent string only the length is checked. */
#define ABSENT_ROOM	128

static inline const char *check_absent(const struct indexed *t, const u8 *alphabet,
				       unsigned int count)
{
	unsigned int len = 0;
	u8 got[ABSENT_ROOM];

	do {
		len = next_string(t->scratch, len, alphabet, count);
	} while (occurs(t, t->scratch, len));

	if (strmatch_index_absent(t->index, alphabet, count, got, sizeof(got)) != len)
		return "the absent string has the wrong length";
	if (len <= sizeof(got) && memcmp(got, t->scratch, len))
		return "the absent string is wrong";
	return NULL;
}

#endif /* _SM_INDEX_ORACLE_H */
