/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_MERGE_H
#define LIB_MERGE_H

#include "made.h"

/* A search for a set takes about as long as this many for one pattern. */
#define SET_COST	3

/**
 * struct run - one rule, or several that become one
 * @rules: the rules
 * @count: how many
 * @varying: which of their searches has the patterns that differ, if there are several
 */
struct run {
	struct rule_line **rules;
	size_t count;
	unsigned int varying;
};

bool rule_has_short_window(const struct rule_line *rule);

/* Returns the run at the start of @count rules. Unless @may_merge, that is one rule. */
struct run run_at(struct rule_line **rules, size_t count, bool may_merge);

/* These return text for the caller to free. */
char *run_searches(struct maker *maker, const struct run *run);
struct drafted_rule run_rule(struct maker *maker, const struct run *run);

#endif /* LIB_MERGE_H */
