// SPDX-License-Identifier: GPL-2.0
/*
 * Sorting a set's patterns. The kernel's sort() is neither linear nor stable, and
 * cannot be interrupted, so this is a radix sort from the first byte on.
 */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/bulk.h"
#include "algos/matcher.h"
#include "list.h"

/* A digit is a folded byte plus one, or this for a pattern that has ended. */
#define ENDED		0
#define DIGITS		257

/* Below this many patterns, comparing them is cheaper than clearing the counts. */
#define FEW		16

/* Patterns order[from] to order[to - 1], which agree in their first @depth bytes. */
struct span {
	u32 from, to, depth;
};

struct sorter {
	const struct strmatch_pattern *patterns;
	const u8 *fold;
	struct sm_builder *builder;
	u32 *order, *moved;
	u16 *digits;
	struct span *pending;
	u32 pending_count;
	u32 place[DIGITS];
};

static unsigned int digit(const struct sorter *s, u32 index, unsigned int depth)
{
	const struct strmatch_pattern *pattern = &s->patterns[index];

	return depth < pattern->len ? s->fold[((const u8 *)pattern->bytes)[depth]] + 1 : ENDED;
}

static int compare(const struct sorter *s, u32 a, u32 b, unsigned int depth)
{
	int of_a, of_b;

	do {
		of_a = digit(s, a, depth);
		of_b = digit(s, b, depth++);
	} while (of_a == of_b && of_a != ENDED);
	s->builder->work += depth;
	return of_a - of_b;
}

/* Spans that wait are disjoint and have at least FEW patterns, which bounds their number. */
static void sort_soon(struct sorter *s, struct span span)
{
	u32 *order = s->order, i, at;

	if (span.to - span.from >= FEW) {
		s->pending[s->pending_count++] = span;
		return;
	}
	for (i = span.from + 1; i < span.to; i++)
		for (at = i; at > span.from; at--) {
			if (compare(s, order[at - 1], order[at], span.depth) <= 0)
				break;
			swap(order[at - 1], order[at]);
		}
}

static int split_by_digit(struct sorter *s, struct span span)
{
	u32 i, at = span.from;

	memset(s->place, 0, sizeof(s->place));
	for (i = span.from; i < span.to; i++) {
		s->moved[i] = s->order[i];
		s->digits[i] = digit(s, s->order[i], span.depth);
		s->place[s->digits[i]]++;
		if (sm_builder_killed(s->builder, 1))
			return -EINTR;
	}
	for (i = 0; i < DIGITS; i++) {
		at += s->place[i];
		s->place[i] = at - s->place[i];
	}
	for (i = span.from; i < span.to; i++) {
		s->order[s->place[s->digits[i]]++] = s->moved[i];
		if (sm_builder_killed(s->builder, 1))
			return -EINTR;
	}
	for (i = ENDED + 1; i < DIGITS; i++) {
		sort_soon(s, (struct span){ s->place[i - 1], s->place[i], span.depth + 1 });
		if (sm_builder_killed(s->builder, 0))
			return -EINTR;
	}
	return 0;
}

static int sort_patterns(struct sorter *s, u32 count)
{
	int err = 0;
	u32 i;

	for (i = 0; i < count; i++)
		s->order[i] = i;
	sort_soon(s, (struct span){ 0, count, 0 });
	while (s->pending_count && !err)
		err = split_by_digit(s, s->pending[--s->pending_count]);
	return err;
}

/* The sort is stable, so the first of equal patterns stays. */
static int copy_distinct(struct sm_list *list, struct sorter *s, u32 count)
{
	u32 i, pos, total = 0;

	for (i = 0; i < count; i++) {
		if (!i || compare(s, s->order[list->count - 1], s->order[i], 0)) {
			s->order[list->count++] = s->order[i];
			total += s->patterns[s->order[i]].len;
		}
		if (sm_builder_killed(s->builder, 1))
			return -EINTR;
	}

	/* The automaton looks at the byte after a pattern, also after the last. */
	list->bytes = sm_builder_keep(s->builder, total + 1, 1);
	list->start = sm_builder_keep(s->builder, list->count + 1, sizeof(u32));
	list->origin = sm_builder_keep(s->builder, list->count, sizeof(u32));
	if (!list->bytes || !list->start || !list->origin)
		return -ENOMEM;

	for (i = 0; i < list->count; i++) {
		const struct strmatch_pattern *pattern = &s->patterns[s->order[i]];
		const u8 *bytes = pattern->bytes;

		for (pos = 0; pos < pattern->len; pos++) {
			u8 folded = list->fold[bytes[pos]];

			list->bytes[list->start[i] + pos] = folded;
			list->has[folded] = true;
		}
		list->start[i + 1] = list->start[i] + pattern->len;
		list->origin[i] = s->order[i];
		list->shortest = min_t(u8, list->shortest, pattern->len);
		list->longest = max_t(u8, list->longest, pattern->len);
		if (sm_builder_killed(s->builder, pattern->len))
			return -EINTR;
	}

	list->case_mask = U8_MAX;
	for (i = 0; i < ARRAY_SIZE(list->has); i++)
		if (list->has[list->fold[i]])
			list->case_mask &= ~(i ^ list->fold[i]);
	return 0;
}

/* Here and in the other parts, a failure leaves what the release function frees. */
int sm_list_build(struct sm_list *list, const struct strmatch_pattern *patterns,
		  unsigned int count, bool icase, struct sm_builder *builder)
{
	struct sorter *s = sm_builder_borrow(builder, 1, sizeof(*s));
	int err = -ENOMEM;

	if (!s)
		return err;
	list->fold = sm_fold_table(icase);
	list->shortest = STRMATCH_SET_MAX_PATTERN_LEN;
	list->longest = 1;

	s->patterns = patterns;
	s->fold = list->fold;
	s->builder = builder;
	s->order = sm_builder_borrow(builder, count, sizeof(*s->order));
	s->moved = sm_builder_borrow(builder, count, sizeof(*s->moved));
	s->digits = sm_builder_borrow(builder, count, sizeof(*s->digits));
	s->pending = sm_builder_borrow(builder, count / FEW, sizeof(*s->pending));
	if (s->order && s->moved && s->digits && s->pending)
		err = sort_patterns(s, count) ?: copy_distinct(list, s, count);

	kvfree(s->pending);
	kvfree(s->digits);
	kvfree(s->moved);
	kvfree(s->order);
	kvfree(s);
	return err;
}

void sm_list_release(struct sm_list *list)
{
	kvfree(list->bytes);
	kvfree(list->start);
	kvfree(list->origin);
}
