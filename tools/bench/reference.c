// SPDX-License-Identifier: GPL-2.0
/*
 * A naive search is too slow for a million patterns.  This looks up each of the
 * text's suffixes in the sorted list, and shares nothing with the matcher.
 */
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "reference.h"

/* No pattern here starts with another, so a text starts with at most one of them. */
static const struct strmatch_pattern *sorted;
static unsigned int sorted_count;

static u8 folded[256];
static bool starts_a_pattern[256];

/* 0 if the text starts with the pattern, else their order. */
static int compare_start(const void *text_arg, const void *pattern_arg)
{
	const struct strmatch_pattern *text = text_arg, *pattern = pattern_arg;
	const u8 *a = text->bytes, *b = pattern->bytes;
	unsigned int i;

	for (i = 0; i < pattern->len; i++) {
		if (i == text->len)
			return -1;
		if (folded[a[i]] != folded[b[i]])
			return folded[a[i]] - folded[b[i]];
	}
	return 0;
}

static int compare_patterns(const void *a_arg, const void *b_arg)
{
	const struct strmatch_pattern *a = a_arg, *b = b_arg;

	return compare_start(a, b) ?: a->len > b->len;
}

/* Reorders @patterns, and uses them until the next call.  Bytes below @fold_below lose their case. */
void reference_load(struct strmatch_pattern *patterns, unsigned int count, unsigned int fold_below)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(folded); i++)
		folded[i] = i < fold_below ? toupper(i) : i;
	memset(starts_a_pattern, 0, sizeof(starts_a_pattern));
	qsort(patterns, count, sizeof(*patterns), compare_patterns);

	sorted = patterns;
	sorted_count = 0;
	for (i = 0; i < count; i++) {
		/* A pattern that starts with another never ends before it. */
		if (sorted_count && !compare_start(&patterns[i], &sorted[sorted_count - 1]))
			continue;
		starts_a_pattern[folded[*(const u8 *)patterns[i].bytes]] = true;
		patterns[sorted_count++] = patterns[i];
	}
}

/* The end of the match that ends first, or UINT_MAX. */
unsigned int reference_first_end(const u8 *text, unsigned int len)
{
	unsigned int end = UINT_MAX, start;

	for (start = 0; start < len && start < end; start++) {
		struct strmatch_pattern rest = { text + start, len - start };
		const struct strmatch_pattern *found;

		if (!starts_a_pattern[folded[text[start]]])
			continue;
		found = bsearch(&rest, sorted, sorted_count, sizeof(*sorted), compare_start);
		if (found)
			end = min(end, start + found->len);
	}
	return end;
}
