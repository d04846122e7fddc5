// SPDX-License-Identifier: GPL-2.0
/* Judges a match with --algo set, whose pattern is the name of a set. */
#include "judge.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/sets/saved.h"

/**
 * struct set_survey - what a set holds, as far as a rule's soundness goes
 * @shortest: the least room in a window that any of its entries needs
 * @longest: the most
 * @enough: the room for all that they cover, as senders usually write it
 * @count: the number of its entries that can match, which exceptions cannot
 * @kinds: those by kind
 * @exceptions: the others by kind
 * @dotted: the number of its plain patterns that are dotted names
 */
struct set_survey {
	unsigned int shortest, longest, enough;
	size_t count, kinds[KIND_END], exceptions[KIND_END], dotted;
};

/* What a match holds beside the name. */
static const unsigned int field_overhead[KIND_END] = {
	[KIND_DNS] = sizeof("\1\0") - 1,
	[KIND_TLS] = sizeof("\0\0\1") - 1,
	[KIND_HTTP] = sizeof("\nHost:\r") - 1,
};

static bool is_dotted_name(const struct strmatch_pattern *plain)
{
	struct pattern pattern = { .len = plain->len }, wire;

	memcpy(pattern.bytes, plain->bytes, plain->len);
	return intent_of_dns_name(&wire, &pattern);
}

static void survey_entry(struct set_survey *survey, const struct sm_name *record)
{
	unsigned int least = record->len + field_overhead[record->field], enough;

	if (record->field != KIND_PATTERN && !(record->flags & STRMATCH_HOST_SELF))
		least += strlen("a.");
	enough = least;
	/* Labels match from the listed one on, but these fields only from their start. */
	if (record->flags & STRMATCH_HOST_BELOW && record->field != KIND_DNS)
		enough = STRMATCH_MAX_HOST_LEN + field_overhead[record->field];
	if (record->field == KIND_HTTP)
		enough += strlen(" ");

	survey->count++;
	survey->kinds[record->field]++;
	survey->shortest = min(survey->shortest, least);
	survey->longest = max(survey->longest, least);
	survey->enough = max(survey->enough, enough);
}

static void survey_set(struct set_survey *survey, const struct list *list)
{
	size_t i;

	*survey = (struct set_survey){ .shortest = UINT_MAX };
	for (i = 0; i < list->count; i++) {
		struct strmatch_pattern pattern = entry_pattern(list, i);

		if (entry_is_exception(list, i))
			survey->exceptions[entry_kind(list, i)]++;
		else
			survey_entry(survey, entry_record(list, i));
		survey->dotted += !entry_name(list, i) && is_dotted_name(&pattern);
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

static void judge_exceptions(const struct trial *trial, const struct set_survey *survey)
{
	enum list_kind kind;

	for (kind = KIND_DNS; kind < KIND_END; kind++)
		if (survey->exceptions[kind] && !survey->kinds[kind])
			rule_report(trial->rule, LEVEL_NOTICE, "set-exception", NULL,
				    "the set %s has %zu %s exception%s but no %s name, and an exception spares only names of its own kind",
				    trial->match->set->name, survey->exceptions[kind], kind_name(kind),
				    plural(survey->exceptions[kind]), kind_name(kind));
}

static void judge_on_dns_port(const struct trial *trial, const struct set_survey *survey)
{
	const char *name = trial->match->set->name;

	if (survey->kinds[KIND_TLS] + survey->kinds[KIND_HTTP] + survey->dotted == survey->count)
		rule_report(trial->rule, LEVEL_FAULT, "set-kind", NULL,
			    "the set %s holds only dotted names, so on port 53 %s; load it with --as dns",
			    name, outcome(trial->match));
	else if (survey->dotted)
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s has %zu dotted name%s, which DNS never sends; load names with --as dns",
			    name, survey->dotted, plural(survey->dotted));
}

/* On port 443 no kind of name would help. */
static void judge_on_udp(const struct trial *trial, const struct set_survey *survey)
{
	const struct selector *selector = &trial->command->selector;
	const size_t *kinds = survey->kinds;

	if (kinds[KIND_TLS] ? selector->to_tls >= PORT_AMONG_OTHERS ||
			      kinds[KIND_TLS] + kinds[KIND_HTTP] == survey->count :
			      selector->to_tls == PORT_ALONE && !kinds[KIND_PATTERN])
		rule_report(trial->rule, LEVEL_NOTICE, "set-udp", NULL,
			    "on UDP, QUIC encrypts the server's name, so the names of the set %s never match it; use a tls set with -p tcp, and reject UDP port 443 so that clients fall back to TCP",
			    trial->match->set->name);
}

static void judge_on_web_port(const struct trial *trial, const struct set_survey *survey)
{
	const struct selector *selector = &trial->command->selector;
	const struct string_match *match = trial->match;

	if (selector->to_tls == PORT_ALONE && !survey->kinds[KIND_TLS])
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s holds no name as TLS sends it, so on port 443 %s; load it with --as tls",
			    match->set->name, outcome(match));
	else if (selector->to_http == PORT_ALONE && !survey->kinds[KIND_HTTP])
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s holds no name as HTTP sends it, so on port 80 %s; load it with --as http",
			    match->set->name, outcome(match));
	else if (selector->from_tls == PORT_ALONE && !selector->to_tls &&
		 survey->kinds[KIND_TLS] == survey->count)
		rule_report(trial->rule, LEVEL_NOTICE, "set-kind", NULL,
			    "the set %s holds names as a client sends them, not as a certificate has them, so from port 443 %s; use it on the packets to that port",
			    match->set->name, outcome(match));
}

static void judge_kinds(const struct trial *trial, const struct set_survey *survey)
{
	const struct selector *selector = &trial->command->selector;

	if (survey->kinds[KIND_PATTERN] < survey->count && !trial->match->icase)
		rule_report(trial->rule, LEVEL_NOTICE, "set-case",
			    must(strdup(option_name(trial->command, OPTION_ICASE))),
			    "the set %s holds its names in lower case, and a sender may use any",
			    trial->match->set->name);
	judge_exceptions(trial, survey);
	if (selector->dns == PORT_ALONE)
		judge_on_dns_port(trial, survey);
	else if (selector->transport == TRANSPORT_UDP)
		judge_on_udp(trial, survey);
	else if (!survey->kinds[KIND_PATTERN])
		judge_on_web_port(trial, survey);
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
			    mend_window(trial, survey->enough),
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
	const struct set_survey *survey;
	char name[ALPHABET_MAX + 1];

	if (!judge_set_name(trial, name))
		return false;
	if (known && !trial->unknowns) {
		match->set = saved_find(known->saved, name);
		if (!match->set && known->all) {
			rule_report(trial->rule, LEVEL_FAULT, "set-missing", NULL,
				    "the kernel refuses this, and iptables-restore then the whole table: there is no set %s",
				    name);
			return false;
		}
	}
	if (match->set) {
		survey = &known->surveys[match->set - known->saved->sets];
		if (survey->count)
			return judge_contents(trial, survey);
		rule_report(trial->rule, LEVEL_NOTICE, "set-empty", NULL,
			    match->set->list.count ?
			    "the set %s holds only exceptions, so until it gets a name %s" :
			    "the set %s is empty, so until it gets an entry %s", name, outcome(match));
	}
	if (!judge_window(trial, 1, false))
		return false;
	judge_payload(trial, 1);
	return true;
}
