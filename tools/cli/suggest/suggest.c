// SPDX-License-Identifier: GPL-2.0
/* strmatch suggest: turns two captures into a rule or a list that tells them apart. */
#include <unistd.h>

#include "cover.h"
#include "election.h"
#include "signature.h"
#include "strmatch.h"
#include "tools/cli/options.h"
#include "tools/cli/output/json.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/list/name_list.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/search.h"
#include "tools/lib/text/input.h"
#include "widen.h"

#define CAPTURE_MAX	(256 * MIB)
#define ONE_PERCENT	(WHOLE_SHARE / 100)

enum family {
	FAMILY_IPV4,
	FAMILY_IPV6,
	FAMILY_COUNT
};

struct side {
	struct corpus corpus;
	size_t hits[FAMILY_COUNT];
};

struct suggestion {
	const struct options *options;
	struct side unwanted, wanted;
	size_t needed;
	struct pattern signature;
	/* With no signature: the most packets that have one, as signature_reach() tells. */
	size_t reach;
	bool reach_is_exact;
	/* With --list. */
	struct cover cover;
};

/* How many packets make up @share of @corpus. */
static size_t share_of(const struct corpus *corpus, u64 share)
{
	return DIV_ROUND_UP(corpus->count * share, WHOLE_SHARE);
}

static size_t total_hits(const struct side *side)
{
	return side->hits[FAMILY_IPV4] + side->hits[FAMILY_IPV6];
}

/* The counts come from the matcher that a rule would use, not from the automaton. */
static void count_hits(struct side *side, struct ts_config *config)
{
	size_t i;

	for (i = 0; i < side->corpus.count; i++) {
		const struct piece *packet = &side->corpus.pieces[i];

		side->hits[packet->ipv6 ? FAMILY_IPV6 : FAMILY_IPV4] +=
			search_hits(config, side->corpus.bytes + packet->start, packet->len, 0,
				    OFFSET_MAX);
	}
}

/* Destroys @config. */
static void count_both_sides(struct suggestion *suggestion, struct ts_config *config)
{
	count_hits(&suggestion->unwanted, config);
	count_hits(&suggestion->wanted, config);
	textsearch_destroy(config);
}

/* Prints a rule for each IP version that has packets to drop. */
static void print_rules(const struct suggestion *suggestion)
{
	static const char *const programs[FAMILY_COUNT] = { "iptables", "ip6tables" };
	char *pattern = pattern_format(suggestion->signature.bytes, suggestion->signature.len);
	enum family family;

	for (family = 0; family < FAMILY_COUNT; family++) {
		char *rule;

		if (!suggestion->unwanted.hits[family])
			continue;
		rule = format_text("%s -A INPUT -m string --algo %s --hex-string \"%s\" -j DROP",
				   programs[family], DEFAULT_ALGORITHM, pattern);
		if (given(suggestion->options, OPT_JSON))
			json_string(NULL, rule);
		else
			puts(rule);
		free(rule);
	}
	free(pattern);
}

static void print_hits(const struct suggestion *suggestion)
{
	const struct side *unwanted = &suggestion->unwanted, *wanted = &suggestion->wanted;

	printf("# matches %zu of %zu unwanted packets and %zu of %zu wanted packets\n",
	       total_hits(unwanted), unwanted->corpus.count, total_hits(wanted),
	       wanted->corpus.count);
}

static void print_short_payloads(const struct suggestion *suggestion)
{
	const struct corpus *corpus = &suggestion->unwanted.corpus;
	size_t count = 0, i;

	for (i = 0; i < corpus->count; i++)
		count += payload_len(&corpus->pieces[i]) < suggestion->options->min_length;
	if (count)
		printf("# unwanted packets with less payload than --min-length (bare ACKs, say): %zu\n",
		       count);
}

/* Returns the highest --coverage that has an answer, for the caller to free, or NULL. */
static char *best_coverage(const struct suggestion *suggestion)
{
	const struct corpus *unwanted = &suggestion->unwanted.corpus;
	u64 share = (u64)suggestion->reach * WHOLE_SHARE / unwanted->count;

	if (share >= ONE_PERCENT)
		share -= share % ONE_PERCENT;
	if (!share || !signature_within_limit(unwanted, share_of(unwanted, share)))
		return NULL;
	return format_text("%g%%", (double)share / ONE_PERCENT);
}

static void print_advice(const struct suggestion *suggestion)
{
	size_t count = suggestion->unwanted.corpus.count;
	char *coverage = best_coverage(suggestion);

	if (!suggestion->reach && suggestion->reach_is_exact) {
		if (suggestion->needed > 1)
			puts("# no coverage has an answer: not even one unwanted packet holds such a string");
		return;
	}
	if (suggestion->needed > 1)
		puts("# a lower --coverage may find one");
	if (coverage)
		printf("# --coverage %s has one, in %zu of %zu unwanted packets; --list may cover more, with several\n",
		       coverage, suggestion->reach, count);
	else if (suggestion->reach)
		printf("# one is in %zu of %zu unwanted packets, too few for --coverage in so large a capture; use --list\n",
		       suggestion->reach, count);
	free(coverage);
}

/* All but the rules is a comment, so that the output can be run or checked. */
static void print_text(const struct suggestion *suggestion)
{
	if (suggestion->signature.len) {
		print_hits(suggestion);
		print_rules(suggestion);
		return;
	}
	printf("# no such string: none of %u to %u bytes is in %zu of %zu unwanted packets and in 0 of %zu wanted packets\n",
	       suggestion->options->min_length, PATTERN_MAX, suggestion->needed,
	       suggestion->unwanted.corpus.count, suggestion->wanted.corpus.count);
	print_short_payloads(suggestion);
	print_advice(suggestion);
}

static void json_side(const char *key, const struct side *side)
{
	json_open(key, '{');
	json_number("packets", side->corpus.count);
	json_number("hits", total_hits(side));
	json_close('}');
}

static void print_json(const struct suggestion *suggestion)
{
	const struct pattern *signature = &suggestion->signature;

	json_open(NULL, '{');
	if (signature->len)
		json_bytes("pattern", signature->bytes, signature->len);
	else
		json_string("pattern", NULL);
	json_number("length", signature->len);
	json_side("unwanted", &suggestion->unwanted);
	json_side("wanted", &suggestion->wanted);
	json_open("rules", '[');
	print_rules(suggestion);
	json_close(']');
	if (!signature->len) {
		char *coverage = best_coverage(suggestion);

		json_string("best_coverage", coverage);
		free(coverage);
	}
	json_close('}');
}

/* For a person only: a script gets the shortest string that it asked for, and no more. */
static void hint_at_list(const struct suggestion *suggestion)
{
	struct pattern wide = suggestion->signature;

	if (!wide.len || !isatty(STDERR_FILENO))
		return;
	widen(&wide, &suggestion->unwanted.corpus);
	if (wide.len > suggestion->signature.len)
		complain_later("so short a string may hit other traffic; these packets agree on %u bytes there, and --list widens its strings so",
			       wide.len);
}

static enum status suggest_rule(struct suggestion *suggestion)
{
	const struct corpus *unwanted = &suggestion->unwanted.corpus;
	const struct corpus *wanted = &suggestion->wanted.corpus;
	const struct options *options = suggestion->options;
	struct pattern *signature = &suggestion->signature;

	if (!signature_find(signature, unwanted, wanted, suggestion->needed, options->min_length)) {
		complain_later("%s: the packets that --coverage may leave out exceed the limit of 16 MiB; raise it",
			       input_name(options->match));
		return STATUS_ERROR;
	}
	if (signature->len)
		count_both_sides(suggestion, search_prepare(DEFAULT_ALGORITHM, signature, false));
	else
		suggestion->reach = signature_reach(unwanted, wanted, options->min_length,
						    &suggestion->reach_is_exact);

	if (given(options, OPT_JSON))
		print_json(suggestion);
	else
		print_text(suggestion);
	hint_at_list(suggestion);
	return signature->len ? STATUS_FOUND : STATUS_NOT_FOUND;
}

/* A line that could be a hosts file's would have the list refused, so it is written in hex. */
static void print_list_line(const struct pattern *pattern)
{
	char *line = pattern_format_line(pattern->bytes, pattern->len);
	unsigned int i;

	if (name_list_form(line)) {
		putchar('|');
		for (i = 0; i < pattern->len; i++)
			printf("%02x", pattern->bytes[i]);
		puts("|");
	} else {
		puts(line);
	}
	free(line);
}

/* All but the strings is a comment, so that "set load" reads the output. */
static void print_list(const struct suggestion *suggestion)
{
	static const char *const causes[] = {
		[COVER_FULL] = "for which the list has no room",
		[COVER_UNSHARED] = "that would need a string each (--coverage 100% lists them too)",
		[COVER_UNSAFE] = "with no string that tells them from the wanted ones",
	};
	const struct cover *cover = &suggestion->cover;
	size_t i;

	print_hits(suggestion);
	if (total_hits(&suggestion->unwanted) < suggestion->needed)
		print_short_payloads(suggestion);
	if (cover->left)
		printf("# unwanted packets %s: %zu\n", causes[cover->end], cover->left);
	for (i = 0; i < cover->count; i++) {
		const struct cover_string *string = &cover->strings[i];

		printf("# in %zu packet%s\n", string->packets, plural(string->packets));
		print_list_line(&string->pattern);
	}
}

static void print_list_json(const struct suggestion *suggestion)
{
	const struct cover *cover = &suggestion->cover;
	size_t i;

	json_open(NULL, '{');
	json_open("patterns", '[');
	for (i = 0; i < cover->count; i++) {
		const struct cover_string *string = &cover->strings[i];

		json_open(NULL, '{');
		json_bytes("pattern", string->pattern.bytes, string->pattern.len);
		json_number("length", string->pattern.len);
		json_number("hits", string->packets);
		json_close('}');
	}
	json_close(']');
	json_side("unwanted", &suggestion->unwanted);
	json_side("wanted", &suggestion->wanted);
	json_close('}');
}

static struct ts_config *prepare_set(const struct cover *cover)
{
	struct strmatch_pattern patterns[COVER_MAX];
	struct ts_config *config;
	size_t i;

	for (i = 0; i < cover->count; i++)
		patterns[i] = (struct strmatch_pattern){
			cover->strings[i].pattern.bytes, cover->strings[i].pattern.len
		};
	config = strmatch_prepare_any(patterns, cover->count, GFP_KERNEL, 0);
	return must(IS_ERR(config) ? NULL : config);
}

static enum status suggest_list(struct suggestion *suggestion)
{
	const struct options *options = suggestion->options;
	struct cover_goal goal = {
		.needed = suggestion->needed,
		.min_len = options->min_length,
		.insist = given(options, OPT_COVERAGE),
	};
	struct cover *cover = &suggestion->cover;

	cover_find(cover, &suggestion->unwanted.corpus, &suggestion->wanted.corpus, &goal);
	if (cover->count)
		count_both_sides(suggestion, prepare_set(cover));
	if (given(options, OPT_JSON))
		print_list_json(suggestion);
	else
		print_list(suggestion);
	return total_hits(&suggestion->unwanted) >= (goal.insist ? goal.needed : 1) ?
	       STATUS_FOUND : STATUS_NOT_FOUND;
}

/* A rule made from half a capture could drop wanted packets, so damage is final. */
static bool load_side(struct side *side, const char *path)
{
	return corpus_load(&side->corpus, path, CAPTURE_MAX, CORPUS_CAPTURE);
}

static enum status suggest(struct suggestion *suggestion)
{
	const struct options *options = suggestion->options;
	const struct corpus *unwanted = &suggestion->unwanted.corpus;

	if (!unwanted->count) {
		complain_later("%s: there is no IP packet to match", input_name(options->match));
		return STATUS_ERROR;
	}
	if (!suggestion->wanted.corpus.count)
		complain_later("%s: there is no IP packet to spare, so nothing guards wanted traffic",
			       input_name(options->spare));

	suggestion->needed = share_of(unwanted, options->coverage);
	return given(options, OPT_LIST) ? suggest_list(suggestion) : suggest_rule(suggestion);
}

static enum status run_suggest(const struct options *options)
{
	struct suggestion suggestion = { .options = options };
	enum status status = STATUS_ERROR;

	if (!options->match || !options->spare || options->file_count)
		return usage_error("suggest", "suggest takes one --match and one --spare capture");

	if (load_side(&suggestion.unwanted, options->match) &&
	    load_side(&suggestion.wanted, options->spare))
		status = suggest(&suggestion);
	corpus_release(&suggestion.unwanted.corpus);
	corpus_release(&suggestion.wanted.corpus);
	return status;
}

static const char help[] =
"Usage: strmatch suggest --match BAD.pcap --spare GOOD.pcap [OPTION]...\n"
"Find the shortest payload string that is in every unwanted packet and in no\n"
"wanted one, and print a rule that drops it. Each capture may have 256 MiB.\n"
"\n"
"  --match FILE     the unwanted packets\n"
"  --spare FILE     the wanted packets\n"
"  --min-length N   at least N bytes, against chance hits (default 8)\n"
"  --coverage P     this share of the unwanted packets is enough: 90% or 0.9;\n"
"                   those that it may leave out can hold 16 MiB of payload\n"
"  --list           print a short list of strings for 'strmatch set load', which\n"
"                   together cover the unwanted packets; each is as wide as its\n"
"                   packets agree, and so hits less by chance\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch suggest --match flood.pcap --spare normal.pcap\n"
"  strmatch suggest --match scan.pcap --spare normal.pcap --coverage 80%\n"
"  strmatch suggest --match scan.pcap --spare normal.pcap --list > scan.txt\n";

const struct subcommand suggest_command = {
	.name = "suggest",
	.accepts = BIT(OPT_MATCH) | BIT(OPT_SPARE) | BIT(OPT_MIN_LENGTH) | BIT(OPT_COVERAGE) |
		   BIT(OPT_LIST),
	.help = help,
	.run = run_suggest,
};
