// SPDX-License-Identifier: GPL-2.0
/*
 * BIND's zone "NAME" { type master; file "null.zone"; }; on one line or several. A server
 * that is a zone's master answers for all names in it, and asks nobody.
 */
#include "dialect.h"

/**
 * struct statement - a zone statement, as far as it has been read
 * @depth: the open braces
 * @is_closed: its outer braces have closed
 * @has_more: something follows them
 * @type_is_next: the last word was "type"
 * @has_type: its type has been read
 * @is_master: and that is master
 */
struct statement {
	unsigned int depth;
	bool is_closed, has_more, type_is_next, has_type, is_master;
};

/* BIND has the comments of C, and Surge those with two slashes. Returns whether @line is one. */
bool skip_c_comment(struct name_reader *reader, const char *line)
{
	const char *end;

	if (!after(line, "/*") || !strchr(BLANKS "*", line[2]))
		return after(line, "//");
	for (line += 2; line && !(end = strstr(line, "*/")); line = lines_next(&reader->lines))
		;
	if (!line)
		return reader_refuse(reader, "this comment has no end");
	if (end[2]) {
		reader->tally->lines++;
		reader_bad(reader, "give what follows this comment a line of its own");
	}
	return true;
}

static bool is_word(const char *at, size_t len, const char *word)
{
	return len == strlen(word) && !strncasecmp(at, word, len);
}

static void read_word(struct statement *statement, const char *at, size_t len)
{
	if (statement->type_is_next) {
		statement->has_type = true;
		statement->is_master = is_word(at, len, "master") || is_word(at, len, "primary");
	}
	statement->type_is_next = statement->depth == 1 && is_word(at, len, "type");
}

static void read_part(struct statement *statement, const char *at)
{
	size_t len;

	for (; *(at += strspn(at, BLANKS ";")) && *at != '#' && !after(at, "//"); at += len) {
		len = strcspn(at, BLANKS ";{}\"") ?: 1;
		statement->has_more |= statement->is_closed;
		if (*at == '"') {
			len += strcspn(at + 1, "\"");
			len += !!at[len];
		} else if (*at == '{') {
			statement->depth++;
		} else if (*at == '}') {
			statement->is_closed = statement->depth <= 1;
			statement->depth -= !!statement->depth;
		} else {
			read_word(statement, at, len);
		}
	}
}

/* Returns where the name of a zone statement starts, or NULL. */
static char *zone_name(const char *line)
{
	char *rest = after(line, "zone"), *name = rest ? skip_blanks(rest) : NULL;

	if (!name || *name == '"')
		return name;
	return name > rest && name[strcspn(name, "{#\n")] == '{' ? name : NULL;
}

bool is_bind_line(char *line)
{
	return zone_name(line) && strchr(line, '{');
}

bool bind_read(struct name_reader *reader, char *line)
{
	char *rest = zone_name(line), name[NAME_ROOM];
	struct statement statement = {};

	if (!rest)
		return after(line, "include \"") && reader_skip(reader, SKIP_INCLUDE, 0);
	snprintf(name, sizeof(name), "%s", next_quoted_word(&rest) ?: "");
	do
		read_part(&statement, rest);
	while (!statement.is_closed && !zone_name(skip_blanks(reader->lines.at)) &&
	       (rest = lines_next(&reader->lines)));

	if (!statement.is_closed && reader->lines.number > reader->line)
		return reader_refuse(reader, "the braces of this zone statement do not close");
	if (!statement.is_closed || !statement.has_type || statement.has_more)
		return reader_bad(reader, "a zone statement has a name, and then a type in braces");
	if (!statement.is_master)
		return reader_skip(reader, SKIP_OTHER_RULE, 0);
	return is_local_name(name) || reader_add(reader, name, SELF | BELOW, RANK_PLAIN);
}
