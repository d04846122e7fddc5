// SPDX-License-Identifier: GPL-2.0
/* Holds rules and their findings. */
#include "rules.h"
#include "tools/lib/memory.h"

/* Adds a finding, which takes over @mend. */
void rule_report(struct rule *rule, enum level level, const char *code,
		 char *mend, const char *format, ...)
{
	struct finding finding = { .level = level, .code = code, .mend = mend };
	va_list args;

	va_start(args, format);
	finding.cause = vformat_text(format, args);
	va_end(args);
	rule->findings = make_room(rule->findings, &rule->finding_capacity,
				   rule->finding_count + 1, sizeof(finding));
	rule->findings[rule->finding_count++] = finding;
}

bool rule_names_set(const struct rule *rule)
{
	size_t i;

	for (i = 0; i < rule->match_count; i++)
		if (rule->matches[i].names_set)
			return true;
	return false;
}

void rule_release(struct rule *rule)
{
	size_t i;

	for (i = 0; i < rule->finding_count; i++) {
		free(rule->findings[i].cause);
		free(rule->findings[i].mend);
	}
	free(rule->findings);
	free(rule->matches);
	free(rule->binding);
	free(rule->chain);
}

/* Takes over all that @rule holds. */
void rule_set_add(struct rule_set *set, const struct rule *rule)
{
	set->rules = make_room(set->rules, &set->capacity, set->count + 1, sizeof(*rule));
	set->rules[set->count++] = *rule;
}

/* Keeps the first @count rules. */
void rule_set_cut(struct rule_set *set, size_t count)
{
	while (set->count > count)
		rule_release(&set->rules[--set->count]);
}

void rule_set_release(struct rule_set *set)
{
	rule_set_cut(set, 0);
	free(set->rules);
	free(set->refusal);
}
