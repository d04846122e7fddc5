/* SPDX-License-Identifier: GPL-2.0 */
/* One search for many patterns, in flat buffers. scan.c explains the method. */
#ifndef _STRMATCH_SET_H
#define _STRMATCH_SET_H

#include "algos/simd/path.h"
#include "shift_or.h"
#include "shuffle.h"
#include "trie.h"

/**
 * struct sm_set - a prepared set. A search only reads it.
 * @list: its patterns
 * @shuffles: whether @shuffle is the better filter, where vectors may be used
 * @ends_alike: whether the keys' common bits are a better scalar filter than @shift_or
 * @keys: the exact check
 * @shift_or: the filter for any set
 * @shuffle: the vector filter
 * @trie: the automaton
 * @memory: the bytes that it holds
 */
struct sm_set {
	struct sm_list list;
	bool shuffles;
	bool ends_alike;
	struct sm_keys keys;
	struct sm_shift_or shift_or;
	struct sm_shuffle shuffle;
	struct sm_trie trie;
	size_t memory;
};

/* The context and the errors are those of strmatch_prepare_any(). */
struct sm_set *sm_set_build(const struct strmatch_pattern *patterns, unsigned int count,
			    bool icase, bool killable, gfp_t gfp);
void sm_set_free(struct sm_set *set);

static inline size_t sm_set_memory(const struct sm_set *set)
{
	return set->memory;
}

unsigned int sm_set_scan(const struct sm_set *set, const u8 *text, unsigned int len, long *credit,
			 u32 *rank);

/* Between the files of this folder. */
int sm_set_plan(struct sm_set *set, u8 *key_ends, struct sm_builder *builder);
void sm_common_bits_scan(const struct sm_probe *probes, struct sm_scan *scan);
void sm_shuffle_scan(const struct sm_set *set, struct sm_scan *scan, enum sm_path path);

#endif /* _STRMATCH_SET_H */
