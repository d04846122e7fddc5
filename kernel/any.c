// SPDX-License-Identifier: GPL-2.0
/* A set with no name, for other modules. strmatch.h documents the calls. */
#include <linux/err.h>
#include <linux/module.h>

#include "any.h"

static struct sm_set **set_of(struct ts_config *conf)
{
	return ts_config_priv(conf);
}

static unsigned int any_find(struct ts_config *conf, struct ts_state *state)
{
	return sm_set_find_rank(*set_of(conf), conf, state, NULL);
}

static void any_destroy(struct ts_config *conf)
{
	sm_set_free(*set_of(conf));
}

static void *any_pattern(struct ts_config *conf)
{
	return "";
}

static unsigned int any_pattern_len(struct ts_config *conf)
{
	return 0;
}

/* Never registered. textsearch_destroy() drops a reference to the owner. */
static struct ts_ops any_ops = {
	.name = "any",
	.find = any_find,
	.destroy = any_destroy,
	.get_pattern = any_pattern,
	.get_pattern_len = any_pattern_len,
	.owner = THIS_MODULE,
};

struct ts_config *strmatch_prepare_any(const struct strmatch_pattern *patterns, unsigned int count,
				       gfp_t gfp, int flags)
{
	struct ts_config *conf;
	struct sm_set *set;

	if (flags & ~(TS_AUTOLOAD | TS_IGNORECASE | STRMATCH_KILLABLE))
		return ERR_PTR(-EINVAL);
	set = sm_set_build(patterns, count, flags & TS_IGNORECASE, flags & STRMATCH_KILLABLE, gfp);
	if (IS_ERR(set))
		return ERR_CAST(set);

	conf = alloc_ts_config(sizeof(set), gfp);
	if (IS_ERR(conf)) {
		sm_set_free(set);
		return conf;
	}
	*set_of(conf) = set;
	conf->flags = flags;
	conf->ops = &any_ops;
	__module_get(THIS_MODULE);
	return conf;
}
EXPORT_SYMBOL_GPL(strmatch_prepare_any);

bool sm_any_find(struct ts_config *conf, struct ts_config *blocks, struct ts_state *state,
		 struct strmatch_match *match)
{
	const struct sm_set *set = *set_of(conf);
	unsigned int end;
	u32 rank;

	if (WARN_ON_ONCE(conf->ops != &any_ops))
		return false;
	state->offset = 0;
	end = sm_set_find_rank(set, blocks, state, &rank);
	if (end == UINT_MAX)
		return false;
	match->pattern = set->list.origin[rank];
	match->start = end - sm_list_len(&set->list, rank);
	match->end = end;
	return true;
}
SM_EXPORT_FOR_TESTS(sm_any_find);

struct buffer {
	struct ts_config blocks;
	const u8 *text;
	unsigned int len;
};

static unsigned int whole_buffer(unsigned int consumed, const u8 **text, struct ts_config *blocks,
				 struct ts_state *state)
{
	const struct buffer *buffer = container_of(blocks, struct buffer, blocks);

	*text = buffer->text;
	return consumed ? 0 : buffer->len;
}

bool strmatch_find_any(struct ts_config *conf, const void *text, unsigned int len,
		       struct strmatch_match *match)
{
	struct buffer buffer = { .blocks.get_next_block = whole_buffer, .text = text, .len = len };
	struct ts_state state;

	return sm_any_find(conf, &buffer.blocks, &state, match);
}
EXPORT_SYMBOL_GPL(strmatch_find_any);
