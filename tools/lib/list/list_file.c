// SPDX-License-Identifier: GPL-2.0
/* Reads the files of one load, of any kind, into a list. */
#include "list_file.h"
#include "name_list.h"
#include "pattern_list.h"
#include "tools/lib/text/input.h"

/**
 * struct load - the files that make one list
 * @list: their entries
 * @options: how they are read
 * @origins: where each name comes from
 */
struct load {
	struct list *list;
	const struct list_options *options;
	struct origins origins;
};

static void read_patterns(struct list *list, struct tally *tally, const char *text)
{
	struct pattern_list place = { .at = text, .line = 1 };
	struct listed_pattern found;

	while (!tally->refused && pattern_list_next(&place, &found)) {
		if (!found.error)
			found.error = list_add_bytes(list, found.pattern.bytes, found.pattern.len,
						     found.typed);
		tally->lines++;
		if (list->full)
			tally_refuse(tally, found.line, found.error);
		else if (found.error)
			tally_bad(tally, found.line, found.error);
		else if (found.warning)
			tally_warn(tally, found.line, found.warning);
	}
}

/* A download that failed is often empty. Returns false if that is an error. */
static bool tell_if_empty(const struct load *load, const struct tally *tally, size_t entries,
			  size_t exceptions)
{
	bool may_be_empty = load->options->may_be_empty;

	if (entries > exceptions || (may_be_empty && !strcmp(tally->file, "/dev/null")))
		return true;
	if (exceptions)
		complain("%s: there are only exceptions in this file; --except takes them out of another list",
			 tally->file);
	else
		complain("%s: there is no %s in this file", tally->file,
			 may_be_empty ? "entry" : "pattern");
	/* Lines that were skipped have an answer: a set of them matches nothing. */
	return may_be_empty || (!exceptions && tally->lines);
}

static bool add_text(struct load *load, const char *file, const char *text, bool is_except)
{
	const struct list_options *options = load->options;
	struct tally tally = { .file = file, .skip_bad = options->skip_bad };
	struct list *list = load->list;
	size_t entries = list->count, exceptions = list->exceptions;
	const char *form = NULL;
	bool sound;

	if (options->kind == KIND_PATTERN && options->lookalike != LOOKALIKE_TAKE)
		form = name_list_form(text);

	if (options->kind != KIND_PATTERN)
		name_list_read(list, &load->origins, &tally, options, text, is_except);
	else if (form && options->lookalike == LOOKALIKE_REFUSE)
		tally.refused = true;
	else
		read_patterns(list, &tally, text);

	sound = tally_close(&tally);
	if (form)
		complain("%s: this looks like %s; give --as dns, tls or http for its names, or --as pattern for its lines",
			 file, form);
	return sound && (is_except || tell_if_empty(load, &tally, list->count - entries,
						    list->exceptions - exceptions));
}

static bool add_file(struct load *load, const char *path, bool is_except)
{
	char *text = read_text_file_up_to(path, LIST_FILE_MAX);
	bool sound = text && add_text(load, input_name(path), text, is_except);

	free(text);
	return sound;
}

static bool finish(struct load *load, bool sound)
{
	sound = sound && settle_priorities(load->list, &load->origins);
	origins_release(&load->origins);
	return sound;
}

static bool options_agree(const char *const *paths, size_t count,
			  const struct list_options *options)
{
	const char *const *except;
	size_t piped = 0, i;

	if (options->kind == KIND_PATTERN && (options->except || options->subdomains)) {
		complain("--%s is for names: give --as dns, tls or http",
			 options->except ? "except" : "subdomains");
		return false;
	}
	for (i = 0; i < count; i++)
		piped |= !strcmp(paths[i], "-");
	for (except = options->except; except && *except; except++)
		piped += !strcmp(*except, "-");
	if (piped > 1)
		complain("--except cannot share standard input with another list");
	return piped <= 1;
}

bool list_load(struct list *list, const char *const *paths, size_t count,
	       const struct list_options *options)
{
	struct load load = { .list = list, .options = options };
	const char *const *except;
	bool sound = true;
	size_t i;

	if (!options_agree(paths, count, options))
		return false;
	for (i = 0; i < count && !list->full; i++)
		sound &= add_file(&load, paths[i], false);
	for (except = options->except; except && *except && !list->full; except++)
		sound &= add_file(&load, *except, true);
	return finish(&load, sound);
}

bool list_parse(struct list *list, const char *text, const char *except_text,
		const struct list_options *options)
{
	struct load load = { .list = list, .options = options };

	return finish(&load, add_text(&load, "list", text, false) &&
			     (!except_text || add_text(&load, "except", except_text, true)));
}
