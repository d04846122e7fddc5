// SPDX-License-Identifier: GPL-2.0
/* strmatch set list and save: print the sets in the kernel, for people and for restore. */
#include "set.h"
#include "tools/cli/output/json.h"
#include "tools/cli/watch/watch.h"

/* Gets the set that the command line names, or all. Returns false after a message. */
static bool fetch(const struct options *options, const char *verb, bool with_entries,
		  struct saved_sets *sets)
{
	if (options->file_count > 1) {
		usage_error(verb, "give one set's name, or none");
		return false;
	}
	return fetch_sets(options->file_count ? options->files[0] : NULL, with_entries, sets);
}

static void print_entries_as_json(const struct named_set *set, bool with_hits)
{
	size_t i;

	json_open("list", '[');
	for (i = 0; i < set->list.count; i++) {
		json_open(NULL, '{');
		json_string("kind", kind_name(entry_kind(&set->list, i)));
		json_string("entry", entry_text(&set->list, i));
		if (entry_is_exception(&set->list, i))
			json_bool("exception", true);
		if (with_hits)
			json_number("hits", set->live.hits[i]);
		json_close('}');
	}
	json_close(']');
}

static void print_as_json(const struct saved_sets *sets, bool with_figures, bool with_entries)
{
	size_t i;

	json_open(NULL, '{');
	if (!with_figures)
		json_number("version", saved_version(sets));
	json_open("sets", '[');
	for (i = 0; i < sets->count; i++) {
		const struct named_set *set = &sets->sets[i];

		json_open(NULL, '{');
		json_string("name", set->name);
		json_bool("counters", set->counters);
		if (with_figures) {
			json_number("entries", set->live.entries);
			json_number("patterns", set->live.patterns);
			json_number("exceptions", set->live.exceptions);
			json_number("memory", set->live.memory);
			json_number("rules", set->live.rules);
		}
		if (with_entries)
			print_entries_as_json(set, with_figures && set->counters);
		json_close('}');
	}
	json_close(']');
	if (sets->watches.count) {
		json_open("watches", '[');
		for (i = 0; i < sets->watches.count; i++)
			watch_print_json(NULL, &sets->watches.each[i], false);
		json_close(']');
	}
	json_close('}');
}

/* The last column is there only if a set has exceptions. */
static void print_table(const struct saved_sets *sets)
{
	int width = strlen("NAME");
	bool exceptions = false;
	size_t i;

	for (i = 0; i < sets->count; i++) {
		width = max_t(int, width, strlen(sets->sets[i].name));
		exceptions |= sets->sets[i].live.exceptions;
	}
	printf("%-*s  ENTRIES  PATTERNS      MEMORY  RULES  COUNTERS%s\n", width, "NAME",
	       exceptions ? "  EXCEPTIONS" : "");
	for (i = 0; i < sets->count; i++) {
		const struct named_set *set = &sets->sets[i];
		const char *counters = set->counters ? "yes" : "no";

		printf("%-*s %8llu %9llu %10lluK %6llu  ", width, set->name, set->live.entries,
		       set->live.patterns, DIV_ROUND_UP(set->live.memory, SZ_1K), set->live.rules);
		if (exceptions)
			printf("%-8s %11llu\n", counters, set->live.exceptions);
		else
			puts(counters);
	}
}

static void print_entries(const struct named_set *set)
{
	size_t i;

	printf("\n%sKIND     ENTRY\n", set->counters ? "      HITS  " : "");
	for (i = 0; i < set->list.count; i++) {
		if (set->counters)
			printf("%10llu  ", set->live.hits[i]);
		printf("%-8s %s\n", kind_name(entry_kind(&set->list, i)), entry_text(&set->list, i));
	}
}

static enum status run_list(const struct options *options)
{
	bool one = options->file_count, sound;
	struct saved_sets sets = {};

	sound = fetch(options, "set list", one, &sets);
	one &= sound && sets.count;
	if (sound && given(options, OPT_JSON)) {
		print_as_json(&sets, true, one);
	} else if (sound) {
		print_table(&sets);
		if (one)
			print_entries(sets.sets);
	}
	if (one && given(options, OPT_COUNTERS) && !sets.sets->counters)
		complain("set %s has no counters: load it with --counters", sets.sets->name);
	saved_release(&sets);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

/* Watches are saved with all sets, not with @one. Returns false after a message. */
static bool fetch_watches(struct saved_sets *sets, bool one)
{
	const struct watch *holder;
	size_t i;

	if (!live_watches(&sets->watches))
		return false;
	if (one) {
		holder = sets->count ? watches_holder(&sets->watches, sets->sets->name) : NULL;
		if (holder)
			complain("the watch %s holds this set, but only 'strmatch set save' without a name saves watches",
				 holder->name);
		watches_release(&sets->watches);
	}
	for (i = 0; i < sets->watches.count; i++) {
		if (!saved_has_sets_of(sets, &sets->watches.each[i])) {
			complain("a set and a watch were added meanwhile; save again");
			return false;
		}
	}
	return true;
}

static enum status run_save(const struct options *options)
{
	struct saved_sets sets = {};
	bool sound = fetch(options, "set save", true, &sets) &&
		     fetch_watches(&sets, options->file_count);

	if (sound && given(options, OPT_JSON))
		print_as_json(&sets, false, true);
	else if (sound)
		saved_write(&sets, stdout);
	saved_release(&sets);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

static const char list_help[] =
"Usage: strmatch set list [OPTION]... [NAME]\n"
"Show each set's entries, patterns, memory and exceptions, and how many rules\n"
"and watches use it. For the set NAME, also show its entries as they were typed,\n"
"with their hits if it was loaded with --counters.\n"
"\n"
"  --counters       warn if the set was loaded without --counters\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set list\n"
"  strmatch set list ads | sort -rn | head\n";

static const char save_help[] =
"Usage: strmatch set save [OPTION]... [NAME]\n"
"Print all sets and watches, or the set NAME alone, in the form that\n"
"\"strmatch set restore\" reads. The same sets and watches give the same bytes.\n"
"Hits and counts are not saved.\n"
"\n"
"  --json           print one JSON object instead, which restore does not read\n"
"\n"
"Examples:\n"
"  strmatch set save ads >ads.sets\n";

const struct subcommand set_list_command = {
	.name = "set list",
	.accepts = BIT(OPT_COUNTERS),
	.help = list_help,
	.run = run_list,
};

const struct subcommand set_save_command = {
	.name = "set save",
	.help = save_help,
	.run = run_save,
};
