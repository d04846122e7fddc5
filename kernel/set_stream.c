// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The seams of a set
 *
 * A match that crosses into a block has at most longest - 1 bytes, the reach, on
 * each side. A block is unmapped once the next is asked for, so its last bytes
 * are saved first. The next block's first bytes are put behind them, and that
 * joint is scanned like any block. It holds every match that ends so early.
 *
 * A joint scans bytes again, which would cost too much in a text of many short
 * blocks. So it is paid from the search's credit, which only new bytes earn.
 * Without credit the automaton takes over, whose node is all that must cross a
 * seam. It hands back in a block that is long enough to be worth it.
 */
#include <linux/minmax.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "saved_end.h"
#include "set_stream.h"

/* Enough for the joints of a few short blocks, and a few long checks. */
#define FIRST_CREDIT	1024
#define MAX_CREDIT	SZ_1M

#define USE_JOINT	U32_MAX

/**
 * struct seam - what is carried from one block to the next
 * @node: the automaton's, or %USE_JOINT
 * @saved: with %USE_JOINT, the bytes before the middle of @joint that end the text so far
 * @credit: as in struct sm_scan
 * @rank: after a match, its pattern
 * @joint: the bytes on both sides
 */
struct seam {
	u32 node;
	unsigned int saved;
	long credit;
	u32 rank;
	u8 joint[2 * SM_SAVED_MAX] __aligned(8);
};

static unsigned int follow(const struct sm_set *set, struct seam *seam, const u8 *text,
			   unsigned int len)
{
	unsigned int end = sm_trie_run(&set->trie, &set->list, &seam->node, text, len);

	if (end != SM_NONE)
		seam->rank = sm_trie_take_match(&set->trie, &set->list, &seam->node);
	return end;
}

/*
 * Gives the end of the first match in the block's first bytes, or SM_NONE. Takes the
 * whole block if *@done is then set.
 */
static noinline unsigned int cross_seam(const struct sm_set *set, struct seam *seam,
					const u8 *text, unsigned int len, bool *done)
{
	unsigned int reach = set->list.longest - 1, head = min(len, reach), saved = seam->saved, end;
	u8 *middle = seam->joint + SM_SAVED_MAX;

	if (seam->node == USE_JOINT && seam->credit < (long)(saved + head)) {
		seam->node = SM_ROOT;
		follow(set, seam, middle - saved, saved);
	}
	if (seam->node != USE_JOINT) {
		*done = len < 2 * reach + SM_PIECE;
		return follow(set, seam, text, *done ? len : reach);
	}

	seam->credit -= saved + head;
	sm_save_end(middle + head, text + head, head, head);
	end = sm_set_scan(set, middle - saved, saved + head, &seam->credit, &seam->rank);
	if (end != SM_NONE)
		return end - saved;
	*done = len == head;
	if (*done) {
		seam->saved = min(saved + head, reach);
		memmove(middle - seam->saved, middle + head - seam->saved, seam->saved);
	}
	return SM_NONE;
}

static __always_inline bool may_span(const struct sm_set *set, const struct seam *seam, u8 after)
{
	return seam->node != USE_JOINT ||
	       sm_list_may_span(&set->list, seam->joint[SM_SAVED_MAX - 1], after);
}

static __always_inline unsigned int feed(const struct sm_set *set, struct seam *seam,
					 const u8 *text, unsigned int len)
{
	unsigned int end;
	bool done = false;

	seam->credit = min_t(long, seam->credit, MAX_CREDIT) + min_t(unsigned int, len, MAX_CREDIT);
	if (seam->saved && may_span(set, seam, text[0])) {
		end = cross_seam(set, seam, text, len, &done);
		if (end != SM_NONE || done)
			return end;
	}
	end = sm_set_scan(set, text, len, &seam->credit, &seam->rank);
	if (likely(end == SM_NONE)) {
		seam->node = USE_JOINT;
		seam->saved = min_t(unsigned int, len, set->list.longest - 1);
		sm_save_end(seam->joint + SM_SAVED_MAX, text + len, seam->saved, len);
	}
	return end;
}

unsigned int sm_set_find_rank(const struct sm_set *set, struct ts_config *conf,
			      struct ts_state *state, u32 *rank)
{
	unsigned int consumed = state->offset, len, end;
	struct seam seam __uninitialized;
	const u8 *text;

	seam.saved = 0;
	seam.credit = FIRST_CREDIT;
	while ((len = conf->get_next_block(consumed, &text, conf, state))) {
		end = feed(set, &seam, text, len);
		if (unlikely(end != SM_NONE)) {
			if (rank)
				*rank = seam.rank;
			state->offset = consumed + end;
			return state->offset;
		}
		consumed += len;
	}
	return UINT_MAX;
}
