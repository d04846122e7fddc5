// SPDX-License-Identifier: GPL-2.0
/*
 * find for a list. One pass gives the occurrences of all entries in the file's
 * order, and they are printed in the list's, so they wait until the file ends.
 */
#include "hits.h"
#include "tools/lib/occurrences.h"

/**
 * struct hit - an occurrence that waits to be printed
 * @part: how many packets came before its own; they may share a number
 * @packet: the packet's number, or 0
 * @offset: where it starts, in its packet or plain file
 * @kept: with --context, where the bytes around it start in the store
 * @entry: its entry's index
 * @len: its length
 * @before: how many bytes were kept in front of it
 * @after: and behind it
 */
struct hit {
	u64 part, packet, offset;
	size_t kept;
	u32 entry;
	u16 len, before, after;
};

/**
 * struct hits - the occurrences of a list in one file
 * @options: the command line
 * @list: what is searched for
 * @finder: its automaton
 * @entry_of: for each pattern, the index of its entry
 * @tallies: with --count, one for each entry, and nothing else is kept
 * @all: the occurrences
 * @count: their number
 * @capacity: the room in @all
 * @store: the bytes that --context shows
 * @stored: their number
 * @store_capacity: the room in @store
 * @excerpt: the bytes that are being searched
 * @from: where in them the search began
 * @part: how many packets came before them
 * @searched: how far a plain file has been searched; its chunks overlap
 */
struct hits {
	const struct options *options;
	const struct list *list;
	struct occurrence_finder *finder;
	u32 *entry_of;
	struct tally *tallies;
	struct hit *all;
	size_t count, capacity;
	u8 *store;
	size_t stored, store_capacity;
	const struct excerpt *excerpt;
	u64 from, part, searched;
};

/* A list keeps to the limits of a set, so only memory can run out. */
struct hits *hits_new(const struct options *options, const struct list *list)
{
	struct hits *hits = must(calloc(1, sizeof(*hits)));
	size_t entry, i;

	hits->options = options;
	hits->list = list;
	hits->finder = must(occurrence_finder_build(list->patterns, list->pattern_count,
						    given(options, OPT_ICASE)));
	hits->entry_of = must(calloc(list->pattern_count, sizeof(*hits->entry_of)));
	for (entry = 0; entry < list->count; entry++)
		for (i = 0; i < list->entries[entry].count; i++)
			hits->entry_of[list->entries[entry].first + i] = entry;
	if (given(options, OPT_COUNT))
		hits->tallies = must(calloc(list->count, sizeof(*hits->tallies)));
	hits->store = make_room(NULL, &hits->store_capacity, 0, 1);
	return hits;
}

void hits_free(struct hits *hits)
{
	occurrence_finder_free(hits->finder);
	free(hits->entry_of);
	free(hits->tallies);
	free(hits->all);
	free(hits->store);
	free(hits);
}

static void keep_context(struct hits *hits, struct hit *hit, size_t at)
{
	size_t context = hits->options->context, size;

	hit->kept = hits->stored;
	hit->before = min(context, at);
	hit->after = min(context, hits->excerpt->len - at - hit->len);
	size = hit->before + hit->len + hit->after;
	hits->store = make_room(hits->store, &hits->store_capacity, hits->stored + size, 1);
	memcpy(hits->store + hits->stored, hits->excerpt->bytes + at - hit->before, size);
	hits->stored += size;
}

static bool visit(unsigned int pattern, size_t end, void *arg)
{
	struct hits *hits = arg;
	const struct excerpt *excerpt = hits->excerpt;
	size_t len = hits->list->patterns[pattern].len, at = hits->from + end - len;
	struct hit hit = {
		.part = hits->part,
		.packet = excerpt->packet,
		.offset = excerpt->offset + at,
		.entry = hits->entry_of[pattern],
		.len = len,
	};

	if (hit.offset + len <= hits->searched)
		return true;
	if (hits->tallies) {
		tally_add(&hits->tallies[hit.entry], hit.packet);
		return true;
	}
	if (given(hits->options, OPT_CONTEXT))
		keep_context(hits, &hit, at);
	hits->all = make_room(hits->all, &hits->capacity, hits->count + 1, sizeof(hit));
	hits->all[hits->count++] = hit;
	return true;
}

/* Keeps the occurrences that lie between @from and @to of @excerpt, unless it has them. */
void hits_collect(struct hits *hits, const struct excerpt *excerpt, u64 from, u64 to)
{
	u32 state = 0;

	to = min_t(u64, to, excerpt->len);
	if (from >= to)
		return;
	hits->excerpt = excerpt;
	hits->from = from;
	occurrences_scan(hits->finder, &state, excerpt->bytes + from, to - from, visit, hits);
	if (excerpt->packet)
		hits->part++;
	else
		hits->searched = excerpt->offset + to;
}

static int compare(u64 a, u64 b)
{
	return (a > b) - (a < b);
}

static int compare_hits(const void *a, const void *b)
{
	const struct hit *x = a, *y = b;

	return compare(x->entry, y->entry) ?: compare(x->part, y->part) ?:
	       compare(x->offset, y->offset) ?: compare(x->len, y->len);
}

static void report_hit(const struct hits *hits, const struct hit *hit, struct report *report)
{
	struct excerpt excerpt = {
		.bytes = hits->store + hit->kept,
		.len = hit->before + hit->len + hit->after,
		.offset = hit->offset - hit->before,
		.packet = hit->packet,
	};

	report_occurrence(report, &excerpt, hit->before, hit->len);
}

/* Prints what was collected, and makes ready for the next file. */
void hits_report(struct hits *hits, struct report *report, const char *file)
{
	size_t entry, next = 0;

	if (hits->count)
		qsort(hits->all, hits->count, sizeof(*hits->all), compare_hits);
	for (entry = 0; entry < hits->list->count && !ferror(stdout); entry++) {
		report_begin(report, file, hits->list, entry);
		if (hits->tallies) {
			report->tally = hits->tallies[entry];
			hits->tallies[entry] = (struct tally){};
		}
		for (; next < hits->count && hits->all[next].entry == entry; next++)
			report_hit(hits, &hits->all[next], report);
		report_end(report);
	}
	hits->count = 0;
	hits->stored = 0;
	hits->searched = 0;
}
