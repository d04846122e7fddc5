// SPDX-License-Identifier: GPL-2.0
/* The strmatch command: picks a subcommand and runs it. */
#include "options.h"
#include "tools/lib/message.h"

static const struct subcommand *const commands[] = {
	&find_command, &locate_command, &absent_command, &check_command, &suggest_command,
	&optimize_command,
};

static const char help[] =
"Usage: strmatch COMMAND [OPTION]... [FILE]...\n"
"Try out iptables string matches, with no root and no kernel module.\n"
"\n"
"  find      print every occurrence of a pattern in files or captures\n"
"  locate    the same from a text index, for one pattern or many\n"
"  absent    print the shortest string that a file does not hold\n"
"  check     report string matches in a rule set that cannot work\n"
"  suggest   find a string that tells unwanted packets from wanted ones\n"
"\n"
"Each command takes --help, --version and --json.\n"
"Exit status: 0 found (check: sound), 1 not found (check: a fault), 2 error.\n"
"\n"
"Examples:\n"
"  strmatch find --string \"User-Agent:\" --icase web.pcap\n"
"  strmatch locate --patterns list.txt web.pcap\n"
"  strmatch absent --alphabet ACGT genome.txt\n"
"  sudo iptables-save | strmatch check -\n"
"  strmatch suggest --match flood.pcap --spare normal.pcap\n";

static const char version[] = "strmatch " STRMATCH_VERSION "\n";

static enum status print(const char *text)
{
	fputs(text, stdout);
	return STATUS_FOUND;
}

static enum status run(int argc, char **argv)
{
	const struct subcommand *command = NULL;
	struct options options;
	size_t i;

	if (argc < 2) {
		fputs(help, stderr);
		return STATUS_ERROR;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		return print(help);
	if (!strcmp(argv[1], "--version"))
		return print(version);

	for (i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i]->name))
			command = commands[i];
	if (!command) {
		complain("'%s' is not a command; see 'strmatch --help'", argv[1]);
		return STATUS_ERROR;
	}

	if (!options_parse(&options, command, argc - 1, argv + 1))
		return STATUS_ERROR;
	if (given(&options, OPT_HELP))
		return print(command->help);
	if (given(&options, OPT_VERSION))
		return print(version);
	return command->run(&options);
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
