// SPDX-License-Identifier: GPL-2.0
/* The tables of what a rule costs before it sees a packet: time to prepare, and memory. */
#include <math.h>

#include "bench.h"
#include "traffic.h"

#define PREPARE_ROUNDS	20

struct cost {
	double us, bytes;
};

static struct cost prepare_cost(const struct engine *engine, struct span pattern, bool icase)
{
	struct cost cost = { .us = INFINITY };
	unsigned int round;

	for (round = 0; round < (quick ? 1 : PREPARE_ROUNDS); round++) {
		struct rule rule = { .pattern = pattern };
		double start = now_ns();

		cost.bytes = engine->prepare(engine, &rule, icase);
		cost.us = fmin(cost.us, (now_ns() - start) / 1000);
		engine->release(&rule);
	}
	return cost;
}

static void emit_cost(const char *row, const struct engine *engine, struct cost cost)
{
	emit("prepare", row, engine->name, cost.us);
	emit("memory", row, engine->name, cost.bytes);
}

static struct cost mean_cost(const struct engine *engine, struct spans patterns)
{
	struct cost mean = {};
	unsigned int i;

	for (i = 0; i < patterns.count; i++) {
		struct cost one = prepare_cost(engine, patterns.items[i], false);

		mean.us += one.us / patterns.count;
		mean.bytes += one.bytes / patterns.count;
	}
	return mean;
}

static struct cost worst_cost(const struct engine *engine, struct spans patterns)
{
	struct cost worst = {};
	unsigned int i;

	for (i = 0; i < 2 * patterns.count; i++) {
		struct cost one = prepare_cost(engine, patterns.items[i / 2], i % 2);

		worst.us = fmax(worst.us, one.us);
		worst.bytes = fmax(worst.bytes, one.bytes);
	}
	return worst;
}

/* Patterns of the greatest length: text, and random ones over 1, 2, 4 ... 256 letters. */
static struct spans longest_patterns(struct spans patterns)
{
	struct spans longest = recut(patterns, PATTERN_MAX, 1);
	u64 seed = TRAFFIC_SEED;
	unsigned int letters, i;
	u8 bytes[PATTERN_MAX];

	for (letters = 1; letters <= 256; letters *= 2) {
		for (i = 0; i < sizeof(bytes); i++)
			bytes[i] = 'a' + random_below(&seed, letters);
		spans_add(&longest, bytes, sizeof(bytes));
	}
	return longest;
}

void bench_costs(const struct inputs *in)
{
	struct spans some = sample(in->patterns, MAX_TIMED_PATTERNS);
	struct spans longest = longest_patterns(in->patterns);
	struct lineup lineup = all_engines();
	const struct engine *engine;

	for (engine = lineup.engines; engine < lineup.engines + lineup.count; engine++) {
		select_path(engine);
		if (!prepare_cost(engine, some.items[0], false).bytes)
			continue;	/* it prepares nothing */
		emit_cost("mean of the patterns", engine, mean_cost(engine, some));
		emit_cost("worst of 128 bytes", engine, worst_cost(engine, longest));
	}
	spans_free(&longest);
	spans_free(&some);
}
