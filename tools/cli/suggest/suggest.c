// SPDX-License-Identifier: GPL-2.0
/* strmatch suggest: turns two captures into a rule or a list that tells them apart. */
#include "suggestion.h"
#include "tools/lib/memory.h"
#include "tools/lib/text/input.h"

#define CAPTURE_MAX (256 * MIB)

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
"                   the rest may hold at most 16 MiB of payload\n"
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
