// SPDX-License-Identifier: GPL-2.0
/* Prepares a list once for each engine, and then times it on any number of workloads. */
#include <err.h>

#include "bench.h"
#include "reference.h"

static void load_names(struct set_contest *c, struct spans entries)
{
	char host[sizeof("a.") + STRMATCH_MAX_HOST_LEN];
	unsigned int i;

	for (i = 0; i < entries.count; i++) {
		const char *error = list_add(&c->names, c->kind, entries.items[i].bytes);
		const struct sm_name *name;

		if (error)
			errx(2, "%s: %s", entries.items[i].bytes, error);
		if (entry_is_exception(&c->names, i))
			continue;
		name = entry_name(&c->names, i);
		spans_add(&c->patterns, host,
			  sprintf(host, "%s%.*s", name->flags & STRMATCH_HOST_SELF ? "" : "a.",
				  name->len, name->text));
	}
	c->sorted = sort_names(&c->names);
}

/* @entries are patterns, which outlast the contest, or names as a list spells them. */
struct set_contest *set_contest_new(struct lineup lineup, enum list_kind kind, struct spans entries,
				    bool icase)
{
	struct set_contest *c = allocate(1, sizeof(*c));
	unsigned int e;

	*c = (struct set_contest){ lineup, kind, .icase = icase || kind != KIND_PATTERN };
	if (kind == KIND_PATTERN)
		c->patterns = entries;
	else
		load_names(c, entries);
	for (e = 0; e < lineup.count; e++) {
		const struct engine *engine = &lineup.engines[e];
		double start;

		c->rules[e] = allocate(1, sizeof(struct rule));
		c->rules[e]->set = &c->patterns;
		c->rules[e]->names = &c->names;
		select_path(engine);
		shim_heap.peak = shim_heap.live;
		start = cpu_ns();
		c->costs[e].bytes = engine->prepare(engine, c->rules[e], c->icase);
		c->costs[e].ns = cpu_ns() - start;
		c->costs[e].peak = c->costs[e].bytes + shim_heap.peak - shim_heap.live;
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
	if (c->kind != KIND_PATTERN)
		spans_free(&c->patterns);
	list_release(&c->names);
	free(c->sorted);
	free(c);
}

static unsigned int *solve(const struct set_contest *c, struct spans packets,
			   unsigned int fold_below)
{
	unsigned int *ends = allocate(packets.count, sizeof(*ends)), i;
	struct strmatch_pattern *sorted;

	if (c->kind != KIND_PATTERN) {
		for (i = 0; i < packets.count; i++)
			ends[i] = first_listed_name(c, packets.items[i]);
		return ends;
	}
	sorted = as_patterns(c->patterns);
	reference_load(sorted, c->patterns.count, fold_below);
	for (i = 0; i < packets.count; i++)
		ends[i] = reference_first_end(packets.items[i].bytes, packets.items[i].len);
	free(sorted);
	return ends;
}

/* The time for a packet to pass the list.  Case is folded if the contest was prepared so. */
struct timing time_set(const struct set_contest *c, struct workload w, unsigned int rounds)
{
	unsigned int *want = solve(c, w.packets, c->icase ? 256 : 0);
	unsigned int *want_ascii = c->icase ? solve(c, w.packets, 128) : NULL;
	struct timing timing;

	w.icase = c->icase;
	timing = compete(&c->lineup, c->rules, 1, &w, want, want_ascii, rounds);
	free(want_ascii);
	free(want);
	return timing;
}
