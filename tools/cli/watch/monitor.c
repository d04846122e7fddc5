// SPDX-License-Identifier: GPL-2.0
/* strmatch watch monitor: prints a line for each connection that is judged. */
#include <time.h>

#include "tools/cli/output/json.h"
#include "tools/lib/watches/events.h"
#include "tools/lib/watches/words.h"
#include "watch.h"

static void print_endpoint(const struct watch_endpoint *endpoint)
{
	printf(strchr(endpoint->address, ':') ? " [%s]:%u" : " %s:%u", endpoint->address,
	       endpoint->port);
}

static void print_as_text(const struct watch_event *event, time_t now)
{
	char clock[sizeof("23:59:59")];

	if (event->missed)
		complain("%u connection%s left out here", event->missed,
			 event->missed == 1 ? " was" : "s were");
	strftime(clock, sizeof(clock), "%T", localtime(&now));
	printf("%s %s", clock, event->watch);
	print_endpoint(&event->client);
	print_endpoint(&event->server);
	printf(" %s %s%s%s\n", watch_result_word(event->result),
	       event->result == STRMATCH_WATCH_UNREADABLE ? watch_cause_word(event->cause) :
							    event->name,
	       *event->set ? " " : "", event->set);
}

static void print_as_json(const struct watch_event *event, time_t now)
{
	json_open(NULL, '{');
	json_number("time", now);
	json_string("watch", event->watch);
	json_string("client", event->client.address);
	json_number("client_port", event->client.port);
	json_string("server", event->server.address);
	json_number("server_port", event->server.port);
	json_string("result", watch_result_word(event->result));
	if (event->result == STRMATCH_WATCH_UNREADABLE)
		json_string("cause", watch_cause_word(event->cause));
	else
		json_string("name", event->name);
	if (*event->set)
		json_string("set", event->set);
	json_number("missed", event->missed);
	json_close('}');
}

/* main() tells of an output that fails. */
static bool print_event(const struct watch_event *event, const void *options)
{
	(given(options, OPT_JSON) ? print_as_json : print_as_text)(event, time(NULL));
	return !fflush(stdout);
}

/* The watch may still be added, so this is no error. */
static void warn_of_silence(const struct watches *live, const char *name)
{
	size_t i;

	for (i = 0; i < live->count; i++)
		if (live->each[i].hello && (!name || !strcmp(live->each[i].name, name)))
			return;
	if (name)
		complain("no watch named '%s' has --hello; waiting for one", name);
	else
		complain("no watch has --hello; waiting for one");
}

static enum status run_monitor(const struct options *options)
{
	const char *name = options->file_count ? options->files[0] : NULL;
	struct watches live = {};
	struct channel *channel;

	channel = watch_name_is_sound(options, "watch monitor") ? watch_channel_open() : NULL;
	if (channel && live_watch_list(channel, &live)) {
		warn_of_silence(&live, name);
		live_watch_monitor(channel, name, print_event, options);
	}
	watches_release(&live);
	channel_close(channel);
	return STATUS_ERROR;
}

static_assert(STRMATCH_WATCH_MAX_EVENTS == 1000);

static const char help[] =
"Usage: strmatch watch monitor [OPTION]... [NAME]\n"
"Until interrupted, print each connection that a watch with --hello judges, or\n"
"that the watch NAME does. A line has the time, the watch, the client, the\n"
"server, and one of:\n"
"\n"
"  listed SERVER-NAME SET\n"
"  unlisted SERVER-NAME\n"
"  unreadable CAUSE\n"
"\n"
"At most 1000 a second are printed. The next line tells how many were left out.\n"
"\n"
"  --json           print one JSON object a line\n"
"\n"
"Examples:\n"
"  strmatch watch monitor web >judged.log\n"
"  awk '$5 == \"unlisted\" { print $6 }' judged.log | sort -u\n";

const struct subcommand watch_monitor_command = {
	.name = "watch monitor",
	.help = help,
	.run = run_monitor,
};
