// SPDX-License-Identifier: GPL-2.0
/* The contestants behind one interface: textsearch backends, and glibc's memmem. */
#include <err.h>

#include "algos/simd/path.h"
#include "bench.h"

/* What skb_find_text() keeps in ts_state.cb, for a packet that lies flat in memory. */
struct cursor {
	const u8 *bytes;
	unsigned int len, block_end, block;
};

unsigned int next_block(unsigned int consumed, const u8 **block, struct ts_config *conf,
			struct ts_state *state)
{
	struct cursor *cursor = (struct cursor *)state->cb;

	if (consumed >= cursor->len)
		return 0;
	while (consumed >= cursor->block_end)
		cursor->block_end += cursor->block;
	*block = cursor->bytes + consumed;
	return min(cursor->block_end, cursor->len) - consumed;
}

size_t backend_prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	size_t before = shim_heap.live;
	struct ts_config *conf;

	conf = textsearch_prepare(engine->algo, rule->pattern.bytes, rule->pattern.len, GFP_KERNEL,
				  icase ? TS_IGNORECASE : 0);
	if (IS_ERR(conf))
		errx(2, "%s cannot prepare a pattern of %u bytes: %s", engine->name,
		     rule->pattern.len, strerror(-PTR_ERR(conf)));
	conf->get_next_block = next_block;
	rule->prepared = conf;
	return shim_heap.live - before;
}

static void backend_release(struct rule *rule)
{
	textsearch_destroy(rule->prepared);
}

unsigned int backend_search(const struct rule *rule, const struct workload *w, struct span packet)
{
	struct ts_state state;

	*(struct cursor *)state.cb = (struct cursor){
		.bytes = packet.bytes,
		.len = packet.len,
		.block_end = w->head ?: packet.len,
		.block = w->block,
	};
	return textsearch_find(rule->prepared, &state);
}

/* No backend can do less than fetch each block and read a byte of each cache line. */
static unsigned int floor_find(struct ts_config *conf, struct ts_state *state)
{
	unsigned int consumed = 0, len, i;
	const u8 *block;

	while ((len = conf->get_next_block(consumed, &block, conf, state))) {
		for (i = 0; i < len; i += L1_CACHE_BYTES)
			(void)READ_ONCE(block[i]);
		consumed += len;
	}
	return NO_MATCH;
}

static size_t floor_prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	static struct ts_ops ops = { .find = floor_find };
	static struct ts_config conf = { .ops = &ops, .get_next_block = next_block };

	rule->prepared = &conf;
	return 0;
}

static size_t prepare_nothing(const struct engine *engine, struct rule *rule, bool icase)
{
	return 0;
}

static void release_nothing(struct rule *rule)
{
}

static unsigned int memmem_search(const struct rule *rule, const struct workload *w,
				  struct span packet)
{
	const u8 *match = memmem(packet.bytes, packet.len, rule->pattern.bytes, rule->pattern.len);

	return match ? match - packet.bytes : NO_MATCH;
}

struct engine backend(const char *algo, enum standard standard)
{
	return (struct engine){
		.name = algo,
		.algo = algo,
		.standard = standard,
		.prepare = backend_prepare,
		.release = backend_release,
		.search = backend_search,
	};
}

void enter(struct lineup *lineup, struct engine engine)
{
	lineup->engines[lineup->count++] = engine;
}

static struct engine peer(const char *name, enum standard standard)
{
	struct engine engine = backend(name, standard);

	engine.algo = NULL;
	engine.prepare = prepare_nothing;
	engine.release = release_nothing;
	return engine;
}

struct lineup all_engines(void)
{
	static const char * const ours[] = { "twoway", "rf", "rc", "dawg", "fast" };
	struct engine glibc = peer("memmem", NO_CASE), least = peer("floor", NO_ANSWER);
	struct lineup lineup = {};
	unsigned int i;

	glibc.search = memmem_search;
	least.prepare = floor_prepare;

	enter(&lineup, backend("kmp", EXACT));
	enter(&lineup, backend("bm", FALLIBLE));
	enter(&lineup, glibc);
	enter(&lineup, hyperscan);
	for (i = 0; i < ARRAY_SIZE(ours); i++)
		enter(&lineup, backend(ours[i], EXACT));
	enter(&lineup, least);
	return lineup;
}

/* bm, and fast on each code path that this CPU has. */
struct lineup fast_paths(void)
{
	static const char * const paths[SM_PATHS] = {
		[SM_PATH_SCALAR] = "scalar", [SM_PATH_NEON] = "neon",
		[SM_PATH_AVX2] = "avx2", [SM_PATH_AVX512] = "avx512",
	};
	struct lineup lineup = {};
	unsigned int i;

	enter(&lineup, backend("bm", FALLIBLE));
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		struct engine engine = backend("fast", EXACT);

		engine.name = paths[i];
		engine.path = paths[i];
		if (sm_path_works(i))
			enter(&lineup, engine);
	}
	return lineup;
}

void select_path(const struct engine *engine)
{
	if (sm_path_select(engine->path))
		errx(2, "cannot select the code path for %s", engine->name);
	shim_simd_forbidden = engine->no_fpu;
}

/* The path that the module takes by itself. */
const char *path_in_use(void)
{
	sm_path_select(NULL);
	return sm_path_name();
}
