// SPDX-License-Identifier: GPL-2.0
/* Searching a socket buffer for a set with no name. strmatch.h documents the call. */
#include <linux/skbuff.h>

#include "any.h"

struct skb_blocks {
	struct ts_config blocks;
	struct skb_seq_state seq;
	unsigned int len;
};

/* skb_seq_read() does not cut its last block at the end of the range. */
static unsigned int next_block(unsigned int consumed, const u8 **text, struct ts_config *blocks,
			       struct ts_state *state)
{
	struct skb_blocks *skb = container_of(blocks, struct skb_blocks, blocks);

	if (consumed >= skb->len)
		return 0;
	return min(skb_seq_read(consumed, text, &skb->seq), skb->len - consumed);
}

bool strmatch_find_any_skb(struct ts_config *conf, struct sk_buff *skb, unsigned int from,
			   unsigned int to, struct strmatch_match *match)
{
	struct skb_blocks range = { .blocks.get_next_block = next_block };
	struct ts_state state;
	bool found;

	to = min(to, skb->len);
	if (from >= to)
		return false;
	range.len = to - from;
	skb_prepare_seq_read(skb, from, to, &range.seq);
	found = sm_any_find(conf, &range.blocks, &state, match);
	skb_abort_seq_read(&range.seq);
	return found;
}
EXPORT_SYMBOL_GPL(strmatch_find_any_skb);
