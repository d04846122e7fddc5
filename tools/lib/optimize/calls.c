// SPDX-License-Identifier: GPL-2.0
/* Follows the jumps between the chains of a table. */
#include "tables.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

/* Sums over all ways through a table can double with each chain. */
#define SUM_MAX	BIT_ULL(48)

bool chain_is_built_in(const struct chain *chain)
{
	static const char *const names[] = {
		"PREROUTING", "INPUT", "FORWARD", "OUTPUT", "POSTROUTING", NULL
	};

	return is_one_of(chain->name, names);
}

/* Whether the rule may do anything to a packet, such as change its port. */
bool rule_is_opaque(const struct rule_line *rule)
{
	return rule->callee ? rule->callee->opaque : rule->target && !rule->known_target;
}

static void resolve_target(struct table *table, struct rule_line *rule)
{
	size_t *place = rule->target ? dictionary_find(&table->index, rule->target) : NULL;

	if (place) {
		rule->callee = &table->chains[*place];
		rule->callee->callers++;
		rule->known_target = NULL;
	} else if (rule->target && !rule->known_target) {
		rule_stays(rule, STAY_TARGET, rule->target);
	}
	if (rule->names_state && table->state.contested)
		rule_stays(rule, STAY_SHARED_STATE, NULL);
	if (rule->is_goto || (rule->known_target && rule->known_target->conduct == TARGET_RETURNS))
		rule_stays(rule, STAY_RETURNS, rule->is_goto ? "-g" : "RETURN");
}

/* A chain takes its place once all its callers have theirs. Those in a loop come last. */
static void order_chains(struct table *table)
{
	size_t *order = must(calloc(table->chain_count + 1, sizeof(*order)));
	size_t *calls_seen = must(calloc(table->chain_count + 1, sizeof(*calls_seen)));
	size_t placed = 0, done, i;

	for (i = 0; i < table->chain_count; i++)
		if (!table->chains[i].callers)
			order[placed++] = i;
	for (done = 0; done < placed; done++) {
		const struct chain *chain = &table->chains[order[done]];

		for (i = 0; i < chain->count; i++) {
			const struct chain *callee = chain->rules[i]->callee;

			if (callee && ++calls_seen[callee - table->chains] == callee->callers)
				order[placed++] = callee - table->chains;
		}
	}
	table->loops = placed < table->chain_count;
	for (i = 0; i < table->chain_count; i++)
		if (calls_seen[i] < table->chains[i].callers)
			order[placed++] = i;
	table->callers_first = order;
	free(calls_seen);
}

/* A packet that holds no pattern stops at the first search that is not negated. */
u64 rule_searches(const struct rule_line *rule, bool rewritten)
{
	unsigned int i;

	if (rewritten && rule->replaced)
		return rule->replacement_searches;
	for (i = 0; i < rule->search_count; i++)
		if (!rule->searches[i].invert)
			return i + 1;
	return i + (rule->callee ? rule->callee->searches[rewritten] : 0);
}

static void sum_up(struct chain *chain)
{
	size_t i;

	for (i = 0; i < chain->count; i++) {
		const struct rule_line *rule = chain->rules[i];
		const struct chain *callee = rule->callee;

		chain->expanded = min(chain->expanded + 1 + (callee ? callee->expanded : 0),
				      SUM_MAX);
		chain->opaque |= rule_is_opaque(rule);
		if (callee)
			chain->height = max(chain->height, callee->height + 1);
	}
}

/* Returns the sum for the chains that no other calls. */
u64 table_count_searches(struct table *table, bool rewritten)
{
	u64 total = 0;
	size_t i, j;

	for (i = table->chain_count; i--;) {
		struct chain *chain = &table->chains[table->callers_first[i]];
		u64 sum = 0;

		for (j = 0; j < chain->count; j++)
			sum = min(sum + rule_searches(chain->rules[j], rewritten), SUM_MAX);
		chain->searches[rewritten] = sum;
		if (!chain->callers)
			total = min(total + sum, SUM_MAX);
	}
	return total;
}

void table_follow_calls(struct table *table)
{
	size_t i, j;

	for (i = 0; i < table->chain_count; i++)
		for (j = 0; j < table->chains[i].count; j++)
			resolve_target(table, table->chains[i].rules[j]);
	order_chains(table);
	for (i = table->chain_count; i--;)
		sum_up(&table->chains[table->callers_first[i]]);
}
