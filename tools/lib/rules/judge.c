// SPDX-License-Identifier: GPL-2.0
/* Decides whether one string match can do what its author meant. */
#include <stdlib.h>
#include <string.h>

#include "judge.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/text/text.h"

#define REFUSED "iptables refuses this: "

const char *const string_option_names[STRING_OPTION_COUNT] = {
	[OPTION_STRING]		= "--string",
	[OPTION_HEX_STRING]	= "--hex-string",
	[OPTION_ALGO]		= "--algo",
	[OPTION_FROM]		= "--from",
	[OPTION_TO]		= "--to",
	[OPTION_ICASE]		= "--icase",
};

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

/* The options that give a pattern of @len bytes just enough room. */
static char *window_option(const struct string_match *match, unsigned int len)
{
	if (match->from + len > OFFSET_MAX)
		return format_text("--from %u --to %u", OFFSET_MAX - len, OFFSET_MAX);
	return format_text("--to %u", match->from + len);
}

/* Cuts @meant to what a rule can hold, and widens the window if it must. */
static char *pattern_option(const struct string_match *match, struct pattern *meant)
{
	char *text, *option, *window = NULL;

	while (!pattern_fits_rule(meant->bytes, meant->len))
		meant->len--;
	if (match->from + meant->len > match->to)
		window = window_option(match, meant->len);
	text = pattern_format(meant->bytes, meant->len);
	option = format_text("--hex-string \"%s\"%s%s", text, window ? " " : "",
			     window ?: "");
	free(window);
	free(text);
	return option;
}

static const char *outcome(const struct string_match *match)
{
	return match->invert ? "this inverted match holds for every packet" :
			       "it never matches";
}

static bool judge_algorithm(struct rule *rule, const char *name)
{
	static const char *const known[] = { MODULE_ALGORITHMS, KERNEL_ALGORITHMS, NULL };
	static const char mend[] = "--algo " DEFAULT_ALGORITHM;

	if (!name || !is_one_of(name, known)) {
		rule_report(rule, LEVEL_FAULT, "bad-algo", must(strdup(mend)),
			    REFUSED "%s", name ? "--algo must be " ALGORITHM_CHOICES :
						 "--algo is missing");
		return false;
	}
	if (!strcmp(name, "bm"))
		rule_report(rule, LEVEL_NOTICE, "bm", must(strdup(mend)),
			    "--algo bm misses a match that spans two blocks of a packet");
	return true;
}

static bool judge_offsets(struct rule *rule, const struct written_match *written,
			  struct string_match *match)
{
	enum string_option option;
	bool valid = true;

	for (option = OPTION_FROM; option <= OPTION_TO; option++) {
		unsigned int *offset = option == OPTION_FROM ? &match->from : &match->to;
		const char *arg = written->value[option];
		const char *error = arg ? offset_parse(offset, arg) : NULL;

		if (!error)
			continue;
		rule_report(rule, LEVEL_FAULT, "bad-offset",
			    format_text("%s %u", string_option_names[option], *offset),
			    REFUSED "%s: %s", string_option_names[option], error);
		valid = false;
	}
	return valid;
}

static bool judge_syntax(struct rule *rule, const struct written_match *written,
			 struct string_match *match)
{
	const char *plain = written->value[OPTION_STRING];
	const char *hex = written->value[OPTION_HEX_STRING];
	struct pattern meant = {};
	const char *error;

	if (!plain == !hex) {
		rule_report(rule, LEVEL_FAULT, "bad-option", NULL,
			    REFUSED "each -m string takes either --string or --hex-string");
		return false;
	}
	if (text_doubt(written->typed))
		rule_report(rule, LEVEL_WARNING, "form", NULL, "%s", text_doubt(written->typed));
	error = pattern_parse(&match->pattern, hex ?: plain, hex);
	if (!error)
		return true;

	if (plain) {
		meant.len = strnlen(plain, PATTERN_MAX);
		memcpy(meant.bytes, plain, meant.len);
	} else if (!intent_of_hex(&meant, written->typed)) {
		meant.len = 0;
	}
	rule_report(rule, LEVEL_FAULT, "bad-pattern",
		    meant.len ? pattern_option(match, &meant) : NULL, REFUSED "%s", error);
	return false;
}

/* Returns whether the pattern is other bytes than its author thinks. */
static bool judge_spelling(struct rule *rule, const struct written_match *written,
			   const struct string_match *match)
{
	bool hex = written->value[OPTION_HEX_STRING];
	enum level level = LEVEL_FAULT;
	const char *code, *cause;
	struct pattern meant;
	char *actual;

	if (intent_of_curly_quotes(&meant, &match->pattern) && !hex) {
		code = "curly-quotes";
		cause = "curly quotes do not quote";
	} else if ((hex ? intent_of_hex : intent_of_string)(&meant, written->typed) &&
		   !pattern_equal(&meant, &match->pattern)) {
		code = "misread";
		if (!strchr(written->typed, '\\'))
			cause = hex ? "a bar right after a hex block is text" :
				      "--string knows no hex blocks";
		else if (hex && strstr(written->typed, "|\\"))
			cause = "a backslash right after a hex block is text";
		else
			cause = "iptables knows no escapes such as \\x02 or \\r";
	} else if (hex && intent_of_bare_hex(&meant, written->typed)) {
		level = LEVEL_NOTICE;
		code = "bare-hex";
		cause = "hex digits are text unless they stand between bars";
	} else {
		return false;
	}

	actual = pattern_format(match->pattern.bytes, match->pattern.len);
	rule_report(rule, level, code, pattern_option(match, &meant),
		    "%s, so this looks for the %u byte%s \"%s\"", cause,
		    match->pattern.len, plural(match->pattern.len), actual);
	free(actual);
	return level == LEVEL_FAULT;
}

/* Returns whether it reported a fault. */
static bool judge_dns(struct rule *rule, enum dns_ports ports,
		      const struct string_match *match)
{
	struct pattern meant;

	if (ports == DNS_NO_PORT || !intent_of_dns_name(&meant, &match->pattern))
		return false;
	if (ports == DNS_UNRESOLVED_PORT) {
		rule_report(rule, LEVEL_SKIPPED, "unresolved", NULL,
			    "the port is a shell variable; on port 53 this dotted name would not match");
		return false;
	}
	rule_report(rule, ports == DNS_ALL_PORTS ? LEVEL_FAULT : LEVEL_NOTICE,
		    "dns-name", pattern_option(match, &meant),
		    "DNS sends a name as length-prefixed labels, without dots, so on port 53 %s",
		    outcome(match));
	return ports == DNS_ALL_PORTS;
}

/* Fills in @match, and returns whether iptables and the kernel would load it. */
bool judge_match(struct rule *rule, const struct written_match *written,
		 enum dns_ports ports, struct string_match *match)
{
	unsigned int len;
	bool loads;

	*match = (struct string_match){
		.to = OFFSET_MAX,
		.icase = written->value[OPTION_ICASE],
		.invert = written->invert,
	};
	loads = judge_offsets(rule, written, match);
	if (judge_syntax(rule, written, match)) {
		/* The mend of a wrong pattern sees to that pattern's window. */
		bool misspelt = judge_spelling(rule, written, match);
		bool dotted = !misspelt && judge_dns(rule, ports, match);

		len = match->pattern.len;
		if (match->from > match->to) {
			rule_report(rule, LEVEL_FAULT, "bad-offset", window_option(match, len),
				    "the kernel refuses this: --from %u lies after --to %u",
				    match->from, match->to);
			loads = false;
		} else if (match->from + len > match->to && !misspelt) {
			rule_report(rule, LEVEL_FAULT, "short-window",
				    dotted ? NULL : window_option(match, len),
				    "the window --from %u --to %u holds %u byte%s and the pattern has %u, so %s",
				    match->from, match->to, match->to - match->from,
				    plural(match->to - match->from), len, outcome(match));
		}
	} else {
		loads = false;
	}
	return judge_algorithm(rule, written->value[OPTION_ALGO]) && loads;
}
