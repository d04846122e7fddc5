// SPDX-License-Identifier: GPL-2.0
/* The command's text decoder and rule parser: any file is safe, and mends are sound. */
#include <assert.h>

#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/rules/rules.h"
#include "tools/lib/text/text.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* A mended pattern must itself pass, in a script as in iptables-save's format. */
static void check_mend(const char *program, const char *mend)
{
	char *line = format_text("%s-A INPUT -m string --algo kmp %s", program, mend);
	struct rule_set set = {};
	size_t i;

	rule_set_parse(&set, line);
	assert(set.count == 1 && set.rules[0].match_count == 1);
	for (i = 0; i < set.rules[0].finding_count; i++)
		assert(set.rules[0].findings[i].level == LEVEL_NOTICE);
	rule_set_release(&set);
	free(line);
}

static void check_rule(const struct rule *rule)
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
		const char *at;

		/* No byte of the file may reach a terminal as it is. */
		for (at = finding->cause; *at; at++)
			assert(*at >= ' ' && *at <= '~');
		if (finding->mend && starts_with(finding->mend, "--hex-string")) {
			check_mend("", finding->mend);
			check_mend("iptables ", finding->mend);
		}
	}
}

static void check_text(const char *prefix, const char *text)
{
	char *whole = format_text("%s%s", prefix, text);
	struct rule_set set = {};
	size_t i;

	rule_set_parse(&set, whole);
	for (i = 0; i < set.count; i++) {
		assert(set.rules[i].line >= (i ? set.rules[i - 1].line : 1));
		check_rule(&set.rules[i]);
	}
	rule_set_release(&set);
	free(whole);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *error;
	char *text = text_decode(data, size, &error);

	assert(!text != !error);
	if (!text)
		return 0;
	assert(!strchr(text, '\r'));
	check_text("", text);
	/* These take even a short input deep into the judging of a match. */
	check_text("-A INPUT -p udp --dport 53 -m string --algo bm --hex-string ", text);
	check_text("iptables -A INPUT -m string --algo kmp --to 9 --string ", text);
	free(text);
	return 0;
}
