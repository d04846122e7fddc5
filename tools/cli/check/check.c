// SPDX-License-Identifier: GPL-2.0
/* strmatch check: reports on a rule set, and counts its hits in captures. */
#include "tools/cli/options.h"
#include "tools/cli/output/json.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/rules/rules.h"
#include "tools/lib/search.h"

static const char caveat[] =
	"Hits count the string matches alone: no other part of a rule was judged (addresses, ports, state, order).";

static const char *const level_names[LEVEL_COUNT] = {
	[LEVEL_FAULT] = "fault",
	[LEVEL_NOTICE] = "notice",
	[LEVEL_SKIPPED] = "skipped",
};

/* Packets by IP version, since iptables and ip6tables each see only their own. */
struct packet_count {
	u64 ipv4, ipv6;
};

struct checker {
	const char *file;
	struct rule_set set;
	bool has_captures;
	struct ts_config **configs;	/* one for each match, in the rules' order */
	size_t config_count;
	struct packet_count packets;
	struct packet_count *hits;	/* one for each rule */
	u64 findings[LEVEL_COUNT];
};

static void count_packet(struct packet_count *count, const struct packet *packet)
{
	count->ipv4 += !packet->ipv6;
	count->ipv6 += packet->ipv6;
}

static u64 total(const struct packet_count *count)
{
	return count->ipv4 + count->ipv6;
}

static bool rule_hits(const struct rule *rule, struct ts_config **configs,
		      const struct packet *packet)
{
	size_t i;

	for (i = 0; i < rule->match_count; i++) {
		const struct string_match *match = &rule->matches[i];

		if (search_hits(configs[i], packet->data, packet->len, match->from, match->to) ==
		    match->invert)
			return false;
	}
	return true;
}

static bool try_rules(const struct packet *packet, u64 number, void *arg)
{
	struct checker *checker = arg;
	size_t first = 0, i;

	count_packet(&checker->packets, packet);
	for (i = 0; i < checker->set.count; i++) {
		const struct rule *rule = &checker->set.rules[i];

		if (rule->match_count && rule_hits(rule, &checker->configs[first], packet))
			count_packet(&checker->hits[i], packet);
		first += rule->match_count;
	}
	return true;
}

/* All algorithms give the same answers, bm's misses aside, so one serves. */
static void prepare_matches(struct checker *checker)
{
	size_t capacity = 0, i, j;

	for (i = 0; i < checker->set.count; i++) {
		const struct rule *rule = &checker->set.rules[i];

		for (j = 0; j < rule->match_count; j++) {
			checker->configs = make_room(checker->configs, &capacity,
						     checker->config_count + 1,
						     sizeof(*checker->configs));
			checker->configs[checker->config_count++] =
				search_prepare(DEFAULT_ALGORITHM, &rule->matches[j].pattern,
					       rule->matches[j].icase);
		}
	}
}

static bool count_hits(struct checker *checker, char *const *paths, int count)
{
	bool sound = true;
	int i;

	prepare_matches(checker);
	for (i = 0; i < count; i++) {
		struct input input;

		sound &= input_open(&input, paths[i], INPUT_UNLIMITED) &&
			 capture_read(&input, try_rules, checker);
		input_close(&input);
	}
	while (checker->config_count)
		textsearch_destroy(checker->configs[--checker->config_count]);
	free(checker->configs);
	return sound;
}

static void tally_findings(struct checker *checker)
{
	size_t i, j;

	for (i = 0; i < checker->set.count; i++) {
		const struct rule *rule = &checker->set.rules[i];

		for (j = 0; j < rule->finding_count; j++) {
			const struct finding *finding = &rule->findings[j];

			checker->findings[finding->level]++;
			if (finding->level == LEVEL_WARNING)
				complain_later("%s:%u: %s", checker->file, rule->line,
					       finding->cause);
		}
	}
}

static void print_rule(const struct checker *checker, const struct rule *rule,
		       const struct packet_count *hits)
{
	size_t i;

	for (i = 0; i < rule->finding_count; i++) {
		const struct finding *finding = &rule->findings[i];

		if (finding->level != LEVEL_WARNING)
			printf("%s:%u: %s: %s%s%s\n", checker->file, rule->line,
			       level_names[finding->level], finding->cause,
			       finding->mend ? "; use " : "", finding->mend ?: "");
	}
	if (!checker->has_captures || !rule->match_count)
		return;
	printf("%s:%u: hits %llu of %llu packets", checker->file, rule->line, total(hits),
	       total(&checker->packets));
	if (hits->ipv6)
		printf(" (%llu IPv4, %llu IPv6)", hits->ipv4, hits->ipv6);
	putchar('\n');
}

static void print_text(const struct checker *checker)
{
	const u64 *findings = checker->findings;
	size_t count = checker->set.count, i;

	for (i = 0; i < count; i++)
		print_rule(checker, &checker->set.rules[i], &checker->hits[i]);
	if (checker->has_captures)
		puts(caveat);
	printf("%zu string rule%s: %llu fault%s, %llu notice%s", count, plural(count),
	       findings[LEVEL_FAULT], plural(findings[LEVEL_FAULT]),
	       findings[LEVEL_NOTICE], plural(findings[LEVEL_NOTICE]));
	if (findings[LEVEL_SKIPPED])
		printf(", %llu skipped", findings[LEVEL_SKIPPED]);
	putchar('\n');
}

static void json_packet_count(const char *key, const struct packet_count *count)
{
	json_open(key, '{');
	json_number("total", total(count));
	json_number("ipv4", count->ipv4);
	json_number("ipv6", count->ipv6);
	json_close('}');
}

static void json_rule(const struct checker *checker, const struct rule *rule,
		      const struct packet_count *hits)
{
	size_t i;

	json_open(NULL, '{');
	json_number("line", rule->line);
	json_open("patterns", '[');
	for (i = 0; i < rule->match_count; i++)
		json_bytes(NULL, rule->matches[i].pattern.bytes, rule->matches[i].pattern.len);
	json_close(']');
	json_open("findings", '[');
	for (i = 0; i < rule->finding_count; i++) {
		const struct finding *finding = &rule->findings[i];

		if (finding->level == LEVEL_WARNING)
			continue;
		json_open(NULL, '{');
		json_string("level", level_names[finding->level]);
		json_string("code", finding->code);
		json_string("cause", finding->cause);
		json_string("mend", finding->mend);
		json_close('}');
	}
	json_close(']');
	if (checker->has_captures && rule->match_count)
		json_packet_count("hits", hits);
	json_close('}');
}

static void print_json(const struct checker *checker)
{
	size_t i;

	json_open(NULL, '{');
	json_string("file", checker->file);
	json_open("rules", '[');
	for (i = 0; i < checker->set.count; i++)
		json_rule(checker, &checker->set.rules[i], &checker->hits[i]);
	json_close(']');
	json_number("faults", checker->findings[LEVEL_FAULT]);
	json_number("notices", checker->findings[LEVEL_NOTICE]);
	json_number("skipped", checker->findings[LEVEL_SKIPPED]);
	if (checker->has_captures) {
		json_packet_count("packets", &checker->packets);
		json_string("note", caveat);
	}
	json_close('}');
}

static enum status run_check(const struct options *options)
{
	struct checker checker = { .has_captures = options->file_count > 1 };
	bool sound = true;
	char *text;

	if (!options->file_count)
		return usage_error("check", "check needs a rules file, or - for standard input");
	text = read_text_file(options->files[0]);
	if (!text)
		return STATUS_ERROR;
	checker.file = input_name(options->files[0]);
	if (!*text)
		complain_later("%s: the file is empty; did iptables-save fail?", checker.file);
	rule_set_parse(&checker.set, text);
	free(text);
	tally_findings(&checker);

	checker.hits = must(calloc(checker.set.count + 1, sizeof(*checker.hits)));
	if (checker.has_captures)
		sound = count_hits(&checker, options->files + 1, options->file_count - 1);
	/* "0 hits" from a capture that could not be read would mislead. */
	if (!sound && !total(&checker.packets))
		checker.has_captures = false;
	if (given(options, OPT_JSON))
		print_json(&checker);
	else
		print_text(&checker);
	free(checker.hits);
	rule_set_release(&checker.set);

	if (!sound)
		return STATUS_ERROR;
	return checker.findings[LEVEL_FAULT] ? STATUS_NOT_FOUND : STATUS_FOUND;
}

static const char help[] =
"Usage: strmatch check [--json] RULES [CAPTURE]...\n"
"Report each string match that cannot do what its author meant, with its line,\n"
"the cause and the mended option. RULES is iptables-save output or a script of\n"
"iptables lines, of up to 64 MiB; - is standard input. Nothing in it is run.\n"
"With captures, also count the packets that each rule's string matches hit.\n"
"\n"
JSON_HELP
"\n"
"Exit status: 0 sound (notices and skipped lines too), 1 a fault, 2 error.\n"
"\n"
"Examples:\n"
"  sudo iptables-save | strmatch check -\n"
"  strmatch check firewall.sh monday.pcap tuesday.pcap\n";

const struct subcommand check_command = {
	.name = "check",
	.help = help,
	.run = run_check,
};
