// SPDX-License-Identifier: GPL-2.0
/* strmatch check: reports on a rule set, and counts its hits in captures. */
#include "given_sets.h"
#include "results.h"
#include "tools/cli/output/progress.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/memory.h"

struct capture_walk {
	struct input input;
	struct hit_counter *counter;
};

static bool count_packet(const struct packet *packet, u64 number, void *arg)
{
	struct capture_walk *walk = arg;

	hit_counter_add(walk->counter, packet);
	progress_set(walk->input.position);
	return true;
}

static bool count_capture(struct hit_counter *counter, const char *path)
{
	struct capture_walk walk = { .counter = counter };
	bool sound = input_open(&walk.input, path, INPUT_UNLIMITED);
	char *step = format_text("counting hits in %s", walk.input.name);

	progress_start(step, walk.input.size);
	sound = sound && capture_read(&walk.input, count_packet, &walk);
	input_close(&walk.input);
	free(step);
	return sound;
}

static bool count_hits(struct results *results, char *const *paths, int count)
{
	bool sound = true;
	size_t i;

	for (i = 0; i < results->set.count; i++) {
		struct rule *rule = &results->set.rules[i];

		if (rule->match_count && !rule_is_countable(rule))
			rule_report(rule, LEVEL_SKIPPED, "set-unknown", NULL,
				    "cannot count the hits of a set without --sets");
	}
	progress_start("preparing the patterns", 0);
	results->counter = hit_counter_build(&results->set);
	for (i = 0; i < count; i++)
		sound &= count_capture(results->counter, paths[i]);

	/* "0 hits" from a capture that could not be read would mislead. */
	if (!sound && !total(hit_counter_packets(results->counter))) {
		hit_counter_free(results->counter);
		results->counter = NULL;
	}
	return sound;
}

static enum status check_text(const struct options *options, const char *text,
			      const struct given_sets *sets)
{
	struct results results = {
		.file = input_name(options->files[0]),
		.summary = given(options, OPT_SUMMARY),
	};
	bool sound = true;

	progress_start("reading the rules", 0);
	rule_set_parse_knowing(&results.set, text, &sets->saved, options->sets);
	if (results.set.refusal) {
		complain_later("%s:%u: %s", results.file, results.set.refusal_line,
			       results.set.refusal);
		results_release(&results);
		return STATUS_ERROR;
	}
	if (options->file_count > 1)
		sound = count_hits(&results, options->files + 1, options->file_count - 1);
	results_tally(&results);
	print_warnings(&results);
	advise(&results, text, sets->listed);
	progress_end();

	if (given(options, OPT_JSON))
		print_json(&results);
	else
		print_text(&results);
	results_release(&results);

	if (!sound)
		return STATUS_ERROR;
	return results.findings[LEVEL_FAULT] ? STATUS_NOT_FOUND : STATUS_FOUND;
}

static enum status run_check(const struct options *options)
{
	const char *misuse = given_sets_misuse(options);
	enum status status = STATUS_ERROR;
	struct given_sets sets = {};
	char *text;

	if (!options->file_count)
		return usage_error("check", "check needs a rules file, or - for standard input");
	if (misuse)
		return usage_error("check", misuse);
	text = read_text_file(options->files[0]);
	if (text && given_sets_read(&sets, options))
		status = check_text(options, text, &sets);
	progress_end();
	saved_release(&sets.saved);
	free(text);
	return status;
}

static const char help[] =
"Usage: strmatch check [OPTION]... RULES [CAPTURE]...\n"
"Report each string match that cannot do what its author meant, with its line,\n"
"the cause and the mended option. RULES is iptables-save output, a script of\n"
"iptables or ebtables-legacy lines, or firewalld's direct.xml, of up to 64 MiB;\n"
"- is standard input. Nothing in it is run. With captures, also count the packets\n"
"that each rule's string matches hit.\n"
"\n"
"  --sets FILE      judge and count --algo set rules by these saved sets\n"
"  --patterns NAME=LIST\n"
"                   take the set NAME from this list, as 'set load' would\n"
LIST_HELP
"  --summary        show one finding of each kind, and only rules with hits\n"
JSON_HELP
"\n"
"Exit status: 0 sound (notices and skipped lines too), 1 a fault, 2 error.\n"
"\n"
"Examples:\n"
"  sudo iptables-save | strmatch check --summary -\n"
"  strmatch check firewall.sh monday.pcap tuesday.pcap\n"
"  strmatch check --sets my.sets my.rules monday.pcap\n"
"  strmatch check --patterns ads=hosts.txt --as dns my.rules monday.pcap\n";

const struct subcommand check_command = {
	.name = "check",
	.accepts = BIT(OPT_SETS) | BIT(OPT_PATTERNS) | LIST_OPTIONS | BIT(OPT_SUMMARY),
	.help = help,
	.run = run_check,
};
