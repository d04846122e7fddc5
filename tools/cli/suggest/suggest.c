// SPDX-License-Identifier: GPL-2.0
/* strmatch suggest: turns two captures into a rule that tells them apart. */
#include "signature.h"
#include "tools/cli/options.h"
#include "tools/cli/output/json.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/search.h"
#include "tools/lib/text/input.h"

#define CAPTURE_MAX (256 * MIB)

static const char too_big[] =
	"the packets that --coverage may leave out exceed the limit of 16 MiB; raise it";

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
};

static size_t total_hits(const struct side *side)
{
	return side->hits[FAMILY_IPV4] + side->hits[FAMILY_IPV6];
}

/* The counts come from the backend that the rule names, not from the automaton. */
static void count_hits(struct side *side, const struct pattern *signature)
{
	struct ts_config *config = search_prepare(DEFAULT_ALGORITHM, signature, false);
	size_t i;

	for (i = 0; i < side->corpus.count; i++) {
		const struct piece *packet = &side->corpus.pieces[i];

		side->hits[packet->ipv6 ? FAMILY_IPV6 : FAMILY_IPV4] +=
			search_hits(config, side->corpus.bytes + packet->start, packet->len, 0,
				    OFFSET_MAX);
	}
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

static size_t count_short_payloads(const struct suggestion *suggestion)
{
	const struct corpus *corpus = &suggestion->unwanted.corpus;
	size_t count = 0, i;

	for (i = 0; i < corpus->count; i++)
		count += signature_payload_len(&corpus->pieces[i]) <
			 suggestion->options->min_length;
	return count;
}

/* All but the rules is a comment, so that the output can be run or checked. */
static void print_text(const struct suggestion *suggestion)
{
	const struct side *unwanted = &suggestion->unwanted, *wanted = &suggestion->wanted;
	size_t too_short = count_short_payloads(suggestion);
	unsigned int min_length = suggestion->options->min_length;

	if (suggestion->signature.len) {
		printf("# matches %zu of %zu unwanted packets and %zu of %zu wanted packets\n",
		       total_hits(unwanted), unwanted->corpus.count,
		       total_hits(wanted), wanted->corpus.count);
		print_rules(suggestion);
		return;
	}
	printf("# no such string: none of %u to %u bytes is in %zu of %zu unwanted packets and in 0 of %zu wanted packets\n",
	       min_length, PATTERN_MAX, suggestion->needed, unwanted->corpus.count,
	       wanted->corpus.count);
	if (too_short)
		printf("# unwanted packets with less payload than --min-length (bare ACKs, say): %zu\n",
		       too_short);
	if (suggestion->needed > 1)
		puts("# a lower --coverage may find one");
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
	json_close('}');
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
	int err;

	if (!unwanted->count) {
		complain_later("%s: there is no IP packet to match", input_name(options->match));
		return STATUS_ERROR;
	}
	if (!suggestion->wanted.corpus.count)
		complain_later("%s: there is no IP packet to spare, so nothing guards wanted traffic",
			       input_name(options->spare));

	suggestion->needed = DIV_ROUND_UP((u64)unwanted->count * options->coverage, WHOLE_SHARE);
	err = signature_find(&suggestion->signature, unwanted, &suggestion->wanted.corpus,
			     suggestion->needed, options->min_length);
	if (err) {
		complain_later("%s: %s", input_name(options->match),
			       err == -E2BIG ? too_big : strerror(-err));
		return STATUS_ERROR;
	}

	if (suggestion->signature.len) {
		count_hits(&suggestion->unwanted, &suggestion->signature);
		count_hits(&suggestion->wanted, &suggestion->signature);
	}
	if (given(options, OPT_JSON))
		print_json(suggestion);
	else
		print_text(suggestion);
	return suggestion->signature.len ? STATUS_FOUND : STATUS_NOT_FOUND;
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
JSON_HELP
"\n"
"Examples:\n"
"  strmatch suggest --match flood.pcap --spare normal.pcap\n"
"  strmatch suggest --match scan.pcap --spare normal.pcap --coverage 80%\n";

const struct subcommand suggest_command = {
	.name = "suggest",
	.accepts = BIT(OPT_MATCH) | BIT(OPT_SPARE) | BIT(OPT_MIN_LENGTH) | BIT(OPT_COVERAGE),
	.help = help,
	.run = run_suggest,
};
