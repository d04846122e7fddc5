// SPDX-License-Identifier: GPL-2.0
/* The tables for sets on ordinary traffic: search time, the rules that they replace, and building. */
#include "bench.h"
#include "traffic.h"

/* A round takes about a millisecond, so many are affordable. */
#define SET_ROUNDS	25

/* The size at which layouts are compared, unless the list is the user's. */
#define USUAL_COUNT	1000

/* Patterns over which the time of one rule is averaged. */
#define LONE_RULES	4

/* A chain takes a search for each rule and packet, so a long one gets fewer packets. */
#define CHAIN_MOST	100000
#define CHAIN_SEARCHES	1000000
#define CHAIN_PACKETS	32
#define CHAIN_ROUNDS	3

/* Room for a row's name. */
#define ROW_SIZE	64

static void time_row(const char *kind, const struct set_contest *c, struct workload w)
{
	struct lineup lone = lone_rule("one fast rule", "fast");
	struct spans some = sample(c->patterns, LONE_RULES);
	struct timing timing;
	char row[ROW_SIZE];

	snprintf(row, sizeof(row), "%u %s%s%s", c->patterns.count, kind, w.name ? ", " : "",
		 w.name ?: "");
	w.name = row;
	w.icase = c->icase;
	if (w.packets.count) {
		timing = time_set(c, w, SET_ROUNDS);
		emit_timing("sets", row, &c->lineup, &timing);
		emit("sets", row, lone.engines[0].name, time_each(&lone, &w, some).ns[0]);
	}
	spans_free(&some);
}

static struct set_contest *contest_for(struct spans patterns, bool icase)
{
	return set_contest_new(set_engines(patterns.count), patterns, icase);
}

static int compare_lengths(const void *a, const void *b)
{
	return ((const struct span *)a)->len - ((const struct span *)b)->len;
}

/* @most packets with the sizes of all: the middle one of each equal share, in order of size. */
static struct spans sample_by_size(struct spans packets, unsigned int most)
{
	struct spans sorted = sample(packets, packets.count), some = {};
	unsigned int i;

	if (most >= packets.count)
		return sorted;
	qsort(sorted.items, sorted.count, sizeof(*sorted.items), compare_lengths);
	for (i = 0; i < most; i++) {
		struct span packet = sorted.items[(2 * i + 1ULL) * sorted.count / (2 * most)];

		spans_add(&some, packet.bytes, packet.len);
	}
	spans_free(&sorted);
	return some;
}

static void time_chains(const char *row, struct spans packets, struct spans patterns)
{
	unsigned int most = max(CHAIN_PACKETS, (quick ? 0 : CHAIN_SEARCHES) / patterns.count);
	struct set_contest *c = set_contest_new(chain_engines(), patterns, false);
	struct workload w = { row, sample_by_size(packets, most) };
	struct timing timing = time_set(c, w, CHAIN_ROUNDS);

	emit_timing("chains", row, &c->lineup, &timing);
	spans_free(&w.packets);
	set_contest_free(c);
}

static void emit_build(const char *row, const struct set_contest *c)
{
	unsigned int e;

	emit("build", row, "#patterns", c->patterns.count);
	for (e = 0; e < c->lineup.count; e++) {
		const char *name = c->lineup.engines[e].name;

		emit("build", row, name, c->costs[e].ns);
		emit("kept", row, name, c->costs[e].bytes);
		emit("peak", row, name, c->costs[e].peak);
	}
}

static void time_count(const char *kind, struct spans packets, struct spans patterns)
{
	struct set_contest *c = contest_for(patterns, false);
	char row[ROW_SIZE];

	snprintf(row, sizeof(row), "%u %s", patterns.count, kind);
	time_row(kind, c, (struct workload){ NULL, packets });
	emit_build(row, c);
	set_contest_free(c);
	if (patterns.count <= CHAIN_MOST)
		time_chains(row, packets, patterns);
}

/* The first @count of @list, which keeps them. */
static struct spans first(struct spans list, unsigned int count)
{
	return (struct spans){ list.items, min(count, list.count) };
}

static void describe(const char *kind, struct spans list)
{
	struct spans sorted = sample(list, list.count);

	qsort(sorted.items, sorted.count, sizeof(*sorted.items), compare_lengths);
	emit("lists", kind, "least", sorted.items[0].len);
	emit("lists", kind, "median", sorted.items[sorted.count / 2].len);
	emit("lists", kind, "most", sorted.items[sorted.count - 1].len);
	spans_free(&sorted);
}

static void by_count(const struct inputs *in, const char *kind, struct spans list)
{
	static const unsigned int counts[] = { 1, 3, 10, 100, 1000, 10000, 40000, 100000 };
	unsigned int i;

	describe(kind, list);
	for (i = 0; i < ARRAY_SIZE(counts) && counts[i] < list.count; i++) {
		/* The user's list may be sorted; a generated one is in no order. */
		struct spans some = sample(in->list.count ? list : first(list, counts[i]), counts[i]);

		time_count(kind, in->packets, some);
		spans_free(&some);
	}
	time_count(kind, in->packets, list);
}

static void by_layout(const char *kind, struct spans packets, struct spans list)
{
	struct spans merged = recut(packets, GRO_SIZE, packets.count);
	struct spans flood = flood_of(packets, list, packets.count);
	struct set_contest *c = contest_for(list, true);

	time_row(kind, c, (struct workload){ "icase", packets });
	set_contest_free(c);

	c = contest_for(list, false);
	time_row(kind, c, (struct workload){ "paged", packets, TRAFFIC_HEADERS, SZ_4K });
	time_row(kind, c, (struct workload){ "gro", merged, TRAFFIC_HEADERS, GRO_SEGMENT });
	time_row(kind, c, (struct workload){ "flood", flood });
	set_contest_free(c);
	spans_free(&flood);
	spans_free(&merged);
}

static void on_small_packets(const char *kind, struct spans packets, struct spans list)
{
	struct spans small = small_packets(packets), flood = flood_of(small, list, small.count);
	struct set_contest *c = contest_for(list, true);

	time_row(kind, c, (struct workload){ "small", small });
	time_row(kind, c, (struct workload){ "small flood", flood });
	set_contest_free(c);
	spans_free(&flood);
	spans_free(&small);
}

/* Frees @list. */
static void other_list(const char *kind, struct spans packets, struct spans list, bool icase)
{
	struct set_contest *c = contest_for(list, icase);

	describe(kind, list);
	time_row(kind, c, (struct workload){ icase ? "icase" : NULL, packets });
	set_contest_free(c);
	spans_free(&list);
}

static void generated_lists(const struct inputs *in)
{
	struct spans names = make_names(quick ? USUAL_COUNT : 1000000);
	struct spans wire = as_dns(first(names, 40000));

	by_count(in, "names", names);
	by_layout("names", in->packets, first(names, USUAL_COUNT));
	on_small_packets("DNS names", in->packets, wire);
	other_list("short names", in->packets, make_short_names(100), false);
	other_list("short names", in->packets, make_short_names(quick ? 200 : 8000), false);
	other_list("words", in->packets, make_words(100), true);
	other_list("words", in->packets, make_words(quick ? 200 : 1500), true);
	bench_hostile_sets(first(names, USUAL_COUNT));
	spans_free(&wire);
	spans_free(&names);
}

void bench_sets(const struct inputs *in)
{
	if (!in->list.count) {
		generated_lists(in);
		return;
	}
	by_count(in, "listed", in->list);
	by_layout("listed", in->packets, in->list);
	on_small_packets("listed", in->packets, in->list);
	bench_hostile_sets(in->list);
}
