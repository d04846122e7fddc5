// SPDX-License-Identifier: GPL-2.0
/* strmatch set destroy: removes one set, or those that no rule uses. */
#include <unistd.h>

#include "set.h"
#include "tools/cli/output/json.h"
#include "tools/lib/compare.h"
#include "tools/lib/watches/live.h"

/* nf_tables lets go of a deleted rule a moment after iptables has returned. */
#define PATIENCE_US	1000000
#define TRIES		20

/* The kernel takes a watch for a rule. Returns whether one holds the set. */
static bool tell_of_watches(const char *name)
{
	struct watches live = {};
	bool listed = live_watches(&live), held = false;
	size_t i;

	for (i = 0; listed && i < live.count; i++) {
		if (!watch_holds(&live.each[i], name))
			continue;
		complain("set %s: a watch holds it; 'strmatch watch del %s' removes that", name,
			 live.each[i].name);
		held = true;
	}
	watches_release(&live);
	return held;
}

static bool destroy_one(struct channel *channel, const char *name, struct saved_sets *gone)
{
	int err = live_destroy(channel, name), tries;

	if (err == -EBUSY && tell_of_watches(name))
		return false;
	for (tries = 0; err == -EBUSY && tries < TRIES; tries++) {
		usleep(PATIENCE_US / TRIES);
		err = live_destroy(channel, name);
	}
	if (err == -ENOENT)
		complain("there is no set named '%s'", name);
	else if (err)
		channel_complain(channel, name, err);
	else
		saved_add(gone, name);
	return !err;
}

/* Returns how many of the sets in question are in use, or -1 after a message. */
static int sweep(struct channel *channel, const char *prefix, struct saved_sets *gone)
{
	struct saved_sets sets = {};
	int err = live_list(channel, NULL, false, &sets), used = 0;
	size_t i;

	for (i = 0; !err && i < sets.count; i++) {
		const struct named_set *set = &sets.sets[i];

		if (!starts_with(set->name, prefix))
			continue;
		err = set->live.rules ? -EBUSY : live_destroy(channel, set->name);
		if (!err)
			saved_add(gone, set->name);
		used += err == -EBUSY;
		if (err == -EBUSY || err == -ENOENT)
			err = 0;
	}
	if (err)
		channel_complain(channel, NULL, err);
	saved_release(&sets);
	return err ? -1 : used;
}

static bool destroy_unused(struct channel *channel, const char *prefix, struct saved_sets *gone)
{
	int used = sweep(channel, prefix, gone);

	if (used > 0) {
		usleep(PATIENCE_US);
		used = sweep(channel, prefix, gone);
	}
	return used >= 0;
}

static void print_gone(const struct options *options, const struct saved_sets *gone)
{
	size_t i;

	if (!given(options, OPT_JSON)) {
		for (i = 0; given(options, OPT_UNUSED) && i < gone->count; i++)
			puts(gone->sets[i].name);
		return;
	}
	json_open(NULL, '{');
	json_open("destroyed", '[');
	for (i = 0; i < gone->count; i++)
		json_string(NULL, gone->sets[i].name);
	json_close(']');
	json_close('}');
}

static enum status run_destroy(const struct options *options)
{
	bool unused = given(options, OPT_UNUSED), all = given(options, OPT_ALL), sound;
	struct saved_sets gone = {};
	struct channel *channel;

	if (all && !unused)
		return usage_error("set destroy", "--all goes with --unused");
	if (options->file_count != !unused)
		return usage_error("set destroy", "set destroy takes one set's name, or --unused");
	channel = unused || set_name_is_sound(options->files[0]) ? channel_open() : NULL;
	if (!channel)
		return STATUS_ERROR;

	if (unused)
		sound = destroy_unused(channel, all ? "" : GENERATED_SET_PREFIX, &gone);
	else
		sound = destroy_one(channel, options->files[0], &gone);
	channel_close(channel);
	if (sound || gone.count)
		print_gone(options, &gone);
	saved_release(&gone);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

static const char help[] =
"Usage: strmatch set destroy NAME\n"
"       strmatch set destroy --unused [--all]\n"
"Remove a set. One that a rule or a watch uses cannot be removed.\n"
"\n"
"  --unused         remove the sets that \"strmatch optimize\" made (" GENERATED_SET_PREFIX "...)\n"
"                   and that no rule uses, and print their names\n"
"  --all            with --unused: your own sets too\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set destroy ads\n"
"  strmatch set destroy --unused\n";

const struct subcommand set_destroy_command = {
	.name = "set destroy",
	.accepts = BIT(OPT_UNUSED) | BIT(OPT_ALL),
	.help = help,
	.run = run_destroy,
};
