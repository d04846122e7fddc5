/* SPDX-License-Identifier: GPL-2.0 */
/* The sets and chains that a rewrite makes. */
#ifndef LIB_MADE_H
#define LIB_MADE_H

#include "tables.h"
#include "tools/lib/sets/saved.h"

#define MADE_CHAIN_PREFIX	"SM-OPT-"

/**
 * struct drafted_rule - a rule for a chain that may have no name yet
 * @body: all that follows the chain's name
 * @counters: those in brackets before it
 * @searches: the most that a packet passes here and below, if it holds no pattern
 */
struct drafted_rule {
	char *body;
	struct counters counters;
	u64 searches;
};

/* All zeros is empty. */
struct draft {
	struct drafted_rule *rules;
	size_t count, capacity;
};

/**
 * struct maker - where new sets and chains go
 * @sets: the new sets
 * @set_names: their names
 * @taken: the names of sets that the input uses
 * @error: why a set could not be made, or NULL
 * @table: the table being rewritten
 * @parent: the name of the chain being rewritten
 * @chain_names: the new chains of @table
 * @declarations: takes the lines that declare them
 * @rules: takes the lines of their rules
 * @chain_count: the new chains of all tables
 */
struct maker {
	struct saved_sets *sets;
	struct dictionary set_names;
	const struct dictionary *taken;
	const char *error;
	const struct table *table;
	const char *parent;
	struct dictionary chain_names;
	FILE *declarations, *rules;
	size_t chain_count;
};

/* Takes the rule's body over. */
void draft_add(struct draft *draft, struct drafted_rule rule);
char *format_rule(const char *chain, const struct drafted_rule *rule);

/* Empties @draft. These return text for the caller to free: a name, and a match's words. */
char *make_chain(struct maker *maker, struct draft *draft);
char *make_set_match(struct maker *maker, struct strmatch_pattern *patterns, size_t count,
		     const struct search *like);

bool is_made_chain(const char *name);
bool is_made_set(const char *name);

#endif /* LIB_MADE_H */
