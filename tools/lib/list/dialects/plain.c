// SPDX-License-Identifier: GPL-2.0
/* A plain list has one name or wildcard a line. It gets the lines that no dialect claims. */
#include "dialect.h"

/* Between slashes, or anchored as in Pi-hole's and Squid's lists. */
static bool is_regex(const char *line)
{
	size_t len = strlen(line);

	return (len > 2 && *line == '/' && line[len - 1] == '/') || *line == '^' ||
	       after(line, "(^") || (len && line[len - 1] == '$' && strstr(line, "\\."));
}

void plain_read(struct name_reader *reader, char *line)
{
	const char *foreign = NULL;
	const char *name = after(line, "*.") ?: line;
	bool is_name = !name[name_span(name)];

	if (!is_name) {
		cut_comment(line);
		if (!reader->signs.adblock)
			line[strcspn(line, "#")] = '\0';
		foreign = foreign_format(line);
	}

	if (foreign)
		reader_bad(reader, foreign);
	else if (reader->zone.is_open && reader->lines.at[-1] != '\n')
		reader_bad(reader, "the zone ends within a record; was it cut off?");
	else if (!is_name && is_regex(line))
		reader_skip(reader, SKIP_REGEX, 0);
	else if (reader->signs.clash_domains)
		clash_read_domain(reader, line);
	else if (reader->signs.v2fly && !strchr("*.", *line))
		reader_add(reader, line, SELF | BELOW, RANK_PLAIN);
	else
		reader_add_plain(reader, line);
}
