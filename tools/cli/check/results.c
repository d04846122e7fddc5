// SPDX-License-Identifier: GPL-2.0
/* Counts a rule set's findings, by level and by kind. */
#include "results.h"
#include "tools/lib/memory.h"

const char hits_caveat[] =
	"Hits count the string matches alone: no other part of a rule was judged (addresses, ports, state, order).";

const char *const level_names[LEVEL_COUNT] = {
	[LEVEL_FAULT] = "fault",
	[LEVEL_NOTICE] = "notice",
	[LEVEL_SKIPPED] = "skipped",
};

/* Warnings share one code, and have few causes. */
static bool same_kind(const struct finding *a, const struct finding *b)
{
	return a->level == b->level && !strcmp(a->code, b->code) &&
	       (a->level != LEVEL_WARNING || !strcmp(a->cause, b->cause));
}

static void add_finding(struct results *results, size_t *capacity, const struct rule *rule,
			const struct finding *finding)
{
	struct kind *kind;
	size_t i = 0;

	while (i < results->kind_count && !same_kind(results->kinds[i].first, finding))
		i++;
	if (i == results->kind_count) {
		results->kinds = make_room(results->kinds, capacity, ++results->kind_count,
					   sizeof(*kind));
		results->kinds[i] = (struct kind){ .rule = rule, .first = finding };
	}
	kind = &results->kinds[i];
	kind->count++;
	results->findings[finding->level]++;
	if (kind->line_count && kind->lines[kind->line_count - 1] == rule->line)
		return;
	kind->lines = make_room(kind->lines, &kind->capacity, kind->line_count + 1,
				sizeof(*kind->lines));
	kind->lines[kind->line_count++] = rule->line;
}

void results_tally(struct results *results)
{
	const struct rule_set *set = &results->set;
	size_t capacity = 0, i, j;
	enum level level;

	for (i = 0; i < set->count; i++)
		results->string_rules += !set->rules[i].doubtful;
	for (level = 0; level < LEVEL_COUNT; level++)
		for (i = 0; i < set->count; i++)
			for (j = 0; j < set->rules[i].finding_count; j++)
				if (set->rules[i].findings[j].level == level)
					add_finding(results, &capacity, &set->rules[i],
						    &set->rules[i].findings[j]);
}

/* Returns whether the hits of the rule with this index were counted. */
bool results_hits(const struct results *results, size_t rule, struct packet_count *hits)
{
	if (!results->counter || !rule_is_countable(&results->set.rules[rule]))
		return false;
	*hits = hit_counter_hits(results->counter, rule);
	return true;
}

void results_release(struct results *results)
{
	while (results->kind_count)
		free(results->kinds[--results->kind_count].lines);
	free(results->kinds);
	hit_counter_free(results->counter);
	rule_set_release(&results->set);
}
