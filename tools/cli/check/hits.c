// SPDX-License-Identifier: GPL-2.0
/*
 * Counts the packets that each rule's string matches hit, in one pass over each
 * packet for each case mode. The work for a packet follows what is found in it,
 * not the number of rules:
 *
 *   A needle is a pattern, or a set, in one case mode. The pass notes where
 *   each needle occurs.
 *   A probe is a needle with a window. Equal matches share one, which is tried
 *   only if its needle occurs. It counts for all rules with that match alone.
 *   A rule with several matches watches the rarest probe that it needs, and is
 *   tried only if that one holds. If all its matches are inverted, it watches
 *   them all and counts its misses.
 *
 * A set with names is not in that pass. Whether a name counts depends on how much of
 * it lies in the window, so each of its probes searches as the kernel does.
 */
#include "hits.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/occurrences.h"
#include "tools/lib/search.h"
#include "tools/lib/sets/saved.h"

struct span {
	u32 start, end;
};

/* @spans are in the packet @seen. Their starts rise with their ends: the others add nothing. */
struct needle {
	size_t first_probe, probe_count;
	u64 seen;
	struct span *spans;
	size_t span_count, span_capacity;
	struct ts_config *with_names;
};

/* @held is the last packet in which it found its needle. */
struct probe {
	struct span window;
	u64 held;
	struct packet_count count;
	size_t users;
	size_t *watchers;
	size_t watcher_count, watcher_capacity;
};

/* The probes of a rule's matches start at @first_match in the counter's @probe_of. */
struct tally {
	size_t first_match;
	bool counts_misses;
	u64 tried;
	struct packet_count count;
};

/* The patterns of as many needles as one set can hold. */
struct pass {
	struct hit_counter *counter;
	struct occurrence_finder *finder;
	bool icase;
	struct strmatch_pattern *patterns;
	size_t *needle_of;
	size_t count, bytes, capacity, needle_capacity;
};

struct hit_counter {
	const struct rule_set *set;
	struct packet_count packets;
	struct tally *tallies;
	size_t *probe_of;
	struct probe *probes;
	struct needle *needles;
	struct pass *passes;
	size_t probe_count, needle_count, pass_count, pass_capacity, with_names_count;
	/*
	 * The packet at hand, from 1, with its needles and the probes that hold. The needles
	 * with names lead @found for every packet.
	 */
	u64 now;
	size_t *found, *holding;
	size_t found_count;
};

struct numbered_match {
	const struct string_match *match;
	size_t number;
};

static int compare_needles(const struct string_match *a, const struct string_match *b)
{
	if (a->icase != b->icase)
		return a->icase - b->icase;
	if (a->names_set != b->names_set)
		return a->names_set - b->names_set;
	if (a->pattern.len != b->pattern.len)
		return (int)a->pattern.len - (int)b->pattern.len;
	return memcmp(a->pattern.bytes, b->pattern.bytes, a->pattern.len);
}

static int compare_probes(const void *first, const void *second)
{
	const struct string_match *a = ((const struct numbered_match *)first)->match;
	const struct string_match *b = ((const struct numbered_match *)second)->match;

	return compare_needles(a, b) ?: (int)a->from - (int)b->from ?: (int)a->to - (int)b->to;
}

/* It would load, and each set that it names is known. */
bool rule_is_countable(const struct rule *rule)
{
	size_t i;

	for (i = 0; i < rule->match_count; i++)
		if (rule->matches[i].names_set && !rule->matches[i].set)
			return false;
	return rule->match_count;
}

static void add_pattern(struct hit_counter *counter, struct strmatch_pattern pattern, bool icase)
{
	struct pass *pass = counter->pass_count ? &counter->passes[counter->pass_count - 1] : NULL;

	if (!pass || pass->icase != icase || pass->count == STRMATCH_SET_MAX_PATTERNS ||
	    pass->bytes + pattern.len > STRMATCH_SET_MAX_BYTES) {
		counter->passes = make_room(counter->passes, &counter->pass_capacity,
					    counter->pass_count + 1, sizeof(*pass));
		pass = &counter->passes[counter->pass_count++];
		*pass = (struct pass){ .counter = counter, .icase = icase };
	}
	pass->patterns = make_room(pass->patterns, &pass->capacity, pass->count + 1,
				   sizeof(pattern));
	pass->needle_of = make_room(pass->needle_of, &pass->needle_capacity, pass->count + 1,
				    sizeof(*pass->needle_of));
	pass->patterns[pass->count] = pattern;
	pass->needle_of[pass->count++] = counter->needle_count - 1;
	pass->bytes += pattern.len;
}

static void add_needle(struct hit_counter *counter, const struct string_match *match)
{
	struct strmatch_pattern own = { match->pattern.bytes, match->pattern.len };
	const struct list *list = match->set ? &match->set->list : NULL;
	struct needle *needle = &counter->needles[counter->needle_count++];
	size_t i;

	needle->first_probe = counter->probe_count;
	if (!list) {
		add_pattern(counter, own, match->icase);
	} else if (list->names) {
		needle->with_names = search_prepare_list(list, match->icase);
		counter->found[counter->with_names_count++] = needle - counter->needles;
	} else {
		for (i = 0; i < list->count; i++)
			add_pattern(counter, entry_pattern(list, i), match->icase);
	}
}

static void make_probes(struct hit_counter *counter, struct numbered_match *matches, size_t count)
{
	size_t i;

	qsort(matches, count, sizeof(*matches), compare_probes);
	for (i = 0; i < count; i++) {
		const struct string_match *match = matches[i].match;

		if (!i || compare_needles(matches[i - 1].match, match))
			add_needle(counter, match);
		if (!i || compare_probes(&matches[i - 1], &matches[i])) {
			counter->needles[counter->needle_count - 1].probe_count++;
			counter->probes[counter->probe_count++].window =
				(struct span){ match->from, match->to };
		}
		counter->probes[counter->probe_count - 1].users++;
		counter->probe_of[matches[i].number] = counter->probe_count - 1;
	}
}

static struct probe *probe_of(const struct hit_counter *counter, size_t rule, size_t match)
{
	return &counter->probes[counter->probe_of[counter->tallies[rule].first_match + match]];
}

static void watch(struct probe *probe, size_t rule)
{
	probe->watchers = make_room(probe->watchers, &probe->watcher_capacity,
				    probe->watcher_count + 1, sizeof(rule));
	probe->watchers[probe->watcher_count++] = rule;
}

static void choose_watch(struct hit_counter *counter, size_t index)
{
	const struct rule *rule = &counter->set->rules[index];
	struct probe *rarest = NULL;
	size_t i;

	for (i = 0; i < rule->match_count; i++) {
		struct probe *probe = probe_of(counter, index, i);

		if (!rule->matches[i].invert && (!rarest || probe->users < rarest->users))
			rarest = probe;
	}
	counter->tallies[index].counts_misses = !rarest;
	if (rule->match_count == 1)
		return;
	if (rarest)
		watch(rarest, index);
	for (i = 0; !rarest && i < rule->match_count; i++)
		watch(probe_of(counter, index, i), index);
}

/* @set must outlast the result. */
struct hit_counter *hit_counter_build(const struct rule_set *set)
{
	struct hit_counter *counter = must(calloc(1, sizeof(*counter)));
	struct numbered_match *matches;
	size_t room = 1, count = 0, i, j;

	for (i = 0; i < set->count; i++)
		room += set->rules[i].match_count;
	matches = must(calloc(room, sizeof(*matches)));
	counter->set = set;
	counter->tallies = must(calloc(set->count + 1, sizeof(*counter->tallies)));
	counter->probe_of = must(calloc(room, sizeof(*counter->probe_of)));
	counter->probes = must(calloc(room, sizeof(*counter->probes)));
	counter->needles = must(calloc(room, sizeof(*counter->needles)));
	counter->found = must(calloc(room, sizeof(*counter->found)));
	counter->holding = must(calloc(room, sizeof(*counter->holding)));

	for (i = 0; i < set->count; i++) {
		const struct rule *rule = &set->rules[i];

		if (!rule_is_countable(rule))
			continue;
		counter->tallies[i].first_match = count;
		for (j = 0; j < rule->match_count; j++, count++)
			matches[count] = (struct numbered_match){ &rule->matches[j], count };
	}
	make_probes(counter, matches, count);
	free(matches);
	for (i = 0; i < set->count; i++)
		if (rule_is_countable(&set->rules[i]))
			choose_watch(counter, i);
	for (i = 0; i < counter->pass_count; i++) {
		struct pass *pass = &counter->passes[i];

		pass->finder = must(occurrence_finder_build(pass->patterns, pass->count,
							    pass->icase));
	}
	return counter;
}

static void count_packet(struct packet_count *count, const struct packet *packet)
{
	count->ipv4 += !packet->ipv6;
	count->ipv6 += packet->ipv6;
}

/* A set may lie in two passes, so its spans need not come in order. */
static void add_span(struct needle *needle, struct span span)
{
	size_t at = needle->span_count, after;

	while (at && needle->spans[at - 1].end > span.end)
		at--;
	if (at && needle->spans[at - 1].start >= span.start)
		return;
	for (after = at; after < needle->span_count; after++)
		needle->spans[after].start = max(needle->spans[after].start, span.start);
	needle->spans = make_room(needle->spans, &needle->span_capacity, needle->span_count + 1,
				  sizeof(span));
	memmove(needle->spans + at + 1, needle->spans + at,
		(needle->span_count++ - at) * sizeof(span));
	needle->spans[at] = span;
}

static bool note_occurrence(unsigned int pattern, size_t end, void *arg)
{
	const struct pass *pass = arg;
	struct hit_counter *counter = pass->counter;
	struct needle *needle = &counter->needles[pass->needle_of[pattern]];

	if (needle->seen != counter->now) {
		needle->seen = counter->now;
		needle->span_count = 0;
		counter->found[counter->found_count++] = pass->needle_of[pattern];
	}
	add_span(needle, (struct span){ end - pass->patterns[pattern].len, end });
	return true;
}

/* Of the spans that end in time, the last starts latest. */
static bool lies_in(const struct needle *needle, struct span window)
{
	size_t low = 0, high = needle->span_count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (needle->spans[middle].end <= window.end)
			low = middle + 1;
		else
			high = middle;
	}
	return low && needle->spans[low - 1].start >= window.start;
}

static bool holds(const struct needle *needle, struct span window, const struct packet *packet)
{
	if (!needle->with_names)
		return lies_in(needle, window);
	return search_hits(needle->with_names, packet->data, packet->len, window.start, window.end);
}

static void try_rule(struct hit_counter *counter, size_t index, const struct packet *packet)
{
	const struct rule *rule = &counter->set->rules[index];
	struct tally *tally = &counter->tallies[index];
	size_t i;

	if (tally->tried == counter->now)
		return;
	tally->tried = counter->now;
	for (i = 0; !tally->counts_misses && i < rule->match_count; i++)
		if ((probe_of(counter, index, i)->held == counter->now) == rule->matches[i].invert)
			return;
	count_packet(&tally->count, packet);
}

void hit_counter_add(struct hit_counter *counter, const struct packet *packet)
{
	size_t holding = 0, i, j;

	count_packet(&counter->packets, packet);
	counter->now++;
	counter->found_count = counter->with_names_count;
	for (i = 0; i < counter->pass_count; i++) {
		u32 state = 0;

		occurrences_scan(counter->passes[i].finder, &state, packet->data,
				 min_t(size_t, packet->len, OFFSET_MAX), note_occurrence,
				 &counter->passes[i]);
	}
	for (i = 0; i < counter->found_count; i++) {
		const struct needle *needle = &counter->needles[counter->found[i]];

		for (j = needle->first_probe; j < needle->first_probe + needle->probe_count; j++) {
			struct probe *probe = &counter->probes[j];

			if (!holds(needle, probe->window, packet))
				continue;
			probe->held = counter->now;
			count_packet(&probe->count, packet);
			counter->holding[holding++] = j;
		}
	}
	for (i = 0; i < holding; i++) {
		const struct probe *probe = &counter->probes[counter->holding[i]];

		for (j = 0; j < probe->watcher_count; j++)
			try_rule(counter, probe->watchers[j], packet);
	}
}

struct packet_count hit_counter_packets(const struct hit_counter *counter)
{
	return counter->packets;
}

/* @rule is the index of a countable rule. */
struct packet_count hit_counter_hits(const struct hit_counter *counter, size_t rule)
{
	const struct tally *tally = &counter->tallies[rule];
	struct packet_count count = counter->set->rules[rule].match_count == 1 ?
				    probe_of(counter, rule, 0)->count : tally->count;

	if (tally->counts_misses) {
		count.ipv4 = counter->packets.ipv4 - count.ipv4;
		count.ipv6 = counter->packets.ipv6 - count.ipv6;
	}
	return count;
}

void hit_counter_free(struct hit_counter *counter)
{
	size_t i;

	if (!counter)
		return;
	for (i = 0; i < counter->pass_count; i++) {
		occurrence_finder_free(counter->passes[i].finder);
		free(counter->passes[i].patterns);
		free(counter->passes[i].needle_of);
	}
	for (i = 0; i < counter->needle_count; i++)
		free(counter->needles[i].spans);
	for (i = 0; i < counter->with_names_count; i++)
		textsearch_destroy(counter->needles[counter->found[i]].with_names);
	for (i = 0; i < counter->probe_count; i++)
		free(counter->probes[i].watchers);
	free(counter->passes);
	free(counter->needles);
	free(counter->probes);
	free(counter->probe_of);
	free(counter->tallies);
	free(counter->found);
	free(counter->holding);
	free(counter);
}
