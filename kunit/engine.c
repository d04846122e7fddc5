// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/slab.h>

#include "algos/simd/path.h"
#include "engine.h"
#include "platform.h"

static const struct engine engines[] = {
	{ "twoway", NULL, 255 },
	{ "rf", NULL, 255 },
	{ "rc", NULL, 255 },
	{ "dawg", NULL, 65535 },
	{ "fast", "scalar", 65535 },
	{ "fast", "neon", 65535 },
	{ "fast", "avx2", 65535 },
	{ "fast", "avx512", 65535 },
};

static const struct engine set_engines[] = {
	{ "set", "scalar" },
	{ "set", "neon" },
	{ "set", "avx2" },
	{ "set", "avx512" },
};

static bool cpu_lacks(const char *path)
{
	const char *before = sm_path_name();
	int err = sm_path_select(path);

	sm_path_select(before);
	return err == -ENODEV;
}

static const struct engine *next_engine(const struct engine *all, size_t count,
					const struct engine *prev, char *desc)
{
	const struct engine *e;

	for (e = prev ? prev + 1 : all; e < all + count; e++) {
		if (e->path && cpu_lacks(e->path))
			continue;
		snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s%s%s", e->backend,
			 e->path ? "/" : "", e->path ?: "");
		return e;
	}
	return NULL;
}

const void *engine_params(const void *prev, char *desc)
{
	return next_engine(engines, ARRAY_SIZE(engines), prev, desc);
}

const void *set_engine_params(const void *prev, char *desc)
{
	return next_engine(set_engines, ARRAY_SIZE(set_engines), prev, desc);
}

int engine_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	const struct engine *e = engine_of(test);

	test->priv = rig;
	if (!rig)
		return -ENOMEM;
	prandom_seed_state(&rig->random, 0x5eed);
	rig->path_before = sm_path_name();
	return e && e->path ? sm_path_select(e->path) : 0;
}

void engine_exit(struct kunit *test)
{
	struct rig *rig = rig_of(test);

	if (!rig)
		return;
	if (rig->conf)
		textsearch_destroy(rig->conf);
	sm_path_select(rig->path_before);
}

/* The config lasts until the next is prepared, or the case ends. So must its patterns. */
static struct ts_config *adopt(struct kunit *test, struct ts_config *conf, struct search search)
{
	struct rig *rig = rig_of(test);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, conf);
	if (rig->conf)
		textsearch_destroy(rig->conf);
	rig->conf = conf;
	rig->search = search;
	cond_resched();
	return conf;
}

struct ts_config *prepare_with(struct kunit *test, const char *backend, const void *pattern,
			       unsigned int len, int flags)
{
	return adopt(test, textsearch_prepare(backend, pattern, len, GFP_KERNEL, flags),
		     (struct search){ .pattern = pattern, .pattern_len = len, .flags = flags });
}

struct ts_config *prepare_set(struct kunit *test, const struct strmatch_pattern *patterns,
			      unsigned int count, int flags)
{
	return adopt(test, strmatch_prepare_any(patterns, count, GFP_KERNEL, flags),
		     (struct search){ .set = patterns, .set_count = count, .flags = flags });
}

struct ts_config *prepare(struct kunit *test, const void *pattern, unsigned int len, int flags)
{
	return prepare_with(test, engine_of(test)->backend, pattern, len, flags);
}

unsigned int find_flat(struct ts_config *conf, const void *text, unsigned int len)
{
	struct ts_state state;

	return textsearch_find_continuous(conf, &state, text, len);
}

/* Holds the prepared config to the naive search, on the rig's search. Counts the matches. */
unsigned int check_search(struct kunit *test)
{
	const struct search *s = &rig_of(test)->search;
	struct verdict v = judge_search(rig_of(test)->conf, s);

	KUNIT_ASSERT_TRUE_MSG(test, !v.fault,
			      "%s: %d for %d; \"%.*s\" (%u bytes, flags %#x) in \"%.*s\" (%u bytes, first block %u)",
			      v.fault, v.got, v.expected,
			      (int)min(s->pattern_len, 64U), s->pattern ?: (const u8 *)"",
			      s->pattern_len, s->flags,
			      (int)min(s->text_len, 128U), s->text, s->text_len,
			      s->block_count ? s->blocks[0] : 0);
	return v.matches;
}

/* Blocks of the two sizes take turns; a size of 0 is all the rest. */
unsigned int check_blocks(struct kunit *test, const void *text, unsigned int len,
			  unsigned int first_block, unsigned int later_blocks)
{
	const unsigned int blocks[] = { first_block, later_blocks };
	struct search *s = &rig_of(test)->search;
	unsigned int matches;

	s->text = text;
	s->text_len = len;
	s->blocks = blocks;
	s->block_count = ARRAY_SIZE(blocks);
	matches = check_search(test);
	s->blocks = NULL;
	s->block_count = 0;
	return matches;
}

u8 *test_buffer(struct kunit *test, size_t size)
{
	u8 *buffer = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, buffer);
	return buffer;
}

/* GUARDED_SIZE bytes between two pages that may not be touched. */
u8 *guarded_buffer(struct kunit *test)
{
	u8 *buffer = guarded_alloc();

	KUNIT_ASSERT_NOT_NULL(test, buffer);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, guarded_free, buffer), 0);
	return buffer;
}

unsigned int random_below(struct kunit *test, unsigned int limit)
{
	return (u64)prandom_u32_state(&rig_of(test)->random) * limit >> 32;
}

MODULE_DESCRIPTION("KUnit suites for strmatch");
MODULE_LICENSE("GPL");
