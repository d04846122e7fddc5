// SPDX-License-Identifier: GPL-2.0
/* strmatch watch del: removes one watch, or all. */
#include "tools/cli/output/json.h"
#include "watch.h"

static void print_gone(const struct watches *watches, size_t count)
{
	size_t i;

	json_open(NULL, '{');
	json_open("deleted", '[');
	for (i = 0; i < count; i++)
		json_string(NULL, watches->each[i].name);
	json_close(']');
	json_close('}');
}

static enum status run_del(const struct options *options)
{
	bool all = given(options, OPT_ALL), sound = true;
	struct watches chosen = {};
	struct channel *channel;
	size_t gone = 0;

	if (options->file_count != !all)
		return usage_error("watch del", "watch del takes one watch's name, or --all");
	if (!watch_name_is_sound(options, "watch del") || !watch_channel_peek(&channel))
		return STATUS_ERROR;

	if (all)
		sound = live_watch_list(channel, &chosen);
	else
		snprintf(watches_add(&chosen)->name, sizeof(chosen.each->name), "%s",
			 options->files[0]);
	while (sound && gone < chosen.count) {
		sound = live_watch_del(channel, chosen.each[gone].name);
		gone += sound;
	}
	channel_close(channel);
	if (given(options, OPT_JSON) && (sound || gone))
		print_gone(&chosen, gone);
	watches_release(&chosen);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

static const char help[] =
"Usage: strmatch watch del NAME\n"
"       strmatch watch del --all\n"
"Remove a watch, and let go of its sets. Its bits in the marks of its\n"
"connections become 0, so an allow-list refuses them and a block list does not.\n"
"\n"
"  --all            remove every watch of this network namespace\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch watch del web\n";

const struct subcommand watch_del_command = {
	.name = "watch del",
	.accepts = BIT(OPT_ALL),
	.help = help,
	.run = run_del,
};
