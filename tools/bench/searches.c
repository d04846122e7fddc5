// SPDX-License-Identifier: GPL-2.0
/* The tables of search time on ordinary traffic. */
#include "bench.h"
#include "traffic.h"

/* Searches in one round of a rule set: few packets suffice where each meets many rules. */
#define SET_SEARCHES	150000

static void row(const char *table, const struct lineup *lineup, struct workload w,
		struct spans patterns)
{
	struct timing timing;

	if (!w.packets.count)
		return;
	timing = time_each(lineup, &w, patterns);
	emit_timing(table, w.name, lineup, &timing);
}

static void by_layout(const char *table, const struct lineup *lineup, struct spans packets,
		      struct spans patterns)
{
	struct spans merged = recut(packets, GRO_SIZE, packets.count), small = small_packets(packets);
	struct spans few = sample(packets, packets.count / 4 + 1);

	row(table, lineup, (struct workload){ "linear", packets }, patterns);
	row(table, lineup, (struct workload){ "icase", packets, .icase = true }, patterns);
	row(table, lineup, (struct workload){ "small", small }, patterns);
	row(table, lineup, (struct workload){ "paged", packets, TRAFFIC_HEADERS, SZ_4K }, patterns);
	row(table, lineup, (struct workload){ "gro", merged, TRAFFIC_HEADERS, GRO_SEGMENT }, patterns);
	row(table, lineup, (struct workload){ "8-byte blocks", few, 8, 8 }, patterns);

	spans_free(&few);
	spans_free(&small);
	spans_free(&merged);
}

static void by_length(const struct lineup *lineup, struct spans packets, struct spans patterns)
{
	unsigned int len;

	for (len = 1; len <= PATTERN_MAX; len *= 2) {
		struct spans pieces = recut(patterns, len, UINT_MAX);
		struct spans some = sample(pieces, quick ? 3 : 12);
		char name[16];

		snprintf(name, sizeof(name), "%u", len);
		row("length", lineup, (struct workload){ name, packets }, some);
		spans_free(&some);
		spans_free(&pieces);
	}
}

static void by_size(const struct lineup *lineup, struct spans packets, struct spans patterns)
{
	static const unsigned int sizes[] = { 64, 128, 256, 576, 1500, 9000, 65536 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct spans pieces = recut(packets, sizes[i], packets.count);
		char name[16];

		snprintf(name, sizeof(name), "%u", sizes[i]);
		row("size", lineup, (struct workload){ name, pieces }, patterns);
		spans_free(&pieces);
	}
}

/* Each of @patterns once, then copies with one byte replaced by a letter. */
static struct spans rule_set(struct spans patterns, unsigned int count)
{
	struct spans set = sample(patterns, count);
	u64 seed = TRAFFIC_SEED;

	while (set.count < count) {
		struct span model = patterns.items[set.count % patterns.count];
		u8 bytes[PATTERN_MAX];
		unsigned int pos = random_below(&seed, model.len);

		memcpy(bytes, model.bytes, model.len);
		bytes[pos] = 'a' + random_below(&seed, 26);
		spans_add(&set, bytes, model.len);
	}
	return set;
}

static void rule_set_row(const char *table, const char *name, const struct lineup *lineup,
			 struct spans packets, struct spans patterns, unsigned int rules)
{
	struct spans set = rule_set(patterns, rules);
	struct workload w = { "rule set", sample(packets, quick ? 4 : SET_SEARCHES / rules) };

	if (w.packets.count) {
		struct timing timing = time_together(lineup, &w, set);

		emit_timing(table, name, lineup, &timing);
	}
	spans_free(&w.packets);
	spans_free(&set);
}

static void by_rule_count(const struct lineup *lineup, struct spans packets, struct spans patterns)
{
	rule_set_row("rules", "10", lineup, packets, patterns, 10);
	rule_set_row("rules", "100", lineup, packets, patterns, 100);
	rule_set_row("rules", "3000", lineup, packets, patterns, 3000);
}

/* From the second rule on the packet is in the first cache, where a vector's width tells. */
static void paths_in_cache(const struct lineup *paths, struct spans packets, struct spans patterns)
{
	struct spans full = recut(packets, TRAFFIC_MTU, packets.count);
	struct spans jumbo = recut(packets, 9000, packets.count);

	rule_set_row("paths", "30 rules", paths, packets, patterns, 30);
	rule_set_row("paths", "30 rules, 1500 B", paths, full, patterns, 30);
	rule_set_row("paths", "30 rules, 9000 B", paths, jumbo, patterns, 30);
	spans_free(&jumbo);
	spans_free(&full);
}

void bench_searches(const struct inputs *in)
{
	struct spans packets = in->packets, patterns = in->patterns;
	struct lineup engines = all_engines(), paths = fast_paths();
	struct spans some = sample(patterns, MAX_TIMED_PATTERNS);

	by_layout("layout", &engines, packets, some);
	by_layout("paths", &paths, packets, some);
	paths_in_cache(&paths, packets, patterns);
	by_length(&engines, packets, patterns);
	by_size(&engines, packets, some);
	by_rule_count(&engines, packets, patterns);
	spans_free(&some);
}
