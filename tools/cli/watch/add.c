// SPDX-License-Identifier: GPL-2.0
/* strmatch watch add: creates a watch, or puts one in another's place. */
#include "tools/cli/output/json.h"
#include "tools/cli/set/set.h"
#include "watch.h"

static enum status run_add(const struct options *options)
{
	struct watch_words words = options->watch;
	struct channel *channel;
	struct watch watch;
	const char *error;
	bool added;
	int i;

	if (options->file_count < 2)
		return usage_error("watch add", "watch add needs the watch's name and a set");
	for (i = 1; i < options->file_count; i++)
		if (!set_name_is_sound(options->files[i]))
			return STATUS_ERROR;
	words.name = options->files[0];
	words.hello = given(options, OPT_HELLO);
	words.sets = options->files + 1;
	words.set_count = options->file_count - 1;
	error = watch_parse(&watch, &words);
	if (error)
		return usage_error("watch add", error);

	channel = watch_channel_open();
	added = channel && live_watch_add(channel, &watch, given(options, OPT_REPLACE));
	channel_close(channel);
	if (added && given(options, OPT_JSON)) {
		json_open(NULL, '{');
		watch_print_json("added", &watch, false);
		json_close('}');
	}
	return added ? STATUS_FOUND : STATUS_ERROR;
}

static const char help[] =
"Usage: strmatch watch add NAME [--hello] --tcp PORTS|--udp PORTS\n"
"                          [--if-mark VALUE/MASK] --mask MASK SET...\n"
"Search each packet's payload for the sets, and write into the packet's mark\n"
"which matched first: 4 for the first SET, 5 for the next, 0 for none. Adding\n"
"the very same watch again is no error.\n"
"\n"
"  --hello          look up each connection's TLS server name instead, however\n"
"                   it is cut, and write into the connection's mark. There 1 is\n"
"                   waiting, 2 unreadable, 3 unlisted, and 0 not watched.\n"
"  --tcp PORTS      the destination ports, such as 443,8000-8100\n"
"  --udp PORTS      likewise\n"
"  --if-mark V/M    watch only packets whose mark is V under the mask M\n"
"  --mask MASK      the adjacent bits of the mark that take the number; with\n"
"                   0xf00 the first set is 0x400. No other bit changes.\n"
"  --replace        if a different watch is named NAME, take its place\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch watch add ads --udp 53 --mask 0xf00 ads\n"
"  strmatch watch add web --hello --tcp 443 --mask 0xf00 allowed\n";

const struct subcommand watch_add_command = {
	.name = "watch add",
	.accepts = BIT_ULL(OPT_HELLO) | BIT_ULL(OPT_TCP) | BIT_ULL(OPT_UDP) | BIT_ULL(OPT_IF_MARK) |
		   BIT_ULL(OPT_MASK) | BIT_ULL(OPT_REPLACE),
	.help = help,
	.run = run_add,
};
