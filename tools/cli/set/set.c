// SPDX-License-Identifier: GPL-2.0
/* strmatch set: the commands for the named sets in the kernel. */
#include "set.h"

bool set_name_is_sound(const char *name)
{
	const char *error = set_name_error(name);

	if (error)
		complain("'%s': %s", name, error);
	return !error;
}

/* Gets the set @name, or all if that is NULL. Returns false after a message. */
bool fetch_sets(const char *name, bool with_entries, struct saved_sets *sets)
{
	struct channel *channel = !name || set_name_is_sound(name) ? channel_open() : NULL;
	int err;

	if (!channel)
		return false;
	err = live_list(channel, name, with_entries, sets);
	if (err)
		channel_complain(channel, name, err);
	channel_close(channel);
	return !err;
}

static const struct subcommand *const verbs[] = {
	&set_load_command, &set_add_command, &set_del_command, &set_test_command, &set_list_command,
	&set_destroy_command, &set_save_command, &set_restore_command, NULL
};

static const char help[] =
"Usage: strmatch set COMMAND [OPTION]... [ARGUMENT]...\n"
"Manage the sets that \"-m string --algo set --string NAME\" searches for. This\n"
"needs root and the kernel module.\n"
"\n"
"  load      create a set from lists, or replace it at once\n"
"  add       add entries to a set\n"
"  del       remove entries from a set\n"
"  test      say whether a set matches a name, and by which entry\n"
"  list      show all sets, or the entries of one\n"
"  destroy   remove a set that no rule or watch uses\n"
"  save      print sets and watches in the form that restore reads\n"
"  restore   replace the sets and watches that a saved file names\n"
"\n"
"Each command takes --help, --version and --json.\n"
"Exit status: 0 done, 2 error. It is 1 if del did not find an entry, if restore\n"
"loaded the sets but not a watch, or if a name given to test does not match.\n"
"\n"
"Examples:\n"
"  strmatch set load ads --as dns ad-servers.hosts\n"
"  iptables -A FORWARD -p udp --dport 53 \\\n"
"      -m string --algo set --icase --string ads -j DROP\n"
"  strmatch set add ads --as dns tracker.example\n";

const struct subcommand set_command = {
	.name = "set",
	.help = help,
	.verbs = verbs,
};
