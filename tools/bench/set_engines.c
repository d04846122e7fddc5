// SPDX-License-Identifier: GPL-2.0
/* The contestants for a whole list: a set, Hyperscan, and a chain with a rule for each pattern. */
#include <err.h>

#include "bench.h"
#include "tools/lib/search.h"

/* Hyperscan's time to compile grows faster than the list; beyond this a run would take too long. */
#define HYPERSCAN_MOST	250000

static size_t set_prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	struct strmatch_pattern *patterns = as_patterns(*rule->set);
	size_t before = shim_heap.live;
	struct ts_config *conf;

	conf = strmatch_prepare_any(patterns, rule->set->count, GFP_KERNEL,
				    icase ? TS_IGNORECASE : 0);
	if (IS_ERR(conf))
		errx(2, "cannot prepare a set of %u patterns: %s", rule->set->count,
		     strerror(-PTR_ERR(conf)));
	free(patterns);
	conf->get_next_block = next_block;
	rule->prepared = conf;
	return shim_heap.live - before;
}

/* The table points to the names' records, so those count too. */
static size_t names_prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	size_t before = shim_heap.live, records = 0, i;
	struct ts_config *conf = search_prepare_list(rule->names, icase);

	for (i = 0; i < rule->names->count; i++)
		records += sm_name_size(entry_record(rule->names, i));
	conf->get_next_block = next_block;
	rule->prepared = conf;
	return shim_heap.live - before + records;
}

static struct engine set_engine(enum list_kind kind, const char *name, const char *path)
{
	struct engine engine = backend(name, EXACT);

	engine.path = path;
	engine.prepare = kind == KIND_PATTERN ? set_prepare : names_prepare;
	return engine;
}

/*
 * A set: as it comes, on each other code path, and where vectors are forbidden.
 * Hyperscan joins it for patterns only, since no literal says what a name does.
 */
struct lineup set_engines(enum list_kind kind, unsigned int count)
{
	struct engine no_fpu = set_engine(kind, "no-fpu", NULL);
	struct lineup lineup = {}, paths = fast_paths();

	enter(&lineup, set_engine(kind, "set", NULL));
	if (kind == KIND_PATTERN && count <= HYPERSCAN_MOST)
		enter(&lineup, hyperscan);
	while (paths.count--) {
		const char *path = paths.engines[paths.count].path;

		if (path && strcmp(path, path_in_use()))
			enter(&lineup, set_engine(kind, path, path));
	}
	no_fpu.no_fpu = true;
	enter(&lineup, no_fpu);
	return lineup;
}

static size_t chain_prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	struct rule *links = allocate(rule->set->count, sizeof(*links));
	size_t bytes = 0;
	unsigned int i;

	for (i = 0; i < rule->set->count; i++) {
		links[i].pattern = rule->set->items[i];
		bytes += backend_prepare(engine, &links[i], icase);
	}
	rule->prepared = links;
	return bytes;
}

static void chain_release(struct rule *rule)
{
	struct rule *links = rule->prepared;
	unsigned int i;

	for (i = 0; i < rule->set->count; i++)
		textsearch_destroy(links[i].prepared);
	free(links);
}

/* The first rule that matches ends the packet's way, as DROP does. */
static unsigned int chain_search(const struct rule *rule, const struct workload *w,
				 struct span packet)
{
	const struct rule *link = rule->prepared, *end = link + rule->set->count;
	unsigned int match = NO_MATCH;

	while (link < end && match == NO_MATCH)
		match = backend_search(link++, w, packet);
	return match;
}

static struct engine chain(const char *name, const char *algo, enum standard standard)
{
	struct engine engine = backend(algo, standard);

	engine.name = name;
	engine.prepare = chain_prepare;
	engine.release = chain_release;
	engine.search = chain_search;
	return engine;
}

struct lineup chain_engines(void)
{
	struct lineup lineup = {};

	enter(&lineup, chain("bm rules", "bm", FALLIBLE));
	enter(&lineup, chain("fast rules", "fast", VERDICT));
	return lineup;
}

/* One rule of a backend, as the scale beside a set. */
struct lineup lone_rule(const char *name, const char *algo)
{
	struct lineup lineup = {};

	enter(&lineup, backend(algo, EXACT));
	lineup.engines[0].name = name;
	return lineup;
}
