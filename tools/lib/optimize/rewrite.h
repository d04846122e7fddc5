/* SPDX-License-Identifier: GPL-2.0 */
/* Rewrites the output of iptables-save to use sets. docs/optimize.md says how. */
#ifndef LIB_REWRITE_H
#define LIB_REWRITE_H

#include "stretches.h"

/* The numbers of chains of an earlier rewrite that nothing calls. */
struct uncalled {
	size_t dropped, kept;
};

/**
 * struct rewrite - a rule set, before and after
 * @input: the rules as they were; each that was not replaced says why it stays
 * @text: the new rules
 * @sets: the new sets
 * @named_sets: the names of the other sets that the rules use
 * @tally: what became of the rules
 * @uncalled: what became of the chains that an earlier rewrite left behind
 * @set_count: the number of new sets
 * @chain_count: the number of new chains
 * @bm_count: the number of rules that used bm, and now use fast or a set
 * @before: the searches of all chains that nothing calls, in @input
 * @after: the same in @text
 * @error: why the text was refused, or NULL
 * @error_line: where that shows, or 0
 */
struct rewrite {
	struct saved_rules input;
	char *text;
	struct saved_sets sets;
	struct dictionary named_sets;
	struct tally tally;
	struct uncalled uncalled;
	size_t set_count, chain_count, bm_count;
	u64 before, after;
	const char *error;
	unsigned int error_line;
};

/* scope.c: @names ends with NULL, or is NULL. */
void table_leave_chains(struct table *table, const char *const *names);
void table_drop_uncalled(struct table *table, struct uncalled *uncalled);
bool table_has_dropped(const struct table *table, const char *name);

/* Prints nothing. The result points into @text; release it after a failure too. */
bool rewrite_rules_leaving(struct rewrite *rewrite, const char *text, bool keep_counters,
			   const char *const *chains);
void rewrite_release(struct rewrite *rewrite);

static inline bool rewrite_rules(struct rewrite *rewrite, const char *text, bool keep_counters)
{
	return rewrite_rules_leaving(rewrite, text, keep_counters, NULL);
}

/* Whether it is worth a user's while: it spares a dozen searches, and half of them. */
static inline bool rewrite_pays(const struct rewrite *rewrite)
{
	return rewrite->after + max(rewrite->after, 12ULL) <= rewrite->before;
}

#endif /* LIB_REWRITE_H */
