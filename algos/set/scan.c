// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Searching for a set
 *
 * Each pattern has a key: up to eight of its bytes that are rare in traffic and in
 * the set. For "a718.tracker.example" it may be "acker.ex". A search has three stages.
 *
 * 1. A filter finds the places where a key may end: shuffle.c with vectors; without
 *    them common_bits.c for host names, and shift_or.c for anything else.
 * 2. A hash of the bytes there leads to the patterns with that key, if any, and
 *    these are compared (keys.c). After a match the filter goes on to its end,
 *    since a pattern with a later key may end sooner.
 * 3. Comparing is paid from a credit that grows with the text. When that runs out,
 *    the automaton (trie.c) searches the rest of the buffer.
 *
 * The filters cost a constant for each byte, and so does the automaton. So a text
 * that passes the filter everywhere is still searched in linear time.
 */
#include <linux/minmax.h>

#include "set.h"

/* No match has its key before @key_end but the one in @scan, if any. */
static noinline void finish_by_automaton(const struct sm_set *set, struct sm_scan *scan,
					 unsigned int key_end)
{
	unsigned int from = key_end - min_t(unsigned int, key_end, set->list.longest), end;
	u32 node = SM_ROOT;

	end = sm_trie_run(&set->trie, &set->list, &node, scan->text + from, scan->limit - from);
	if (end != SM_NONE) {
		scan->limit = from + end;
		scan->rank = sm_trie_take_match(&set->trie, &set->list, &node);
	}
}

/* The keys of patterns so short that they can end before a filter's first load does. */
static noinline bool scan_first_keys(const struct sm_set *set, struct sm_scan *scan)
{
	unsigned int key_end, kind;

	for (key_end = set->list.shortest; key_end < SM_FIRST_KEY_END; key_end++)
		for (kind = sm_key_kind(&set->keys, key_end); kind < set->keys.kinds; kind++)
			if (!sm_scan_kind(scan, &set->keys, kind, key_end,
					  sm_key_word(scan->text, key_end)))
				return false;
	return true;
}

static __always_inline void filter(const struct sm_set *set, struct sm_scan *scan)
{
	enum sm_path path = READ_ONCE(sm_path);

	if (unlikely(set->list.shortest < SM_FIRST_KEY_END) && !scan_first_keys(set, scan))
		return;

	if (set->shuffles && scan->len >= SM_SHUFFLE_MIN_LEN && sm_may_use_vectors(path))
		sm_shuffle_scan(set, scan, path);
	else if (set->ends_alike)
		sm_common_bits_scan(set->shuffle.common, scan);
	else
		sm_shift_or_scan(&set->shift_or, scan);
}

/*
 * Gives the end of the match that ends first, or SM_NONE, and in *@rank the longest pattern
 * that ends there. Spends from *@credit, which may go below zero.
 */
unsigned int sm_set_scan(const struct sm_set *set, const u8 *text, unsigned int len, long *credit,
			 u32 *rank)
{
	struct sm_scan scan = {
		.keys = &set->keys, .text = text, .len = len, .limit = len,
		.rank = SM_NONE, .credit = *credit, .stopped_at = SM_NONE,
	};

	if (likely(len >= SM_SHIFT_OR_MIN_LEN))
		filter(set, &scan);
	else
		scan.stopped_at = 0;
	if (unlikely(scan.stopped_at != SM_NONE))
		finish_by_automaton(set, &scan, scan.stopped_at);
	*credit = scan.credit;
	*rank = scan.rank;
	return scan.rank == SM_NONE ? SM_NONE : scan.limit;
}
