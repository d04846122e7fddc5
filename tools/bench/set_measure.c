// SPDX-License-Identifier: GPL-2.0
/* Prepares a list once for each engine, and then times it on any number of workloads. */
#include "bench.h"
#include "reference.h"

struct set_contest *set_contest_new(struct lineup lineup, struct spans patterns, bool icase)
{
	struct set_contest *c = allocate(1, sizeof(*c));
	unsigned int e;

	*c = (struct set_contest){ .lineup = lineup, .patterns = patterns, .icase = icase };
	for (e = 0; e < lineup.count; e++) {
		const struct engine *engine = &lineup.engines[e];
		size_t before = shim_heap.live;
		double start;

		c->rules[e] = allocate(1, sizeof(struct rule));
		c->rules[e]->set = &c->patterns;
		select_path(engine);
		shim_heap.peak = before;
		start = cpu_ns();
		c->costs[e].bytes = engine->prepare(engine, c->rules[e], icase);
		c->costs[e].ns = cpu_ns() - start;
		c->costs[e].peak = shim_heap.peak - before;
	}
	return c;
}

void set_contest_free(struct set_contest *c)
{
	unsigned int e;

	for (e = 0; e < c->lineup.count; e++) {
		c->lineup.engines[e].release(c->rules[e]);
		free(c->rules[e]);
	}
	free(c);
}

static unsigned int *solve(struct spans patterns, struct spans packets, unsigned int fold_below)
{
	unsigned int *ends = allocate(packets.count, sizeof(*ends)), i;
	struct strmatch_pattern *sorted = as_patterns(patterns);

	reference_load(sorted, patterns.count, fold_below);
	for (i = 0; i < packets.count; i++)
		ends[i] = reference_first_end(packets.items[i].bytes, packets.items[i].len);
	free(sorted);
	return ends;
}

/* The time for a packet to pass the list.  Case is folded if the contest was prepared so. */
struct timing time_set(const struct set_contest *c, struct workload w, unsigned int rounds)
{
	unsigned int *want = solve(c->patterns, w.packets, c->icase ? 256 : 0);
	unsigned int *want_ascii = c->icase ? solve(c->patterns, w.packets, 128) : NULL;
	struct timing timing;

	w.icase = c->icase;
	timing = compete(&c->lineup, c->rules, 1, &w, want, want_ascii, rounds);
	free(want_ascii);
	free(want);
	return timing;
}
