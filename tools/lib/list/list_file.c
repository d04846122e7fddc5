// SPDX-License-Identifier: GPL-2.0
/* Reads a list file of any kind, and tells the user what it could not take. */
#include "list_file.h"
#include "name_list.h"
#include "pattern_list.h"
#include "tools/lib/text/input.h"

/* A file of the wrong kind has something wrong with every line. */
#define MESSAGES_MAX	50

struct reader {
	struct list *list;
	const char *file;
	unsigned int errors, warnings;
};

static void tell(struct reader *reader, unsigned int line, const char *error, const char *warning)
{
	unsigned int *count = error ? &reader->errors : &reader->warnings;

	if ((error || warning) && ++*count <= MESSAGES_MAX)
		complain("%s:%u: %s", reader->file, line, error ?: warning);
}

static void tell_of_the_rest(const struct reader *reader, unsigned int count, const char *what)
{
	if (count > MESSAGES_MAX)
		complain("%s: and %u more %s%s", reader->file, count - MESSAGES_MAX, what,
			 plural(count - MESSAGES_MAX));
}

static void read_patterns(struct reader *reader, const char *text)
{
	struct pattern_list place = { .at = text, .line = 1 };
	struct listed_pattern found;

	while (!reader->list->full && pattern_list_next(&place, &found)) {
		if (!found.error)
			found.error = list_add_bytes(reader->list, found.pattern.bytes,
						     found.pattern.len, found.typed);
		tell(reader, found.line, found.error, found.warning);
	}
}

static void read_names(struct reader *reader, const char *text, enum list_kind kind)
{
	unsigned int skipped = 0, first_skipped = 0;
	struct list *list = reader->list;
	struct name_list place;

	name_list_start(&place, text, kind);
	while (!list->full && name_list_next(&place, list)) {
		tell(reader, place.line, place.error, NULL);
		if (place.skipped && !skipped++)
			first_skipped = place.line;
	}
	if (skipped)
		complain("%s: skipped %u Adblock line%s with no plain name, the first at line %u",
			 reader->file, skipped, plural(skipped), first_skipped);
}

bool list_parse(struct list *list, const char *file, const char *text, enum list_kind kind,
		enum lookalike lookalike)
{
	struct reader reader = { .list = list, .file = file };
	const char *form = NULL;

	if (kind == KIND_PATTERN && lookalike != LOOKALIKE_TAKE)
		form = name_list_form(text);

	if (kind != KIND_PATTERN)
		read_names(&reader, text, kind);
	else if (form && lookalike == LOOKALIKE_REFUSE)
		reader.errors++;
	else
		read_patterns(&reader, text);

	tell_of_the_rest(&reader, reader.warnings, "warning");
	tell_of_the_rest(&reader, reader.errors, "bad line");
	if (form)
		complain("%s: this looks like %s; give --as dns, tls or http for its names, or --as pattern for its lines",
			 file, form);
	return !reader.errors;
}

bool list_read(struct list *list, const char *path, enum list_kind kind, enum lookalike lookalike)
{
	char *text = read_text_file_up_to(path, LIST_FILE_MAX);
	bool sound = text && list_parse(list, input_name(path), text, kind, lookalike);

	free(text);
	return sound;
}
