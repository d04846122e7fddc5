/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_TABLES_H
#define LIB_TABLES_H

#include "line.h"

/**
 * struct chain - a chain of a saved table
 * @name: its name
 * @rules: those that are added to it, in the file's order
 * @count: how many
 * @capacity: the room in @rules
 * @inserted_into: the file also uses -I on it, so that is not its order
 * @callers: how many rules jump or go to it
 * @height: the levels of chains under it
 * @expanded: its rules and, once for each call, those under it
 * @searches: the most that a packet passes from here if it holds no pattern: before, and after
 * @opaque: it can reach a target that is not known
 * @left: the user wants it left as it is
 * @dropped: the rewrite leaves it out, so it has no rules any more
 */
struct chain {
	char *name;
	struct rule_line **rules;
	size_t count, capacity;
	bool inserted_into;
	size_t callers, height;
	u64 expanded, searches[2];
	bool opaque, left, dropped;
};

/**
 * struct table - the lines from one with a star to COMMIT
 * @name: its name
 * @program: iptables or ip6tables, if a heading tells; or NULL
 * @declared: the start of the first line after its opening declarations
 * @commit: the start of its last line
 * @rules: its commands
 * @rule_count: how many
 * @rule_capacity: the room in @rules
 * @chains: the chains that it declares or adds to
 * @chain_count: how many
 * @chain_capacity: the room in @chains
 * @index: each chain's place in @chains, by its name
 * @callers_first: all those places, in an order in which no chain calls an earlier one
 * @loops: there is no such order
 * @edited: it has commands that delete, replace or rename
 * @state: the state that its rules share by name
 */
struct table {
	char *name;
	const char *program, *declared, *commit;
	struct rule_line *rules;
	size_t rule_count, rule_capacity;
	struct chain *chains;
	size_t chain_count, chain_capacity;
	struct dictionary index;
	size_t *callers_first;
	bool loops, edited;
	struct named_state state;
};

/**
 * struct saved_rules - the output of iptables-save
 * @tables: its tables
 * @count: how many
 * @capacity: the room in @tables
 * @lone_heading: the line of a heading of iptables-save that no table follows, or 0
 * @error: why it is no such output, or NULL
 * @error_line: where that shows, or 0
 */
struct saved_rules {
	struct table *tables;
	size_t count, capacity;
	unsigned int lone_heading;
	const char *error;
	unsigned int error_line;
};

/* The result points into @text. Release it after a failure too. */
bool saved_rules_read(struct saved_rules *saved, const char *text);
void saved_rules_release(struct saved_rules *saved);

/* calls.c */
void table_follow_calls(struct table *table);
u64 table_count_searches(struct table *table, bool rewritten);
u64 rule_searches(const struct rule_line *rule, bool rewritten);
bool chain_is_built_in(const struct chain *chain);
bool rule_is_opaque(const struct rule_line *rule);

#endif /* LIB_TABLES_H */
