// SPDX-License-Identifier: GPL-2.0
/*
 * The reader of lists of names. It offers each line to the dialects in turn, so files that
 * were joined can be read. Only a line that does not show its form, such as a bare name,
 * is judged by the signs in the rest of its file.
 */
#include "dialects/dialect.h"
#include "name_list.h"

/* A zone or a table that has begun has the first claim to a line. */
static bool (*const dialects[])(struct name_reader *reader, char *line) = {
	rpz_read_on, clash_read, csv_read_on, hosts_read, dnsmasq_read, adblock_read,
	unbound_read, bind_read, v2fly_read, rpz_read, csv_read, adblock_read_rest,
};

static void survey(struct name_reader *reader)
{
	const char *text = reader->lines.at;
	char *line;

	while ((line = lines_next(&reader->lines))) {
		adblock_survey(&reader->signs, line);
		if (is_comment(line))
			continue;
		dnsmasq_survey(&reader->signs, line);
		v2fly_survey(&reader->signs, line);
		clash_survey(&reader->signs, line);
	}
	reader->lines.at = text;
	reader->lines.number = 0;
}

static void offer(struct name_reader *reader, char *line)
{
	/* Most lines of most lists. As a first line, in Adblock or among tabs they can be more. */
	bool is_bare = reader->tally->lines > 1 && !reader->signs.adblock &&
		       reader->table.separator != '\t' && isalnum(*line) && !line[name_span(line)];
	size_t i;

	for (i = 0; !is_bare && i < ARRAY_SIZE(dialects); i++)
		if (dialects[i](reader, line))
			return;
	plain_read(reader, line);
}

static void read_line(struct name_reader *reader, char *line)
{
	struct tally *tally = reader->tally;
	const char *foreign;

	if (adblock_hides_elements(reader, line)) {
		tally->lines++;
		reader_skip(reader, SKIP_PAGE_ELEMENT, 0);
		return;
	}
	if (!reader->signs.adblock && csv_read_no_comment(reader, line)) {
		reader->comment = NULL;
		return;
	}
	if (is_comment(line) || (!reader->signs.adblock && skip_c_comment(reader, line))) {
		reader->comment = *reader->lines.start == '#' ? reader->lines.start : NULL;
		return;
	}

	foreign = tally->lines++ || reader->signs.adblock_header ? NULL : foreign_format(line);
	if (foreign)
		tally_refuse(tally, reader->line, foreign);
	else
		offer(reader, line);
	reader->comment = NULL;
}

/* Adds the names of @text to @list; those of an --except file become exceptions. */
void name_list_read(struct list *list, struct origins *origins, struct tally *tally,
		    const struct list_options *options, const char *text, bool is_except)
{
	struct name_reader reader = {
		.list = list,
		.first_entry = list->count,
		.origins = origins,
		.tally = tally,
		.options = options,
		.is_except = is_except,
		.lines.at = text,
	};
	const struct line_count *addresses = &tally->skipped[is_except][SKIP_ADDRESS];
	char *line;

	origins_start_file(origins, list, tally->file);
	survey(&reader);
	while (!tally->refused && (line = lines_next(&reader.lines))) {
		reader.line = reader.lines.number;
		read_line(&reader, line);
	}
	if (!tally->refused && !is_except && !reader.signs.adblock &&
	    list->count == reader.first_entry && addresses->count > tally->lines / 2)
		tally_refuse(tally, addresses->first,
			     "this is a list of addresses, with no name; ipset or nft takes those");
	lines_release(&reader.lines);
}

/*
 * Returns what a file that was given as patterns seems to be, or NULL. One line
 * that looks like a hosts file's may be a pattern; half of all lines are not.
 */
const char *name_list_form(const char *text)
{
	static const struct {
		bool (*has_line)(char *line);
		const char *name;
	} forms[] = {
		{ is_hosts_line, "a hosts file" },
		{ is_dnsmasq_line, "a dnsmasq file" },
		{ is_unbound_line, "an unbound file" },
		{ is_bind_line, "a file of BIND zones" },
		{ is_rpz_line, "a response policy zone" },
		{ is_clash_line, "a Clash or Surge rule set" },
	};
	size_t counts[ARRAY_SIZE(forms)] = {}, all = 0, known = 0, most = 0, i;
	struct lines lines = { .at = text };
	bool adblock = false;
	char *line;

	while (!adblock && (line = lines_next(&lines))) {
		adblock = is_adblock_header(line) || (starts_with(line, "||") && strchr(line, '^'));
		if (is_comment(line))
			continue;
		all++;
		for (i = 0; i < ARRAY_SIZE(forms) && !forms[i].has_line(line); i++)
			;
		if (i == ARRAY_SIZE(forms))
			continue;
		known++;
		if (++counts[i] > counts[most])
			most = i;
	}
	lines_release(&lines);
	if (adblock)
		return "an Adblock list";
	return all && 2 * known >= all ? forms[most].name : NULL;
}
