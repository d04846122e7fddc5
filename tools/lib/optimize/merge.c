// SPDX-License-Identifier: GPL-2.0
/*
 * Merges a run of rules that differ only in one pattern. Their target must end
 * the packet's way through the chain, so that it cannot matter how many of the
 * patterns a packet holds, and none of their matches may have state.
 */
#include "merge.h"
#include "tools/lib/memory.h"

#define NONE_VARIES	UINT_MAX

/*
 * Such a rule works where --to bounds only a match's start, as on Linux 5.10. A set's
 * match must end by --to on every kernel.
 */
bool rule_has_short_window(const struct rule_line *rule)
{
	unsigned int i;

	for (i = 0; i < rule->leading; i++)
		if (rule->searches[i].from + rule->searches[i].len > rule->searches[i].to)
			return true;
	return false;
}

static bool can_merge(const struct rule_line *rule)
{
	if ((rule->stay && rule->stay != STAY_RETURNS) || rule->has_state ||
	    rule_has_short_window(rule))
		return false;
	return rule->is_goto ||
	       (rule->known_target && rule->known_target->conduct != TARGET_GOES_ON);
}

/* The first pattern that differs settles which search varies. */
static bool joins(struct run *run, const struct rule_line *rule)
{
	const struct rule_line *first = run->rules[0];
	unsigned int varying = run->varying, i;

	if (!can_merge(rule) || rule->leading != first->leading ||
	    strcmp(rule->front, first->front) || strcmp(rule->back, first->back))
		return false;
	for (i = 0; i < rule->leading; i++) {
		const struct search *a = &first->searches[i], *b = &rule->searches[i];

		if (a->from != b->from || a->to != b->to || a->icase != b->icase ||
		    a->invert != b->invert)
			return false;
		if (a->len == b->len && !memcmp(a->bytes, b->bytes, a->len))
			continue;
		if (a->invert || (varying != NONE_VARIES && varying != i))
			return false;
		varying = i;
	}
	run->varying = varying;
	return true;
}

struct run run_at(struct rule_line **rules, size_t count, bool may_merge)
{
	struct run run = { rules, 1, NONE_VARIES };

	if (may_merge && can_merge(rules[0]))
		while (run.count < count && joins(&run, rules[run.count]))
			run.count++;
	if (run.count <= SET_COST)
		return (struct run){ rules, 1, NONE_VARIES };

	/* Copies of one rule. It has a search that is not negated, or it could not merge. */
	if (run.varying == NONE_VARIES)
		for (run.varying = 0; rules[0]->searches[run.varying].invert;)
			run.varying++;
	return run;
}

static char *merged_search(struct maker *maker, const struct run *run)
{
	struct strmatch_pattern *patterns = must(calloc(run->count, sizeof(*patterns)));
	char *text;
	size_t i;

	for (i = 0; i < run->count; i++) {
		const struct search *search = &run->rules[i]->searches[run->varying];

		patterns[i] = (struct strmatch_pattern){ search->bytes, search->len };
	}
	text = make_set_match(maker, patterns, run->count, &run->rules[0]->searches[run->varying]);
	free(patterns);
	return text;
}

/* The words of the leading searches. */
char *run_searches(struct maker *maker, const struct run *run)
{
	const struct rule_line *first = run->rules[0];
	char *text = must(strdup(""));
	unsigned int i;

	for (i = 0; i < first->leading; i++) {
		char *merged = i == run->varying ? merged_search(maker, run) : NULL;
		char *before = text;

		text = format_text("%s%s", before, merged ?: first->searches[i].text);
		free(before);
		free(merged);
	}
	return text;
}

struct drafted_rule run_rule(struct maker *maker, const struct run *run)
{
	const struct rule_line *first = run->rules[0];
	struct drafted_rule rule = { .searches = rule_searches(first, false) };
	char *searches;
	size_t i;

	if (run->count == 1)
		return (struct drafted_rule){ must(strdup(first->body)), first->counters,
					      rule.searches };

	for (i = 0; i < run->count; i++) {
		rule.counters.packets += run->rules[i]->counters.packets;
		rule.counters.bytes += run->rules[i]->counters.bytes;
		rule.counters.given |= run->rules[i]->counters.given;
	}
	searches = run_searches(maker, run);
	rule.body = format_text("%s%s%s", first->front, searches, first->back);
	free(searches);
	return rule;
}
