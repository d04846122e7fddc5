// SPDX-License-Identifier: GPL-2.0
/* strmatch watch: the commands for the watches in the kernel. */
#include "watch.h"

/* For a command that takes one watch's name, or none. Returns false after a message. */
bool watch_name_is_sound(const struct options *options, const char *verb)
{
	const char *error = options->file_count ? watch_name_error(options->files[0]) : NULL;

	if (options->file_count > 1) {
		usage_error(verb, "give one watch's name, or none");
		return false;
	}
	if (error)
		complain("'%s': %s", options->files[0], error);
	return !error;
}

static const struct subcommand *const verbs[] = {
	&watch_add_command, &watch_del_command, &watch_list_command, &watch_monitor_command, NULL
};

static const char help[] =
"Usage: strmatch watch COMMAND [OPTION]... [ARGUMENT]...\n"
"Manage watches. A watch looks up each packet, or each TLS connection's server\n"
"name, in sets, and writes the result into a mark for nftables or iptables to\n"
"act on. This needs root and the kernel modules.\n"
"\n"
"  add       create a watch\n"
"  del       remove watches\n"
"  list      show the watches, their marks and their counts\n"
"  monitor   print connections and their names as they are judged\n"
"\n"
"\"strmatch set save\" and \"strmatch set restore\" keep the watches with the sets.\n"
"Each command takes --help, --version and --json.\n"
"Exit status: 0 done, 2 error.\n"
"\n"
"Examples:\n"
"  strmatch set load blocked --as tls names.txt\n"
"  strmatch watch add web --hello --tcp 443 --mask 0xf00 blocked\n"
"  nft add rule inet filter forward tcp dport 443 \\\n"
"      ct mark and 0xf00 == 0x400 reject with tcp reset\n";

const struct subcommand watch_command = {
	.name = "watch",
	.help = help,
	.verbs = verbs,
};
