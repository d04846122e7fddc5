// SPDX-License-Identifier: GPL-2.0
/* Takes what a dialect makes of a line: an entry, a line to skip, or an error. */
#include "dialect.h"

/* Of @flags only EXCEPT counts. */
bool reader_skip(struct name_reader *reader, enum skip_cause cause, u8 flags)
{
	tally_skip(reader->tally, reader->line, cause, reader->is_except || flags & EXCEPT);
	return true;
}

bool reader_bad(struct name_reader *reader, const char *error)
{
	if (reader->bad_line != reader->line)
		tally_bad(reader->tally, reader->line, error);
	reader->bad_line = reader->line;
	return true;
}

/* For an error that spoils the lines after it too. */
bool reader_refuse(struct name_reader *reader, const char *error)
{
	if (!reader->tally->refused)
		tally_refuse(reader->tally, reader->line, error);
	return true;
}

/* A download that was cut in a name often leaves a top-level domain. */
static void warn_of_one_label(struct name_reader *reader)
{
	const struct sm_name *name = entry_record(reader->list, reader->list->count - 1);
	char *warning;

	if (memchr(name->text, '.', name->len))
		return;
	warning = format_text("'%.*s' has only one label%s; was the list cut off?", name->len,
			      name->text, name->flags & BELOW ? ", and covers all names under it" : "");
	tally_warn(reader->tally, reader->line, warning);
	free(warning);
}

static bool add(struct name_reader *reader, const char *text, u8 flags, struct origin origin,
		bool is_wildcard)
{
	const char *error;

	origin.line = reader->line;
	origin.is_own = reader->is_except;
	if (reader->is_except && origin.rank != RANK_BADFILTER) {
		bool is_allow = origin.rank == RANK_ALLOW || origin.rank == RANK_ALLOW_ALL;

		origin.rank = is_allow ? RANK_ALLOW_ALL : RANK_PLAIN;
		flags |= EXCEPT;
	}
	error = list_add_name(reader->list, reader->options->kind, text, flags);
	if (error)
		return reader->list->full ? reader_refuse(reader, error) : reader_bad(reader, error);
	origins_add(reader->origins, origin);
	if (!is_wildcard)
		warn_of_one_label(reader);
	return true;
}

/* Only a Host line can hold an address, and nothing lies under one. */
static bool can_hold(const struct name_reader *reader, const char *address, u8 flags)
{
	return reader->options->kind == KIND_HTTP && !(flags & BELOW) && !strchr(address, ':') &&
	       is_address(address);
}

/* @text has the marks of a wildcard or a filter, which @flags overrule. It is no address. */
bool reader_add_spelled(struct name_reader *reader, const char *text, u8 flags,
			struct origin origin)
{
	return add(reader, text, flags, origin, flags & BELOW);
}

/* @name is to have no marks, since its dialect has other ways to give it @flags. */
bool reader_add(struct name_reader *reader, const char *name, u8 flags, enum rank rank)
{
	if (is_address_form(name) && !can_hold(reader, name, flags))
		return reader_skip(reader, SKIP_ADDRESS, flags);
	if (strchr(name, '*') || !strcmp(name, "."))
		return reader_skip(reader, SKIP_WILDCARD, flags);
	if (*name == '.')
		return reader_bad(reader, "the name has an empty label");
	if (*name == '|' || *name == '@')
		return reader_bad(reader, "an Adblock filter, where a name belongs");
	return add(reader, name, flags, (struct origin){ .rank = rank }, false);
}

/* A name or a wildcard as in a plain list, where --as and --subdomains say what it covers. */
bool reader_add_plain(struct name_reader *reader, const char *text)
{
	bool is_bare = !strchr("*.|", *text);

	if (is_address_form(text) || *text == '@')
		return reader_add(reader, text, SELF, RANK_PLAIN);
	return add(reader, text, is_bare && reader->options->subdomains ? SELF | BELOW : 0,
		   (struct origin){}, !is_bare);
}
