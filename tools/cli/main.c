// SPDX-License-Identifier: GPL-2.0
/* The strmatch command: picks a subcommand and runs it. */
#include "options.h"
#include "tools/lib/message.h"

static const struct subcommand *const commands[] = {
	&find_command, &locate_command, &absent_command, &check_command, &suggest_command,
	&optimize_command, &set_command, &watch_command, NULL
};

static const char help[] =
"Usage: strmatch COMMAND [OPTION]... [FILE]...\n"
"Try out iptables string matches, and manage sets of patterns for them. Only\n"
"set and watch need root and the kernel module.\n"
"\n"
"  find      print every occurrence of a pattern, or a list, in files or captures\n"
"  locate    the same from a text index\n"
"  absent    print the shortest string that a file does not hold\n"
"  check     report string matches in a rule set that cannot work\n"
"  suggest   find a string that tells unwanted packets from wanted ones\n"
"  optimize  rewrite a rule set to use sets, with the same verdicts\n"
"  set       load, change, list and save the sets that --algo set searches for\n"
"  watch     mark packets or TLS connections by sets, for nftables or iptables\n"
"\n"
"Each command takes --help, --version and --json.\n"
"Exit status: 0 found (check: sound), 1 not found (check: a fault), 2 error.\n"
"\n"
"Examples:\n"
"  strmatch find --string \"User-Agent:\" --icase web.pcap\n"
"  strmatch locate --patterns list.txt web.pcap\n"
"  strmatch absent --alphabet ACGT genome.txt\n"
"  sudo iptables-save | strmatch check -\n"
"  strmatch suggest --match flood.pcap --spare normal.pcap\n"
"  strmatch optimize --sets rules.sets rules.v4 >optimized.v4\n"
"  sudo strmatch set load ads --as dns ad-servers.hosts\n";

static const struct subcommand program = { .name = "", .help = help, .verbs = commands };

static const char version[] = "strmatch " STRMATCH_VERSION "\n";

static enum status print(const char *text)
{
	fputs(text, stdout);
	return STATUS_FOUND;
}

static const struct subcommand *find_verb(const struct subcommand *group, const char *word)
{
	const struct subcommand *const *verb;
	size_t skip = *group->name ? strlen(group->name) + 1 : 0;

	for (verb = group->verbs; *verb; verb++)
		if (!strcmp((*verb)->name + skip, word))
			return *verb;
	complain("'%s' is not a command; see 'strmatch %s%s--help'", word, group->name,
		 skip ? " " : "");
	return NULL;
}

static enum status run(int argc, char **argv)
{
	const struct subcommand *command = &program;
	struct options options;
	enum status status;

	for (; command->verbs; argc--, argv++) {
		if (argc < 2) {
			fputs(command->help, stderr);
			return STATUS_ERROR;
		}
		if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
			return print(command->help);
		if (!strcmp(argv[1], "--version"))
			return print(version);
		command = find_verb(command, argv[1]);
		if (!command)
			return STATUS_ERROR;
	}

	if (!options_parse(&options, command, argc, argv))
		status = STATUS_ERROR;
	else if (given(&options, OPT_HELP))
		status = print(command->help);
	else if (given(&options, OPT_VERSION))
		status = print(version);
	else
		status = command->run(&options);
	options_release(&options);
	return status;
}

int main(int argc, char **argv)
{
	enum status status = run(argc, argv);

	if (fflush(stdout) || ferror(stdout)) {
		complain_later("cannot write to standard output: %s", strerror(errno));
		status = STATUS_ERROR;
	}
	flush_complaints();
	return status;
}
