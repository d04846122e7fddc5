// SPDX-License-Identifier: GPL-2.0
/*
 * unbound's local-zone: "NAME" TYPE, which covers the names under it, and
 * local-data: "NAME A 0.0.0.0", which answers for that name alone.
 */
#include "dialect.h"

static const char *const blocking_types[] = {
	"always_nxdomain", "always_null", "static", "redirect", "refuse", "deny", "always_refuse",
	"always_nodata", "always_deny", "inform_deny", "inform_redirect", NULL
};

static const char *const transparent_types[] = { "transparent", "typetransparent", "inform", NULL };

/* These hold for some queries only, or change no answer. */
static const char *const other_types[] = {
	"block_a", "block_aaaa", "noview", "nodefault", "ipset", NULL
};

static bool is_at_end(const char *rest)
{
	return strchr("#", *skip_blanks(rest));
}

static bool read_zone(struct name_reader *reader, char *rest)
{
	const char *name = next_quoted_word(&rest), *type = name ? next_quoted_word(&rest) : NULL;

	*reader->local_zone = '\0';
	if (!type || !is_at_end(rest))
		return reader_bad(reader, "local-zone takes a name and a type");
	if (is_one_of(type, blocking_types)) {
		snprintf(reader->local_zone, sizeof(reader->local_zone), "%s", name);
		return is_local_name(name) || reader_add(reader, name, SELF | BELOW, RANK_PLAIN);
	}
	if (is_one_of(type, transparent_types))
		return reader_add(reader, name, SELF | BELOW | EXCEPT, RANK_TRANSPARENT);
	if (!strcmp(type, "always_transparent"))
		return reader_add(reader, name, SELF | BELOW | EXCEPT, RANK_NO_LOCAL_DATA);
	if (is_one_of(type, other_types))
		return reader_skip(reader, SKIP_OTHER_RULE, 0);
	return reader_bad(reader, "unbound has no such type of local-zone");
}

static bool read_data(struct name_reader *reader, char *rest)
{
	char *record = next_quoted_word(&rest), *name = record ? next_word(&record) : NULL;

	if (!name || !next_word(&record) || !next_word(&record) || !is_at_end(rest))
		return reader_bad(reader, "local-data takes a whole record, in quotes");
	/* A redirect zone is followed by its answer, which blocks nothing more. */
	if (!strcmp(name, reader->local_zone) || is_local_name(name))
		return true;
	return reader_add(reader, name, SELF, RANK_LOCAL_DATA);
}

bool is_unbound_line(char *line)
{
	return after(line, "local-zone:") || after(line, "local-data:");
}

bool unbound_read(struct name_reader *reader, char *line)
{
	char *rest = after(line, "server:");

	if (rest && is_at_end(rest))
		return true;
	if (rest)
		line = skip_blanks(rest);

	rest = after(line, "local-zone:");
	if (rest)
		return read_zone(reader, rest);
	rest = after(line, "local-data:");
	if (rest)
		return read_data(reader, rest);
	return after(line, "local-data-ptr:") && reader_skip(reader, SKIP_ADDRESS, 0);
}
