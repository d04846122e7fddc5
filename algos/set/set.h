/* SPDX-License-Identifier: GPL-2.0 */
/* One search for many patterns, in flat buffers. scan.c explains the method. */
#ifndef _STRMATCH_SET_H
#define _STRMATCH_SET_H

#include "algos/matcher.h"
#include "list.h"
#include "trie.h"

/**
 * struct sm_set - a prepared set. A search only reads it.
 * @list: its patterns
 * @trie: their automaton
 * @memory: the bytes that it holds
 */
struct sm_set {
	struct sm_list list;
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

#endif /* _STRMATCH_SET_H */
