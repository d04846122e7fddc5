// SPDX-License-Identifier: GPL-2.0
/* Judges a match with --algo set, whose pattern is the name of a set. */
#include "judge.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/sets/saved.h"

/**
 * struct set_survey - what a set holds, as far as a rule's soundness goes
 * @shortest: the length of its shortest pattern
 * @longest: that of its longest
 * @kinds: the number of its entries of each kind
 * @dotted: the number of its plain patterns that are dotted names
 */
struct set_survey {
	unsigned int shortest, longest;
	size_t kinds[KIND_END], dotted;
};

static bool is_dotted_name(const struct strmatch_pattern *plain)
{
	struct pattern pattern = { .len = plain->len }, wire;

	memcpy(pattern.bytes, plain->bytes, plain->len);
	return intent_of_dns_name(&wire, &pattern);
}

static void survey_set(struct set_survey *survey, const struct list *list)
{
	struct name_patterns patterns;
	size_t i, j;

	*survey = (struct set_survey){ .shortest = UINT_MAX };
	for (i = 0; i < list->count; i++) {
		patterns.count = 1;
		patterns.each[0] = entry_pattern(list, i);
		if (entry_name(list, i))
			name_as_patterns(entry_name(list, i), &patterns);
		else
			survey->dotted += is_dotted_name(patterns.each);
		survey->kinds[entry_kind(list, i)]++;
		for (j = 0; j < patterns.count; j++) {
			survey->shortest = min(survey->shortest, patterns.each[j].len);
			survey->longest = max(survey->longest, patterns.each[j].len);
		}
	}
}

/* Surveys each set once, however many rules name it. Free the result. */
struct set_survey *survey_sets(const struct saved_sets *sets)
{
	struct set_survey *surveys = must(calloc(sets->count + 1, sizeof(*surveys)));
	size_t i;

	for (i = 0; i < sets->count; i++)
		survey_set(&surveys[i], &sets->sets[i].list);
	return surveys;
}

/* Returns whether a set can have the pattern as its name, and copies it to @name. */
static bool judge_set_name(const struct trial *trial, char name[ALPHABET_MAX + 1])
{
	const struct pattern *pattern = &trial->match->pattern;
	const char *error;
	unsigned int i;

	for (i = 0; i < pattern->len; i++)
		name[i] = pattern->bytes[i] ?: '|';
	name[i] = '\0';
	error = set_name_error(name);
	if (error)
		rule_report(trial->rule, LEVEL_FAULT, "set-name", NULL,
			    "the kernel refuses this: the pattern of the algorithm set is a set's name, and %s",
			    error);
	return !error;
}

static void judge_kinds(const struct trial *trial, const struct set_survey *survey)
{
	const struct selector *selector = &trial->command->selector;
	const struct string_match *match = trial->match;
	size_t count = match->set->list.count;
	const char *name = match->set->name;

	if (survey->kinds[KIND_PATTERN] < count && !match->icase)
		rule_report(trial->rule, LEVEL_NOTICE, "set-case",
			    must(strdup(option_name(trial->command, OPTION_ICASE))),
			    "the set %s holds its names in lower case, and a sender may use any",
			    name);
	if (selector->dns == PORT_ALONE &&
	    survey->kinds[KIND_TLS] + survey->kinds[KIND_HTTP] + survey->dotted == count)
		rule_report(trial->rule, LEVEL_FAULT, "set-kind", NULL,
			    "the set %s holds only dotted names, so on port 53 %s; load it with --as dns",
			    name, outcome(match));
	else if (selector->dns == PORT_ALONE && survey->dotted)
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s has %zu dotted name%s, which DNS never sends; load names with --as dns",
			    name, survey->dotted, plural(survey->dotted));
	else if (selector->to_tls == PORT_ALONE && selector->dns != PORT_ALONE &&
		 survey->kinds[KIND_DNS] + survey->kinds[KIND_HTTP] == count)
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s holds no name as TLS sends it, so on port 443 %s; load it with --as tls",
			    name, outcome(match));
}

static bool judge_contents(const struct trial *trial, const struct set_survey *survey)
{
	const struct string_match *match = trial->match;

	judge_kinds(trial, survey);
	/* A mend for the shortest pattern would leave the others out. */
	if (!judge_window(trial, survey->shortest, false))
		return false;
	if (match->from + survey->shortest <= match->to && !trial->written->target_to &&
	    match->from + survey->longest > match->to)
		rule_report(trial->rule, LEVEL_NOTICE, "set-window",
			    mend_window(trial, survey->longest),
			    "the window holds %u byte%s and the patterns of the set %s have up to %u, so the longer ones never match",
			    match->to - match->from, plural(match->to - match->from),
			    match->set->name, survey->longest);
	judge_payload(trial, survey->shortest);
	return true;
}

/* Finds the set, if sets are given. Returns whether the kernel would take the match. */
bool judge_set(const struct trial *trial)
{
	const struct known_sets *known = trial->sets;
	struct string_match *match = trial->match;
	char name[ALPHABET_MAX + 1];

	if (!judge_set_name(trial, name))
		return false;
	if (known && !trial->unknowns) {
		match->set = saved_find(known->saved, name);
		if (!match->set) {
			rule_report(trial->rule, LEVEL_FAULT, "set-missing", NULL,
				    "the kernel refuses this, and iptables-restore then the whole table: there is no set %s",
				    name);
			return false;
		}
		if (match->set->list.count)
			return judge_contents(trial, &known->surveys[match->set - known->saved->sets]);
		rule_report(trial->rule, LEVEL_NOTICE, "set-empty", NULL,
			    "the set %s is empty, so until it gets an entry %s", name, outcome(match));
	}
	if (!judge_window(trial, 1, false))
		return false;
	judge_payload(trial, 1);
	return true;
}
