// SPDX-License-Identifier: GPL-2.0
/* The tables for sets on ordinary traffic: search time, the rules that they replace, and building. */
#include "bench.h"
#include "traffic.h"

/* A round takes about a millisecond, so many are affordable. */
#define SET_ROUNDS	25

/* The size at which patterns meet other layouts, unless the list is the user's. */
#define USUAL_COUNT	1000

/* Names meet them at this size, and at the list's own. */
#define FEW_NAMES	10

/* Patterns over which the time of one rule is averaged. */
#define LONE_RULES	4

/* A chain takes a search for each rule and packet, so a long one gets fewer packets. */
#define CHAIN_MOST	100000
#define CHAIN_SEARCHES	1000000
#define CHAIN_PACKETS	32
#define CHAIN_ROUNDS	3

static void time_row(const char *label, const struct set_contest *c, struct workload w)
{
	const char *table = c->kind == KIND_PATTERN ? "sets" : "names";
	struct lineup lone = lone_rule("one fast rule", "fast");
	struct spans some = sample(c->patterns, LONE_RULES);
	struct timing timing;
	char row[ROW_SIZE];

	snprintf(row, sizeof(row), "%u %s%s%s", c->patterns.count, label, w.name ? ", " : "",
		 w.name ?: "");
	w.name = row;
	w.icase = c->icase;
	if (w.packets.count) {
		timing = time_set(c, w, SET_ROUNDS);
		emit_timing(table, row, &c->lineup, &timing);
		emit(table, row, lone.engines[0].name, time_each(&lone, &w, some).ns[0]);
	}
	spans_free(&some);
}

static struct set_contest *contest_for(enum list_kind kind, struct spans list, bool icase)
{
	return set_contest_new(set_engines(kind, list.count), kind, list, icase);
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

/* Rules stand for the list of @set.  They have a name as plain text, but for DNS as labels. */
static void time_chains(struct spans packets, const struct set_contest *set)
{
	struct spans patterns = as_fields(set->patterns, set->kind == KIND_DNS ? KIND_DNS : KIND_PATTERN);
	unsigned int most = max(CHAIN_PACKETS, (quick ? 0 : CHAIN_SEARCHES) / patterns.count);
	struct set_contest *c = set_contest_new(chain_engines(), KIND_PATTERN, patterns, set->icase);
	char row[ROW_SIZE];
	struct workload w = { row, sample_by_size(packets, most) };
	struct timing timing;

	snprintf(row, sizeof(row), "%u rules", patterns.count);
	timing = time_set(c, w, CHAIN_ROUNDS);
	emit_timing("chains", row, &c->lineup, &timing);
	spans_free(&w.packets);
	set_contest_free(c);
	spans_free(&patterns);
}

static void emit_build(const char *label, const struct set_contest *c)
{
	char row[ROW_SIZE];
	unsigned int e;

	snprintf(row, sizeof(row), "%u %s", c->patterns.count, label);
	emit("build", row, "#entries", c->patterns.count + c->names.exceptions);
	for (e = 0; e < c->lineup.count; e++) {
		const char *name = c->lineup.engines[e].name;

		emit("build", row, name, c->costs[e].ns);
		emit("kept", row, name, c->costs[e].bytes);
		emit("peak", row, name, c->costs[e].peak);
	}
}

static void names_by_layout(const char *label, struct spans packets, const struct set_contest *c)
{
	struct spans hosts = sample(c->patterns, packets.count), fields = as_fields(hosts, c->kind);
	struct spans small = small_packets(packets), flood = flood_of(packets, fields, packets.count);

	time_row(label, c, (struct workload){ "paged", packets, TRAFFIC_HEADERS, SZ_4K });
	time_row(label, c, (struct workload){ "small", small });
	time_row(label, c, (struct workload){ "flood", flood });
	spans_free(&flood);
	spans_free(&small);
	spans_free(&fields);
	spans_free(&hosts);
}

/* The items are to free(); their bytes stay those of @list and @in. */
static struct spans with_exceptions(const struct inputs *in, struct spans list)
{
	struct spans all = { .count = list.count + in->exceptions.count };
	unsigned int i;

	all.items = allocate(all.count, sizeof(*all.items));
	for (i = 0; i < all.count; i++)
		all.items[i] = i < list.count ? list.items[i] : in->exceptions.items[i - list.count];
	return all;
}

static void time_count(const struct inputs *in, const char *label, enum list_kind kind,
		       struct spans list, bool whole)
{
	struct spans entries = with_exceptions(in, list);
	struct set_contest *c = contest_for(kind, entries, false);

	time_row(label, c, (struct workload){ NULL, in->packets });
	emit_build(label, c);
	if (kind != KIND_PATTERN && (whole || list.count == FEW_NAMES))
		names_by_layout(label, in->packets, c);
	/* For the generated names, one kind's rules stand for all. */
	if (list.count <= CHAIN_MOST && (in->list.count || kind == KIND_TLS))
		time_chains(in->packets, c);
	set_contest_free(c);
	free(entries.items);
}

/* The first @count of @list, which keeps them. */
static struct spans first(struct spans list, unsigned int count)
{
	return (struct spans){ list.items, min(count, list.count) };
}

static void describe(const char *label, struct spans list)
{
	struct spans sorted = sample(list, list.count);

	qsort(sorted.items, sorted.count, sizeof(*sorted.items), compare_lengths);
	emit("lists", label, "least", sorted.items[0].len);
	emit("lists", label, "median", sorted.items[sorted.count / 2].len);
	emit("lists", label, "most", sorted.items[sorted.count - 1].len);
	spans_free(&sorted);
}

static void by_count(const struct inputs *in, const char *label, enum list_kind kind,
		     struct spans list)
{
	static const unsigned int counts[] = { 1, 3, 10, 100, 1000, 10000, 40000, 100000 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(counts) && counts[i] < list.count; i++) {
		/* The user's list may be sorted; a generated one is in no order. */
		struct spans some = sample(in->list.count ? list : first(list, counts[i]), counts[i]);

		time_count(in, label, kind, some, false);
		spans_free(&some);
	}
	time_count(in, label, kind, list, true);
}

static void names_as(const struct inputs *in, enum list_kind kind, struct spans list)
{
	struct spans entries = with_exceptions(in, in->list.count ? list : first(list, USUAL_COUNT));
	char label[ROW_SIZE / 2];

	snprintf(label, sizeof(label), "%s names", kind_name(kind));
	by_count(in, label, kind, list);
	bench_hostile_sets(kind, entries);
	free(entries.items);
}

static void by_layout(const char *label, struct spans packets, struct spans list)
{
	struct spans merged = recut(packets, GRO_SIZE, packets.count);
	struct spans flood = flood_of(packets, list, packets.count);
	struct set_contest *c = contest_for(KIND_PATTERN, list, true);

	time_row(label, c, (struct workload){ "icase", packets });
	set_contest_free(c);

	c = contest_for(KIND_PATTERN, list, false);
	time_row(label, c, (struct workload){ "paged", packets, TRAFFIC_HEADERS, SZ_4K });
	time_row(label, c, (struct workload){ "gro", merged, TRAFFIC_HEADERS, GRO_SEGMENT });
	time_row(label, c, (struct workload){ "flood", flood });
	set_contest_free(c);
	spans_free(&flood);
	spans_free(&merged);
}

static void on_small_packets(const char *label, struct spans packets, struct spans list)
{
	struct spans small = small_packets(packets), flood = flood_of(small, list, small.count);
	struct set_contest *c = contest_for(KIND_PATTERN, list, true);

	time_row(label, c, (struct workload){ "small", small });
	time_row(label, c, (struct workload){ "small flood", flood });
	set_contest_free(c);
	spans_free(&flood);
	spans_free(&small);
}

/* Frees @list. */
static void other_list(const char *label, struct spans packets, struct spans list, bool icase)
{
	struct set_contest *c = contest_for(KIND_PATTERN, list, icase);

	describe(label, list);
	time_row(label, c, (struct workload){ icase ? "icase" : NULL, packets });
	set_contest_free(c);
	spans_free(&list);
}

static void generated_lists(const struct inputs *in)
{
	struct spans names = make_names(quick ? USUAL_COUNT : 1000000);
	struct spans wire = as_fields(first(names, 40000), KIND_DNS), wildcards = as_wildcards(names);
	enum list_kind kind;

	describe("names", names);
	for (kind = KIND_DNS; kind < KIND_END; kind++)
		names_as(in, kind, wildcards);
	spans_free(&wildcards);

	by_count(in, "bare names", KIND_PATTERN, names);
	by_layout("bare names", in->packets, first(names, USUAL_COUNT));
	on_small_packets("wire names", in->packets, wire);
	other_list("short names", in->packets, make_short_names(100), false);
	other_list("short names", in->packets, make_short_names(quick ? 200 : 8000), false);
	other_list("words", in->packets, make_words(100), true);
	other_list("words", in->packets, make_words(quick ? 200 : 1500), true);
	bench_hostile_sets(KIND_PATTERN, first(names, USUAL_COUNT));
	spans_free(&wire);
	spans_free(&names);
}

void bench_sets(const struct inputs *in)
{
	if (!in->list.count) {
		generated_lists(in);
	} else if (in->kind != KIND_PATTERN) {
		names_as(in, in->kind, in->list);
	} else {
		describe("patterns", in->list);
		by_count(in, "listed", KIND_PATTERN, in->list);
		by_layout("listed", in->packets, in->list);
		on_small_packets("listed", in->packets, in->list);
		bench_hostile_sets(KIND_PATTERN, in->list);
	}
}
