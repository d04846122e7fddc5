// SPDX-License-Identifier: GPL-2.0
/* The module's backends, used through textsearch as the string match uses them. */
#include <linux/module.h>

#include "kernel/name_stream.h"
#include "memory.h"
#include "message.h"
#include "search.h"
#include "strmatch.h"

/* @algorithm is one of the module's; textsearch_next() gives overlaps too. */
struct ts_config *search_prepare(const char *algorithm, const struct pattern *pattern,
				 bool icase)
{
	struct ts_config *config;

	config = textsearch_prepare(algorithm, pattern->bytes, pattern->len, GFP_KERNEL,
				    STRMATCH_OVERLAP | (icase ? TS_IGNORECASE : 0));
	if (IS_ERR(config)) {
		complain("cannot set up %s: %s", algorithm, strerror(-PTR_ERR(config)));
		exit(STATUS_ERROR);
	}
	return config;
}

/* A list without names, or without patterns, has NULL for them. */
struct list_search {
	struct sm_names *names;
	struct sm_set *patterns;
};

static unsigned int list_find(struct ts_config *config, struct ts_state *state)
{
	const struct list_search *search = ts_config_priv(config);
	struct sm_winner winner;

	if (!search->names)
		return sm_set_find(search->patterns, config, state, NULL);
	return sm_names_find(search->names, search->patterns, config->flags & TS_IGNORECASE, config,
			     state, &winner);
}

static void list_destroy(struct ts_config *config)
{
	struct list_search *search = ts_config_priv(config);

	sm_names_free(search->names);
	if (search->patterns)
		sm_set_free(search->patterns);
}

static unsigned int list_pattern_len(struct ts_config *config)
{
	return 0;
}

static struct ts_ops list_ops = {
	.name = "list",
	.find = list_find,
	.destroy = list_destroy,
	.get_pattern_len = list_pattern_len,
	.owner = THIS_MODULE,
};

/*
 * Searches as a rule does for a set of @list, which outlasts the result: it gives the
 * end of the match that ends first. Free it with textsearch_destroy().
 */
struct ts_config *search_prepare_list(const struct list *list, bool icase)
{
	struct ts_config *config = alloc_ts_config(sizeof(struct list_search), GFP_KERNEL);
	struct list_search *search = ts_config_priv(must(IS_ERR(config) ? NULL : config));

	config->ops = &list_ops;
	config->flags = icase ? TS_IGNORECASE : 0;
	__module_get(THIS_MODULE);
	if (list->names)
		search->names = list_build_names(list);
	if (!list->names || list->names < list->count) {
		struct strmatch_pattern *patterns = list_patterns(list);

		search->patterns = sm_set_build(patterns, list->count - list->names, icase, false,
						GFP_KERNEL);
		must(IS_ERR(search->patterns) ? NULL : search);
		free(patterns);
	}
	return config;
}

/*
 * As in skb_find_text(), a match starts at @from or later and ends by @to, and
 * its offset counts from @from. Returns UINT_MAX if there is none.
 */
unsigned int search_first(struct ts_config *config, struct ts_state *state, const u8 *text,
			  size_t len, u64 from, u64 to)
{
	to = min_t(u64, to, len);
	if (from >= to)
		return UINT_MAX;
	return textsearch_find_continuous(config, state, text + from, to - from);
}

bool search_hits(struct ts_config *config, const u8 *packet, size_t len, u64 from, u64 to)
{
	struct ts_state state;

	return search_first(config, &state, packet, len, from, to) != UINT_MAX;
}
