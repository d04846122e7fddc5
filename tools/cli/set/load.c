// SPDX-License-Identifier: GPL-2.0
/* strmatch set load: reads lists, and puts them in a set's place. */
#include "set.h"
#include "tools/lib/list/name_index.h"

/* Counts the entries of the kernel's set, less its exceptions. Returns false after a message. */
static bool count_old_blocks(const char *name, u64 *count)
{
	struct channel *channel = channel_open();
	struct saved_sets sets = {};
	int err;

	if (!channel)
		return false;
	err = live_list(channel, name, false, &sets);
	*count = !err && sets.count ? sets.sets->live.entries - sets.sets->live.exceptions : 0;
	if (err && err != -ENOENT)
		channel_complain(channel, name, err);
	saved_release(&sets);
	channel_close(channel);
	return !err || err == -ENOENT;
}

static bool is_large_enough(const struct options *options, const struct named_set *set)
{
	u64 count = list_count_blocks(&set->list), old = 0;
	const char *entries = count == 1 ? "entry" : "entries";

	if (count < options->min_size) {
		complain("the list has %llu %s, and --min-size asks for %u", count, entries,
			 options->min_size);
		return false;
	}
	if (options->min_share && !count_old_blocks(set->name, &old))
		return false;
	if (count * WHOLE_SHARE < old * options->min_share) {
		complain("the list has %llu %s, and --min-size asks for %g%% of the %llu in set %s",
			 count, entries, 100.0 * options->min_share / WHOLE_SHARE, old, set->name);
		return false;
	}
	return true;
}

static enum status run_load(const struct options *options)
{
	struct list_options reading = options_for_lists(options, LOOKALIKE_REFUSE);
	struct saved_sets sets = {};
	struct named_set *set;
	bool sound;

	if (options->file_count < 2)
		return usage_error("set load", "set load needs a set's name and a list file");
	if (!set_name_is_sound(options->files[0]))
		return STATUS_ERROR;

	set = saved_add(&sets, options->files[0]);
	set->counters = given(options, OPT_COUNTERS);
	reading.may_be_empty = true;
	sound = list_load(&set->list, (const char *const *)options->files + 1,
			  options->file_count - 1, &reading) &&
		(!given(options, OPT_MIN_SIZE) || is_large_enough(options, set));
	return finish_change(options, STRMATCH_CMD_LOAD, &sets, sound);
}

static const char load_help[] =
"Usage: strmatch set load NAME [OPTION]... FILE...\n"
"Create the set NAME from lists, or replace it at once; - is standard input.\n"
"One bad line refuses the whole load, and the old set stays.\n"
"\n"
"A list of patterns has one a line, in --hex-string syntax. A list of names may\n"
"be plain, CSV or a hosts file, or be written for Adblock, dnsmasq, unbound,\n"
"BIND (zones or RPZ), Clash, Surge or v2fly.\n"
"Names are kept in lower case, so give their rules --icase.\n"
"\n"
LIST_HELP
"  --min-size N[%]  refuse a list with fewer than N entries, or than N% of those\n"
"                   in the old set; exceptions and repeats do not count\n"
"  --counters       count each entry's hits\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set load ads --as dns --counters ad-servers.hosts\n"
"  strmatch set load ads --as tls --min-size 50% --except allow.txt filter.txt\n"
"  strmatch set load banned /dev/null\n";

const struct subcommand set_load_command = {
	.name = "set load",
	.accepts = LIST_OPTIONS | BIT(OPT_MIN_SIZE) | BIT(OPT_COUNTERS),
	.help = load_help,
	.run = run_load,
};
