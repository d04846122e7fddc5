// SPDX-License-Identifier: GPL-2.0
/*
 * Blocks can be taken only once. So where a set has names and patterns, the search for
 * patterns takes its blocks from the search for names, which ends the text at its match.
 */
#include <linux/minmax.h>
#include <linux/sizes.h>

#include "name_stream.h"

/* The names are searched ahead by so much, which is lost if a pattern matches first. */
#define LEAD	SZ_4K

/**
 * struct relay - a search for names that hands its blocks on
 * @blocks: gives them
 * @source: where they come from
 * @text: the rest of the block in hand
 * @left: its length
 * @end: that of a name's match, or %UINT_MAX
 * @search: the search
 */
struct relay {
	struct ts_config blocks;
	struct ts_config *source;
	const u8 *text;
	unsigned int left;
	unsigned int end;
	struct sm_name_search search;
};

static unsigned int relay_block(unsigned int consumed, const u8 **text, struct ts_config *blocks,
				struct ts_state *state)
{
	struct relay *relay = container_of(blocks, struct relay, blocks);
	unsigned int len, end;

	if (relay->end != UINT_MAX)
		return 0;
	if (!relay->left)
		relay->left = relay->source->get_next_block(consumed, &relay->text, relay->source,
							    state);
	if (!relay->left)
		return 0;

	*text = relay->text;
	len = min_t(unsigned int, relay->left, LEAD);
	relay->text += len;
	relay->left -= len;
	end = sm_name_search_feed(&relay->search, *text, len);
	if (end == SM_NONE)
		return len;
	relay->end = consumed + end;
	return end;
}

static noinline unsigned int find_both(const struct sm_names *names, const struct sm_set *patterns,
				       bool icase, struct ts_config *conf, struct ts_state *state,
				       struct sm_winner *winner)
{
	struct relay relay __uninitialized;
	unsigned int end;
	u32 rank;

	relay.blocks.get_next_block = relay_block;
	relay.source = conf;
	relay.left = 0;
	relay.end = UINT_MAX;
	sm_name_search_start(&relay.search, names, icase);
	end = sm_set_find_rank(patterns, &relay.blocks, state, &rank);
	if (end != UINT_MAX &&
	    (end < relay.end || sm_list_len(&patterns->list, rank) > relay.search.len)) {
		*winner = (struct sm_winner){ .index = patterns->list.origin[rank] };
		return end;
	}
	if (relay.end != UINT_MAX) {
		*winner = (struct sm_winner){ .index = relay.search.index, .is_name = true };
		state->offset = relay.end;
	}
	return relay.end;
}

static noinline unsigned int find_names(const struct sm_names *names, bool icase,
					struct ts_config *conf, struct ts_state *state,
					struct sm_winner *winner)
{
	struct sm_name_search search __uninitialized;
	unsigned int consumed = state->offset, len, end;
	const u8 *text;

	sm_name_search_start(&search, names, icase);
	while ((len = conf->get_next_block(consumed, &text, conf, state))) {
		end = sm_name_search_feed(&search, text, len);
		if (unlikely(end != SM_NONE)) {
			*winner = (struct sm_winner){ .index = search.index, .is_name = true };
			state->offset = consumed + end;
			return state->offset;
		}
		consumed += len;
	}
	return UINT_MAX;
}

unsigned int sm_names_find(const struct sm_names *names, const struct sm_set *patterns, bool icase,
			   struct ts_config *conf, struct ts_state *state, struct sm_winner *winner)
{
	return patterns ? find_both(names, patterns, icase, conf, state, winner) :
			  find_names(names, icase, conf, state, winner);
}
SM_EXPORT_FOR_TESTS(sm_names_find);
