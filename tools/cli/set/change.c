// SPDX-License-Identifier: GPL-2.0
/* strmatch set add, del and restore: each reads all of its input, then makes one change. */
#include "set.h"
#include "tools/cli/output/json.h"
#include "tools/lib/watches/restore.h"

#define ENTRY_OPTIONS	(BIT(OPT_STRING) | BIT(OPT_HEX_STRING) | BIT(OPT_AS))

static void print_outcome(const struct saved_sets *sets, enum strmatch_cmd command,
			  const struct outcome *outcome)
{
	size_t i;

	json_open(NULL, '{');
	json_open("sets", '[');
	for (i = 0; i < sets->count; i++)
		json_string(NULL, sets->sets[i].name);
	json_close(']');
	json_number(command == STRMATCH_CMD_DEL ? "removed" : "added", outcome->applied);
	json_number(command == STRMATCH_CMD_DEL ? "missing" : "repeated", outcome->skipped);
	json_close('}');
}

static void tell_of_skipped(const struct named_set *set, const struct outcome *outcome,
			    const char *state)
{
	const char *first;

	if (!outcome->skipped || outcome->first_skipped >= set->list.count)
		return;
	first = entry_text(&set->list, outcome->first_skipped);
	if (outcome->skipped == 1)
		complain("'%s' is %s set %s", first, state, set->name);
	else
		complain("'%s' and %llu more are %s set %s", first, outcome->skipped - 1, state,
			 set->name);
}

static enum status send_change(const struct options *options, enum strmatch_cmd command,
			       const struct saved_sets *sets)
{
	struct channel *channel = channel_open();
	struct outcome outcome;
	int err;

	if (!channel || !(live_knows_names(channel) || old_module_takes(command, sets))) {
		channel_close(channel);
		return STATUS_ERROR;
	}
	err = live_change(channel, command, sets, &outcome);
	if (err)
		channel_complain(channel, sets->count == 1 ? sets->sets->name : NULL, err);
	if (err == -E2BIG && !live_knows_names(channel))
		old_module_explain_limit(sets);
	channel_close(channel);
	if (err)
		return STATUS_ERROR;

	if (given(options, OPT_JSON))
		print_outcome(sets, command, &outcome);
	if (command == STRMATCH_CMD_LOAD)
		return STATUS_FOUND;
	tell_of_skipped(sets->sets, &outcome,
			command == STRMATCH_CMD_ADD ? "already in" : "not in");
	return command == STRMATCH_CMD_DEL && outcome.skipped ? STATUS_NOT_FOUND : STATUS_FOUND;
}

/* Makes the change if its input was @sound, and releases @sets. */
enum status finish_change(const struct options *options, enum strmatch_cmd command,
			  struct saved_sets *sets, bool sound)
{
	enum status status = sound ? send_change(options, command, sets) : STATUS_ERROR;

	flush_complaints();
	if (!sound)
		complain("no set was changed");
	saved_release(sets);
	return status;
}

static bool add_arguments(const struct options *options, struct list *list)
{
	bool sound = !options->string || options_add_string(options, list);
	int i;

	for (i = 1; i < options->file_count; i++) {
		const char *error = list_add(list, options->as, options->files[i]);

		if (error)
			complain("'%s': %s", options->files[i], error);
		sound &= !error;
	}
	return sound;
}

static enum status edit(const struct options *options, enum strmatch_cmd command, const char *verb)
{
	bool has_words = options->file_count > 1, sound;
	struct saved_sets sets = {};
	struct list *list;

	if (!options->file_count)
		return usage_error(verb, "the set's name is missing");
	if (has_words ? !given(options, OPT_AS) : !options->string)
		return usage_error(verb, "give --string, --hex-string, or names with --as");
	if (!set_name_is_sound(options->files[0]))
		return STATUS_ERROR;

	list = &saved_add(&sets, options->files[0])->list;
	sound = add_arguments(options, list);
	return finish_change(options, command, &sets, sound);
}

static enum status run_add(const struct options *options)
{
	return edit(options, STRMATCH_CMD_ADD, "set add");
}

static enum status run_del(const struct options *options)
{
	return edit(options, STRMATCH_CMD_DEL, "set del");
}

static enum status run_restore(const struct options *options)
{
	struct saved_sets sets = {};
	struct watches watches = {};
	enum status status;
	bool sound;

	if (options->file_count != 1)
		return usage_error("set restore", "set restore takes one file");
	sound = saved_read(&sets, options->files[0]) && saved_watches_fit(&sets.watches);
	swap(watches, sets.watches);
	status = finish_change(options, STRMATCH_CMD_LOAD, &sets, sound);
	if (status == STATUS_FOUND && !saved_watches_restore(&watches))
		status = STATUS_NOT_FOUND;
	watches_release(&watches);
	return status;
}

#define ENTRY_HELP \
	"  --string S       a pattern of 1 to 255 bytes\n" \
	"  --hex-string S   the same, with hex between bars: \"GET |00|\"\n" \
	AS_HELP \
	JSON_HELP \
	"\n" \
	"*.name is a name and those under it, |name^ the name alone, and .name^ only\n" \
	"those under it. With @@ in front, an entry is an exception.\n"

static const char add_help[] =
"Usage: strmatch set add NAME --string S\n"
"       strmatch set add NAME --as KIND ENTRY...\n"
"Add entries to the set NAME, in one change. Repeats are ignored.\n"
"\n"
ENTRY_HELP
"\n"
"Examples:\n"
"  strmatch set add agents --string \"sqlmap/\"\n"
"  strmatch set add ads --as dns tracker.example ads.example\n"
"  strmatch set add web --as tls \"*.example.com\" @@login.example.com\n";

static const char del_help[] =
"Usage: strmatch set del NAME --string S\n"
"       strmatch set del NAME --as KIND ENTRY...\n"
"Remove entries from the set NAME, in one change. If it lacks one, the others\n"
"are still removed, and the exit status is 1.\n"
"\n"
ENTRY_HELP
"\n"
"Examples:\n"
"  strmatch set del agents --string \"sqlmap/\"\n"
"  strmatch set del ads --as dns tracker.example\n";

static const char restore_help[] =
"Usage: strmatch set restore [OPTION]... FILE\n"
"Create or replace the sets that FILE names: all of them, or none. Other sets\n"
"stay. FILE is what \"strmatch set save\" printed; - is standard input.\n"
"Then the file's watches are added or replaced, and other watches stay. If a\n"
"watch fails, the sets stay restored, and the exit status is 1.\n"
"\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set restore /etc/strmatch/sets\n";

const struct subcommand set_add_command = {
	.name = "set add",
	.accepts = ENTRY_OPTIONS,
	.help = add_help,
	.run = run_add,
	.for_sets = true,
};

const struct subcommand set_del_command = {
	.name = "set del",
	.accepts = ENTRY_OPTIONS,
	.help = del_help,
	.run = run_del,
	.for_sets = true,
};

const struct subcommand set_restore_command = {
	.name = "set restore",
	.help = restore_help,
	.run = run_restore,
};
