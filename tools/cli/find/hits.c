// SPDX-License-Identifier: GPL-2.0
/*
 * find for a list. One pass gives the occurrences of all entries in the file's
 * order, and they are printed in the list's, so they wait until the file ends.
 */
#include "hits.h"
#include "tools/lib/name_occurrences.h"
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
	u32 entry, len;
	u16 before, after;
};

/**
 * struct hits - the occurrences of a list in one file
 * @options: the command line
 * @list: what is searched for
 * @names: its search, if it has names
 * @patterns: otherwise its automaton
 * @state: and the node that this has reached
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
 */
struct hits {
	const struct options *options;
	const struct list *list;
	struct name_finder *names;
	struct occurrence_finder *patterns;
	u32 state;
	struct tally *tallies;
	struct hit *all;
	size_t count, capacity;
	u8 *store;
	size_t stored, store_capacity;
	const struct excerpt *excerpt;
	u64 from, part;
};

/* @list has one kind. It keeps to the limits of a set, so only memory can run out. */
struct hits *hits_new(const struct options *options, const struct list *list)
{
	struct hits *hits = must(calloc(1, sizeof(*hits)));
	bool icase = given(options, OPT_ICASE);

	hits->options = options;
	hits->list = list;
	if (list->names) {
		hits->names = name_finder_build(list, icase);
	} else {
		struct strmatch_pattern *patterns = list_patterns(list);

		hits->patterns = must(occurrence_finder_build(patterns, list->count, icase));
		free(patterns);
	}
	if (given(options, OPT_COUNT))
		hits->tallies = must(calloc(list->count, sizeof(*hits->tallies)));
	hits->store = make_room(NULL, &hits->store_capacity, 0, 1);
	return hits;
}

void hits_free(struct hits *hits)
{
	name_finder_free(hits->names);
	occurrence_finder_free(hits->patterns);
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

static void keep(unsigned int entry, size_t end, size_t len, void *arg)
{
	struct hits *hits = arg;
	struct hit hit = {
		.part = hits->part,
		.packet = hits->excerpt->packet,
		.offset = hits->excerpt->offset + end - len,
		.entry = entry,
		.len = len,
	};

	if (hits->tallies) {
		tally_add(&hits->tallies[entry], hit.packet);
		return;
	}
	if (given(hits->options, OPT_CONTEXT))
		keep_context(hits, &hit, end - len);
	hits->all = make_room(hits->all, &hits->capacity, hits->count + 1, sizeof(hit));
	hits->all[hits->count++] = hit;
}

static bool keep_pattern(unsigned int entry, size_t end, void *arg)
{
	struct hits *hits = arg;

	keep(entry, hits->from + end, entry_pattern(hits->list, entry).len, hits);
	return true;
}

static void end_text(struct hits *hits)
{
	hits->part++;
	hits->state = 0;
	if (hits->names)
		name_finder_start(hits->names);
}

/*
 * Keeps the occurrences that end between @from and @to of @excerpt. A packet is searched
 * alone. A plain file goes on from the last call, of which hits_needs() bytes lie in front.
 */
void hits_collect(struct hits *hits, const struct excerpt *excerpt, u64 from, u64 to)
{
	to = min_t(u64, to, excerpt->len);
	if (from >= to)
		return;
	hits->excerpt = excerpt;
	hits->from = from;
	if (hits->names)
		name_finder_scan(hits->names, excerpt->bytes, from, to, keep, hits);
	else
		occurrences_scan(hits->patterns, &hits->state, excerpt->bytes + from, to - from,
				 keep_pattern, hits);
	if (excerpt->packet)
		end_text(hits);
}

size_t hits_needs(const struct hits *hits)
{
	return hits->names ? name_finder_needs(hits->names) : STRMATCH_SET_MAX_PATTERN_LEN;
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
		if (entry_is_exception(hits->list, entry))
			continue;
		report_begin(report, file, hits->list, entry);
		if (hits->tallies && hits->tallies[entry].count) {
			report->tally = hits->tallies[entry];
			hits->tallies[entry] = (struct tally){};
		}
		for (; next < hits->count && hits->all[next].entry == entry; next++)
			report_hit(hits, &hits->all[next], report);
		report_end(report);
	}
	hits->count = 0;
	hits->stored = 0;
	end_text(hits);
}
