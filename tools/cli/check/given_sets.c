// SPDX-License-Identifier: GPL-2.0
/* Reads the sets that rules may name: saved ones, and a list as "set load" would take it. */
#include "given_sets.h"
#include "tools/lib/compare.h"

/* No set's name has an "=", though a path may. */
static const char *list_path(const struct options *options)
{
	const char *sign = options->patterns ? strchr(options->patterns, '=') : NULL;

	return sign ? sign + 1 : NULL;
}

static bool is_piped(const char *path)
{
	return path && !strcmp(path, "-");
}

const char *given_sets_misuse(const struct options *options)
{
	const char *path = list_path(options);
	int piped = is_piped(options->sets) + is_piped(path), i;

	if (options->patterns && (!path || !*path))
		return "--patterns takes a set's name and a list file, as in ads=hosts.txt";
	if (!options->patterns && options->given & LIST_OPTIONS)
		return "--as, --except, --subdomains and --skip-bad are for the list of --patterns";
	piped += options->except && is_one_of("-", options->except);
	for (i = 0; i < options->file_count; i++)
		piped += is_piped(options->files[i]);
	return piped > 1 ? "only one file can be standard input" : NULL;
}

static bool read_list(struct given_sets *sets, const struct options *options)
{
	struct list_options reading = options_for_lists(options, LOOKALIKE_REFUSE);
	const char *path = list_path(options), *error;
	char *name = must(strndup(options->patterns, path - 1 - options->patterns));

	error = set_name_error(name);
	if (error)
		complain("--patterns: %s", error);
	else
		sets->listed = saved_find(&sets->saved, name) ?: saved_add(&sets->saved, name);
	free(name);
	if (error)
		return false;

	list_release(&sets->listed->list);
	reading.may_be_empty = true;
	return list_load(&sets->listed->list, &path, 1, &reading);
}

bool given_sets_read(struct given_sets *sets, const struct options *options)
{
	return (!options->sets || saved_read(&sets->saved, options->sets)) &&
	       (!options->patterns || read_list(sets, options));
}
