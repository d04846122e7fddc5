// SPDX-License-Identifier: GPL-2.0
/* Searching textsearch's blocks for a set. */
#include "set_stream.h"

unsigned int sm_set_find_rank(const struct sm_set *set, struct ts_config *conf,
			      struct ts_state *state, u32 *rank)
{
	unsigned int consumed = state->offset, len, end;
	u32 node = SM_ROOT;
	const u8 *text;

	while ((len = conf->get_next_block(consumed, &text, conf, state))) {
		end = sm_trie_run(&set->trie, &set->list, &node, text, len);
		if (end != SM_NONE) {
			if (rank)
				*rank = sm_trie_take_match(&set->trie, &set->list, &node);
			state->offset = consumed + end;
			return state->offset;
		}
		consumed += len;
	}
	return UINT_MAX;
}
