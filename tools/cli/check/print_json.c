// SPDX-License-Identifier: GPL-2.0
/* Prints check's results for programs. */
#include "results.h"
#include "tools/cli/output/json.h"

static void json_packet_count(const char *key, struct packet_count count)
{
	json_open(key, '{');
	json_number("total", total(count));
	json_number("ipv4", count.ipv4);
	json_number("ipv6", count.ipv6);
	json_close('}');
}

static void json_finding_members(const struct finding *finding)
{
	json_string("level", level_names[finding->level]);
	json_string("code", finding->code);
	json_string("cause", finding->cause);
	json_string("mend", finding->mend);
}

static void json_findings(const struct rule *rule)
{
	size_t i;

	json_open("findings", '[');
	for (i = 0; i < rule->finding_count; i++) {
		if (rule->findings[i].level == LEVEL_WARNING)
			continue;
		json_open(NULL, '{');
		json_finding_members(&rule->findings[i]);
		json_close('}');
	}
	json_close(']');
}

/* A set's name is no pattern. */
static void json_patterns(const char *key, const struct rule *rule, bool sets)
{
	size_t i;

	json_open(key, '[');
	for (i = 0; i < rule->match_count; i++)
		if (rule->matches[i].names_set == sets)
			json_bytes(NULL, rule->matches[i].pattern.bytes,
				   rule->matches[i].pattern.len);
	json_close(']');
}

static void json_rule(const struct results *results, size_t index)
{
	const struct rule *rule = &results->set.rules[index];
	struct packet_count hits = {};
	bool counted = results_hits(results, index, &hits);

	if (results->summary && !total(hits))
		return;
	json_open(NULL, '{');
	json_number("line", rule->line);
	if (rule->binding)
		json_string("with", rule->binding);
	json_patterns("patterns", rule, false);
	if (rule_names_set(rule))
		json_patterns("sets", rule, true);
	if (!results->summary)
		json_findings(rule);
	if (counted)
		json_packet_count("hits", hits);
	json_close('}');
}

static void json_summary(const struct results *results)
{
	size_t i, j;

	json_number("string_rules", results->string_rules);
	json_open("summary", '[');
	for (i = 0; i < results->kind_count; i++) {
		const struct kind *kind = &results->kinds[i];

		if (kind->first->level == LEVEL_WARNING)
			continue;
		json_open(NULL, '{');
		json_finding_members(kind->first);
		json_number("count", kind->count);
		json_open("lines", '[');
		for (j = 0; j < kind->line_count; j++)
			json_number(NULL, kind->lines[j]);
		json_close(']');
		json_close('}');
	}
	json_close(']');
}

void print_json(const struct results *results)
{
	size_t i;

	json_open(NULL, '{');
	json_string("file", results->file);
	if (results->summary)
		json_summary(results);
	json_open("rules", '[');
	for (i = 0; i < results->set.count; i++)
		json_rule(results, i);
	json_close(']');
	json_number("faults", results->findings[LEVEL_FAULT]);
	json_number("notices", results->findings[LEVEL_NOTICE]);
	json_number("skipped", results->findings[LEVEL_SKIPPED]);
	if (results->counter) {
		json_packet_count("packets", hit_counter_packets(results->counter));
		json_string("note", hits_caveat);
	}
	json_close('}');
}
