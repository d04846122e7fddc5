// SPDX-License-Identifier: GPL-2.0
/* strmatch set load: reads lists, and puts them in a set's place. */
#include "set.h"
#include "tools/lib/text/input.h"

static enum status run_load(const struct options *options)
{
	enum lookalike lookalike = given(options, OPT_AS) ? LOOKALIKE_TAKE : LOOKALIKE_REFUSE;
	struct saved_sets sets = {};
	struct named_set *set;
	bool sound = true;
	int i;

	if (options->file_count < 2)
		return usage_error("set load", "set load needs a set's name and a list file");
	if (!set_name_is_sound(options->files[0]))
		return STATUS_ERROR;

	set = saved_add(&sets, options->files[0]);
	set->counters = given(options, OPT_COUNTERS);
	for (i = 1; i < options->file_count && !set->list.full; i++) {
		const char *path = options->files[i];
		size_t before = set->list.count;

		/* A download that failed is often empty. */
		if (!list_read(&set->list, path, options->as, lookalike))
			sound = false;
		else if (set->list.count == before && strcmp(path, "/dev/null"))
			complain("%s: there is no entry in this file", input_name(path));
	}
	return finish_change(options, STRMATCH_CMD_LOAD, &sets, sound);
}

static const char load_help[] =
"Usage: strmatch set load NAME [OPTION]... FILE...\n"
"Create the set NAME from lists, or replace it at once; - is standard input.\n"
"One bad line refuses the whole load, and the old set stays.\n"
"\n"
"A list of patterns has one a line, in --hex-string syntax. A list of names may\n"
"be a plain list, a hosts file, dnsmasq's address=/name/ or Adblock's ||name^.\n"
"Names are kept in lower case, so give their rules --icase.\n"
"\n"
AS_HELP
"  --counters       count the searches that end at each entry\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set load ads --as dns --counters ad-servers.hosts\n"
"  strmatch set load banned /dev/null\n";

const struct subcommand set_load_command = {
	.name = "set load",
	.accepts = BIT(OPT_AS) | BIT(OPT_COUNTERS),
	.help = load_help,
	.run = run_load,
};
