// SPDX-License-Identifier: GPL-2.0
/* Decides whether a pattern is the bytes that its author thinks it is. */
#include "judge.h"
#include "names.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/text/text.h"

static bool is_hex(const struct trial *trial)
{
	return trial->written->options[OPTION_HEX_STRING].value;
}

static const char *typed_pattern(const struct trial *trial)
{
	const struct word *word = written_pattern(trial->written);

	return word->outline ?: word->typed;
}

static void cut_to_fit(struct pattern *pattern)
{
	while (!pattern_fits_rule(pattern->bytes, pattern->len))
		pattern->len--;
}

static bool fails_on_dns(const struct trial *trial, const struct pattern *pattern,
			 struct name_flaw *flaw)
{
	return pattern->len && trial->command->selector.dns == PORT_ALONE &&
	       find_dns_flaw(flaw, pattern) && !flaw->arguable;
}

/*
 * Returns the options that look for @meant, or NULL if it is empty or not all
 * known. They leave no fault behind: a name for DNS is mended too, the pattern
 * is cut to what a rule can hold, and the window is widened if it must be.
 */
char *mend_pattern(const struct trial *trial, struct pattern *meant)
{
	const struct string_match *match = trial->match;
	char *text, *option, *window = NULL;
	struct name_flaw flaw;

	cut_to_fit(meant);
	if (fails_on_dns(trial, meant, &flaw)) {
		*meant = flaw.meant;
		cut_to_fit(meant);
	}
	if (!meant->len || trial->unknowns || fails_on_dns(trial, meant, &flaw))
		return NULL;
	if (match->from + meant->len > match->to && !trial->written->target_to) {
		window = mend_window(trial, meant->len);
		if (!window)
			return NULL;
	}
	text = pattern_format(meant->bytes, meant->len);
	option = format_text("%s \"%s\"%s%s", option_name(trial->command, OPTION_HEX_STRING), text,
			     window ? " " : "", window ?: "");
	free(window);
	free(text);
	return option;
}

/* Guesses at a pattern that iptables refuses. */
static void guess_refused(const struct trial *trial, struct pattern *meant)
{
	const struct word *word = written_pattern(trial->written);
	bool hex = is_hex(trial);

	if ((hex ? intent_of_hex : intent_of_string)(meant, word->typed)) {
		if (!intent_is_sure(word->typed, hex))
			meant->len = 0;
	} else {
		meant->len = hex ? 0 : strnlen(word->value, PATTERN_MAX);
		memcpy(meant->bytes, word->value, meant->len);
	}
}

/* Leaves one stand-in for the whole pattern, unless its known parts can be read alone. */
static void parse_outline(struct trial *trial, const struct word *word)
{
	struct pattern *outline = &trial->outline, *pattern = &trial->match->pattern;
	unsigned int i;

	trial->unknowns = word->unknowns;
	if (!word->outline || strchr(word->outline, '\\') ||
	    pattern_parse(outline, word->outline, is_hex(trial)) || outline->len < word->unknowns) {
		*outline = (struct pattern){ .len = 1, .bytes = { STAND_IN } };
		trial->unknowns = 1;
	}
	*pattern = *outline;
	for (i = 0; i < pattern->len; i++)
		if (pattern->bytes[i] == STAND_IN)
			pattern->bytes[i] = 'w';
}

/* Returns what is wrong with the whole hex blocks before the first unknown part, or NULL. */
static const char *parse_known_start(const char *outline)
{
	size_t len = 0, bars = 0, i;
	struct pattern pattern;
	const char *error;
	char *start;

	for (i = 0; outline[i] && outline[i] != STAND_IN && outline[i] != '\\'; i++)
		if (outline[i] == '|' && ++bars % 2 == 0)
			len = i + 1;
	start = must(strndup(outline, len));
	error = len && !strstr(start, "||") ? pattern_parse(&pattern, start, true) : NULL;
	free(start);
	return error;
}

/* Reads the pattern into the match, and returns whether iptables would. */
bool judge_syntax(struct trial *trial)
{
	const struct word *word = written_pattern(trial->written);
	const struct written_rule *command = trial->command;
	bool plain = trial->written->options[OPTION_STRING].value;
	struct pattern meant;
	const char *error;

	if (word->unresolved || (!word->value && trial->written->open))
		parse_outline(trial, word);
	if (plain == is_hex(trial) && (plain || !trial->unknowns)) {
		rule_report(trial->rule, LEVEL_FAULT, "bad-option", NULL, "%s",
			    command->program == PROGRAM_EBTABLES ?
			    "an ebtables rule takes either --string or --string-hex" :
			    "iptables refuses this: each -m string takes either --string or --hex-string");
		return false;
	}
	if (trial->unknowns) {
		error = is_hex(trial) ? parse_known_start(word->outline) : NULL;
	} else {
		if (text_doubt(word->typed))
			rule_report(trial->rule, LEVEL_WARNING, "form", NULL, "%s",
				    text_doubt(word->typed));
		error = pattern_parse(&trial->match->pattern, word->value, !plain);
	}
	if (!error)
		return true;

	guess_refused(trial, &meant);
	rule_report(trial->rule, LEVEL_FAULT, "bad-pattern",
		    trial->match->names_set ? NULL : mend_pattern(trial, &meant),
		    "%s refuses this: %s", program_name(command), error);
	return false;
}

static bool is_misread(const struct trial *trial, struct pattern *meant)
{
	const char *typed = typed_pattern(trial);
	struct pattern actual = trial->match->pattern;

	if (!typed || !(is_hex(trial) ? intent_of_hex : intent_of_string)(meant, typed))
		return false;
	if (trial->unknowns && pattern_parse(&actual, typed, is_hex(trial)))
		return false;
	return !pattern_equal(meant, &actual);
}

static const char *misread_cause(const struct trial *trial)
{
	const char *typed = typed_pattern(trial);

	if (!strchr(typed, '\\'))
		return is_hex(trial) ? "a bar right after a hex block is text" :
				       "--string knows no hex blocks";
	if (is_hex(trial) && strstr(typed, "|\\"))
		return "a backslash right after a hex block is text";
	return trial->command->program == PROGRAM_EBTABLES ?
	       "ebtables knows no escapes such as \\x02 or \\r" :
	       "iptables knows no escapes such as \\x02 or \\r";
}

/* Returns whether the pattern is other bytes than its author thinks. */
bool judge_spelling(const struct trial *trial)
{
	const struct pattern *pattern = &trial->match->pattern;
	enum level level = LEVEL_FAULT;
	const char *code, *cause;
	struct pattern meant;
	char *actual;

	if (intent_of_curly_quotes(&meant, pattern) && !is_hex(trial)) {
		code = "curly-quotes";
		cause = "curly quotes do not quote";
	} else if (is_misread(trial, &meant)) {
		code = "misread";
		cause = misread_cause(trial);
		if (!intent_is_sure(typed_pattern(trial), is_hex(trial)))
			meant.len = 0;
	} else if (is_hex(trial) && intent_of_bare_hex(&meant, typed_pattern(trial))) {
		level = LEVEL_NOTICE;
		code = "bare-hex";
		cause = "hex digits are text unless they stand between bars";
	} else {
		return false;
	}

	if (trial->unknowns) {
		rule_report(trial->rule, level, code, NULL, "%s", cause);
		return level == LEVEL_FAULT;
	}
	actual = pattern_format(pattern->bytes, pattern->len);
	rule_report(trial->rule, level, code, mend_pattern(trial, &meant),
		    "%s, so this looks for the %u byte%s \"%s\"", cause, pattern->len,
		    plural(pattern->len), actual);
	free(actual);
	return level == LEVEL_FAULT;
}
