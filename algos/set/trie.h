/* SPDX-License-Identifier: GPL-2.0 */
/* The Aho-Corasick automaton of a set. trie.c explains its layout. */
#ifndef _STRMATCH_SET_TRIE_H
#define _STRMATCH_SET_TRIE_H

#include "list.h"

#define SM_ROOT		0

/**
 * struct sm_trie - the automaton
 * @links: for each node its flags, and its suffix link or its place in @forks
 * @forks: the records of the nodes whose edges do not just follow their pattern
 * @root: the root's child for each folded byte, or %SM_ROOT
 */
struct sm_trie {
	u32 *links;
	u32 *forks;
	u32 root[256];
};

int sm_trie_build(struct sm_trie *trie, const struct sm_list *list, struct sm_builder *builder);
void sm_trie_release(struct sm_trie *trie);
unsigned int sm_trie_run(const struct sm_trie *trie, const struct sm_list *list, u32 *node,
			 const u8 *text, unsigned int len);
u32 sm_trie_take_match(const struct sm_trie *trie, const struct sm_list *list, u32 *node);

#endif /* _STRMATCH_SET_TRIE_H */
