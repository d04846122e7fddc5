// SPDX-License-Identifier: GPL-2.0
/*
 * Decides whether a command's string matches can do what their author meant.
 * What is not known of a match is left out, and the rest is still judged.
 */
#include "judge.h"
#include "steps.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define SET_ALGORITHM "set"

const char *outcome(const struct string_match *match)
{
	return match->invert ? "this inverted match holds for every packet" :
			       "it never matches";
}

static char *mend_algorithm(const struct trial *trial, const char *name)
{
	return format_text("%s %s", option_name(trial->command, OPTION_ALGO),
			   name && strcasestr(name, SET_ALGORITHM) ? SET_ALGORITHM :
								     DEFAULT_ALGORITHM);
}

static bool judge_algorithm(const struct trial *trial)
{
	static const char *const known[] = {
		MODULE_ALGORITHMS, KERNEL_ALGORITHMS, SET_ALGORITHM, NULL
	};
	const char *option = option_name(trial->command, OPTION_ALGO);
	const struct word *name = &trial->written->options[OPTION_ALGO];

	if (name->unresolved || (!name->value && trial->written->open))
		return true;
	if (!name->value || !is_one_of(name->value, known)) {
		rule_report(trial->rule, LEVEL_FAULT, "bad-algo", mend_algorithm(trial, name->value),
			    "%s refuses this: %s %s", program_name(trial->command), option,
			    name->value ? "must be " ALGORITHM_CHOICES : "is missing");
		return false;
	}
	if (!strcmp(name->value, "bm"))
		rule_report(trial->rule, LEVEL_NOTICE, "bm", mend_algorithm(trial, NULL),
			    "%s bm misses a match that spans two blocks of a packet", option);
	return true;
}

/* Returns whether the kernel would take the pattern and its window. */
static bool judge_pattern(const struct trial *trial)
{
	unsigned int len = trial->match->pattern.len - trial->unknowns;
	/* The mend of a wrong pattern sees to that pattern's window. */
	bool misspelt = judge_spelling(trial);
	bool misnamed = !misspelt && judge_name(trial);

	if (!judge_window(trial, misspelt ? 0 : len ?: 1, !misnamed))
		return false;
	judge_payload(trial, misspelt ? 0 : len ?: 1);
	return true;
}

/* Fills in the match, and returns whether iptables and the kernel would load it. */
static bool judge_match(struct trial *trial)
{
	const struct written_match *written = trial->written;
	const char *algorithm = written->options[OPTION_ALGO].value;
	bool loads;

	*trial->match = (struct string_match){
		.to = OFFSET_MAX,
		.names_set = algorithm && !strcmp(algorithm, SET_ALGORITHM),
		.icase = written->options[OPTION_ICASE].value,
		.invert = written->invert,
	};
	loads = judge_offsets(trial);
	if (!judge_syntax(trial))
		loads = false;
	else if (trial->match->names_set)
		loads &= judge_set(trial);
	else
		loads &= judge_pattern(trial);
	return judge_algorithm(trial) && loads;
}

static bool is_plain_text(const char *text)
{
	while (*text && (byte_is_plain(*text) || *text == '|'))
		text++;
	return !*text;
}

/*
 * iptables-restore keeps single quotes. The match has been judged without them,
 * as it was meant; this gives it the pattern that it really gets.
 */
static bool judge_single_quotes(const struct trial *trial, size_t earlier_findings)
{
	const struct word *word = written_pattern(trial->written);
	bool hex = trial->written->options[OPTION_HEX_STRING].value, loads;
	struct rule *rule = trial->rule;
	char *quoted, *mend = NULL;
	size_t i;

	if (!word->single_quoted || !trial->command->for_restore)
		return true;
	for (i = earlier_findings; i < rule->finding_count; i++)
		if (rule->findings[i].level == LEVEL_FAULT)
			break;
	if (i == rule->finding_count && !word->unresolved && is_plain_text(word->value))
		mend = format_text("%s \"%s\"",
				   option_name(trial->command, hex ? OPTION_HEX_STRING : OPTION_STRING),
				   word->value);
	else if (i == rule->finding_count && !trial->match->names_set)
		mend = mend_pattern(trial, &trial->match->pattern);

	quoted = format_text("'%s'", word->outline ?: word->value);
	loads = !strpbrk(quoted, " \t\"") && !trial->match->names_set &&
		!pattern_parse(&trial->match->pattern, quoted, hex);
	free(quoted);
	rule_report(rule, LEVEL_FAULT, "single-quotes", mend,
		    "iptables-restore takes single quotes as text, so %s",
		    loads ? "this looks for them too" : "it refuses this rule and with it the file");
	return loads;
}

/* Returns whether iptables-restore copes with the single quotes around other values. */
static bool judge_other_quotes(struct rule *rule, const struct written_rule *written,
			       const struct command *command)
{
	bool refused = false;
	size_t i, j;

	for (i = 0; i < command->count; i++)
		refused |= command->words[i].single_quoted &&
			   strpbrk(command->words[i].outline ?: command->words[i].value, " \t\"");
	for (i = 0; i < written->count; i++)
		for (j = OPTION_ALGO; j <= OPTION_TO; j++)
			refused |= written->matches[i].options[j].single_quoted;
	for (i = 0; i < rule->finding_count; i++)
		if (!strcmp(rule->findings[i].code, "single-quotes"))
			return !refused;
	if (refused)
		rule_report(rule, LEVEL_FAULT, "single-quotes", NULL,
			    "iptables-restore takes single quotes as text, so it refuses this rule and with it the file; write double quotes");
	else if (command->warning == single_quotes_warning)
		rule_report(rule, LEVEL_WARNING, "form", NULL, "%s", command->warning);
	return !refused;
}

static void report_stolen_to(struct rule *rule, const struct written_rule *written)
{
	const char *value = written->stolen_to;
	bool is_address = strchr(value, '.') || strchr(value, ':');
	bool for_ports = !strcmp(written->target_option, "--to-ports");
	char *mend = NULL;

	if (strchr(value, '$') || strchr(value, '{'))
		mend = must(strdup(written->target_option));
	else if (*value && !value[strspn(value, "0123456789abcdefABCDEF.:-[]")] &&
		 (for_ports ? !is_address : is_address))
		mend = format_text("%s %s", written->target_option, value);
	rule_report(rule, LEVEL_FAULT, "target-to", mend,
		    "the string match takes --to as the end of its window, so %s does not get it",
		    written->target);
}

static void judge_matches(struct rule *rule, const struct written_rule *written,
			  const struct command *command, const struct known_sets *sets)
{
	bool loads = true;
	size_t i;

	rule->matches = must(calloc(written->count, sizeof(*rule->matches)));
	for (i = 0; i < written->count; i++) {
		size_t earlier_findings = rule->finding_count;
		struct trial trial = {
			.rule = rule,
			.command = written,
			.written = &written->matches[i],
			.match = &rule->matches[i],
			.sets = sets,
		};

		loads &= judge_match(&trial);
		loads &= judge_single_quotes(&trial, earlier_findings);
	}
	if (written->for_restore)
		loads &= judge_other_quotes(rule, written, command);
	if (written->stolen_to) {
		report_stolen_to(rule, written);
		loads &= !strcmp(written->target_option, "--to-ports");
	}
	if (loads && !written->variable && !written->placeholder)
		rule->match_count = written->count;
}

static void judge_rule(struct rule *rule, const struct written_rule *written,
		       const struct command *command, const struct known_sets *sets)
{
	if (command->warning && !(written->for_restore && command->warning == single_quotes_warning))
		rule_report(rule, LEVEL_WARNING, "form", NULL, "%s", command->warning);
	if (written->warning)
		rule_report(rule, LEVEL_WARNING, "form", NULL, "%s", written->warning);

	if (written->dashes)
		rule_report(rule, LEVEL_FAULT, "dashes", NULL,
			    "typographic dashes, as from a web page, start no option; type two hyphens before a long option and one before a short one");
	else if (command->defect)
		rule_report(rule, LEVEL_FAULT, "bad-line", NULL, "%s", command->defect);
	else if (written->refusal)
		rule_report(rule, LEVEL_FAULT, "bad-option", NULL, "%s refuses this: %s %s",
			    program_name(written), option_name(written, written->refused_option),
			    written->refusal);
	else
		judge_matches(rule, written, command, sets);
}

static void report_unresolved(struct rule *rule, const struct written_rule *written)
{
	if (written->sign == MATCH_NESTED)
		rule_report(rule, LEVEL_SKIPPED, "unresolved", NULL,
			    "cannot resolve a string match within a quoted word or shell variable");
	else if (written->variable)
		rule_report(rule, LEVEL_SKIPPED, "unresolved", NULL,
			    "cannot resolve a shell variable or substitution");
	else if (written->placeholder)
		rule_report(rule, LEVEL_SKIPPED, "template", NULL,
			    "cannot resolve a template placeholder; check the file that the template gives");
}

/* Adds @command to @set, with its findings, if it has or may hide a string match. */
void judge_command(struct rule_set *set, struct command *command,
		   const struct surroundings *around, const struct known_sets *sets)
{
	struct rule rule = { .line = command->line };
	struct written_rule written;

	written_read(&written, command, around);
	if (written.sign == MATCH_PRESENT)
		judge_rule(&rule, &written, command, sets);
	if (around->steps)
		steps_add(around->steps, command, &written, &rule);
	if (written.sign != MATCH_ABSENT) {
		report_unresolved(&rule, &written);
		rule.doubtful = written.sign == MATCH_POSSIBLE;
		if (written.chain && written.program != PROGRAM_EBTABLES)
			rule.chain = must(strdup(written.chain));
		rule_set_add(set, &rule);
	}
	free(written.matches);
}
