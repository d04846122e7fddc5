// SPDX-License-Identifier: GPL-2.0
/*
 * Takes chains out of a rewrite. Those that a program manages stay byte for byte,
 * since it deletes a rule by naming it as it wrote it. Those of an earlier rewrite
 * that nothing calls any more, as after a "ufw reload", are dropped.
 */
#include "rewrite.h"
#include "tools/lib/compare.h"

/* The second is its prefix before version 0.9. */
static bool is_fail2bans(const struct chain *chain)
{
	return starts_with(chain->name, "f2b-") || starts_with(chain->name, "fail2ban-");
}

static void leave_rule(struct rule_line *rule, enum stay why)
{
	rule->verbatim = true;
	if (rule->search_count && rule->stay != STAY_DONE)
		rule->stay = why;
}

/* fail2ban also checks and deletes the rules that lead to its chains. */
void table_leave_chains(struct table *table, const char *const *names)
{
	struct chain *chain;
	size_t i;

	for (chain = table->chains; chain != table->chains + table->chain_count; chain++) {
		chain->left = names && is_one_of(chain->name, names);
		for (i = 0; i < chain->count; i++) {
			struct rule_line *rule = chain->rules[i];

			if (chain->left)
				leave_rule(rule, STAY_LEFT);
			else if (is_fail2bans(chain) || (rule->callee && is_fail2bans(rule->callee)))
				leave_rule(rule, STAY_FAIL2BAN);
		}
	}
}

/*
 * A command may name a chain in a way that was not understood. And even a rule that no
 * packet reaches may settle the state that it shares with others.
 */
static bool may_drop_chains(const struct table *table)
{
	const struct rule_line *rule;

	for (rule = table->rules; rule != table->rules + table->rule_count; rule++)
		if (!rule->callee && strstr(rule->body, MADE_CHAIN_PREFIX))
			return false;
	return !table->edited && !table->state.contested;
}

static void drop_chain(struct chain *chain)
{
	chain->dropped = true;
	chain->expanded = 0;
	while (chain->count) {
		struct chain *callee = chain->rules[--chain->count]->callee;

		if (callee)
			callee->callers--;
	}
}

void table_drop_uncalled(struct table *table, struct uncalled *uncalled)
{
	bool may_drop = may_drop_chains(table);
	struct rule_line *rule;
	size_t i;

	for (i = 0; i < table->chain_count; i++) {
		struct chain *chain = &table->chains[table->callers_first[i]];

		if (chain->callers || !is_made_chain(chain->name))
			continue;
		if (!may_drop || chain->left) {
			uncalled->kept++;
			continue;
		}
		drop_chain(chain);
		uncalled->dropped++;
	}
	for (rule = table->rules; rule != table->rules + table->rule_count; rule++)
		rule->replaced = table_has_dropped(table, rule->chain);
}

bool table_has_dropped(const struct table *table, const char *name)
{
	size_t *place = dictionary_find(&table->index, name);

	return place && table->chains[*place].dropped;
}
