// SPDX-License-Identifier: GPL-2.0
/* The command's text decoder and rule parser: any file is safe, and mends are sound. */
#include <assert.h>

#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/rules/rules.h"
#include "tools/lib/sets/saved.h"
#include "tools/lib/text/text.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

#define DNS "-p udp --dport 53 "

static const char saved_sets[] = "strmatch-sets 2\nset a\ndns a.b\npattern a.c\nset b\n"
				 "set c\ntls *.a.b\nhttp @@c.a.b\nset d\ndns @@a.b\nend\n";
static struct saved_sets sets;

/* A mended pattern must itself pass, in a script as in iptables-save's format. */
static void check_mend(const char *program, const char *ports, const char *mend)
{
	char *line = format_text("%s-A INPUT %s-m string --algo kmp %s", program, ports, mend);
	struct rule_set set = {};
	size_t i;

	rule_set_parse(&set, line, NULL);
	assert(set.count == 1);
	for (i = 0; i < set.rules[0].finding_count; i++)
		assert(set.rules[0].findings[i].level != LEVEL_FAULT);
	/* Text such as {name} is taken for a placeholder. */
	assert(set.rules[0].match_count == 1 || strpbrk(mend, "{<@%"));
	rule_set_release(&set);
	free(line);
}

/* No byte of the file may reach a terminal as it is. */
static void check_printable(const char *text)
{
	for (; text && *text; text++)
		assert(*text >= ' ' && *text <= '~');
}

static void check_rule(const struct rule *rule, const char *ports)
{
	size_t i;

	assert(rule->match_count || rule->finding_count);
	for (i = 0; i < rule->match_count; i++) {
		const struct string_match *match = &rule->matches[i];

		assert(match->pattern.len && match->pattern.len <= PATTERN_MAX);
		assert(match->from <= match->to && match->to <= OFFSET_MAX);
	}
	for (i = 0; i < rule->finding_count; i++) {
		const struct finding *finding = &rule->findings[i];

		check_printable(finding->cause);
		check_printable(finding->mend);
		if (finding->mend && starts_with(finding->mend, "--hex-string") &&
		    strcmp(finding->code, "single-quotes")) {
			check_mend("", ports, finding->mend);
			check_mend("iptables ", ports, finding->mend);
		}
	}
	check_printable(rule->binding);
}

static void check_text(const char *prefix, const char *text, const char *suffix)
{
	char *whole = format_text("%s%s%s", prefix, text, suffix);
	struct rule_set set = {};
	size_t i;

	rule_set_parse(&set, whole, &sets);
	for (i = 0; i < set.count; i++) {
		assert(set.rules[i].line >= (i ? set.rules[i - 1].line : 1));
		check_rule(&set.rules[i], !i && strstr(prefix, DNS) ? DNS : "");
	}
	check_printable(set.refusal);
	rule_set_release(&set);
	free(whole);
}

/* Names are bytes that text hardly gives by chance. */
static void check_name(const u8 *data, size_t size)
{
	char *pattern = pattern_format(data, min_t(size_t, size, PATTERN_MAX));

	check_text("-A INPUT " DNS "-m string --algo kmp --hex-string \"", pattern, "\"");
	check_text("-A INPUT --dport 443 -m string --algo kmp --hex-string \"", pattern, "\"");
	free(pattern);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	/* These take even a short input deep into the judging of a match. */
	static const char *const frames[][2] = {
		{ "-A INPUT " DNS "-m string --algo bm --hex-string ", "" },
		{ "iptables -A INPUT -m string --algo kmp --to 9 --string ", "" },
		{ "iptables -A INPUT -p tcp -m string --algo set --string ", "" },
		{ "ebtables -A INPUT --string-algo kmp --string-hex ", "" },
		{ "for w in ", "; do iptables -m string --algo kmp --string $w; done" },
		{ "<direct><rule>-m string --algo kmp --string ", "</rule></direct>" },
	};
	const char *const *frame = frames[size % ARRAY_SIZE(frames)];
	const char *error;
	char *text = text_decode(data, size, &error);

	if (!sets.count && !saved_parse(&sets, "sets", saved_sets))
		abort();
	check_name(data, size);
	assert(!text != !error);
	if (!text)
		return 0;
	assert(!strchr(text, '\r'));
	check_text("", text, "");
	check_text(frame[0], text, frame[1]);
	free(text);
	return 0;
}
