// SPDX-License-Identifier: GPL-2.0
/*
 * CSV with a column of names, with commas, semicolons or tabs. A header says which column,
 * if it has a title that is known. Otherwise the first rows must leave no doubt.
 */
#include "dialect.h"
#include "tools/lib/text/text.h"

#define SEPARATORS	",;\t"
#define COLUMNS_MAX	64
#define SAMPLE_LINES	16

enum content { TEXT, NUMBER, NAME, ADDRESS, URL, CONTENT_END };

/* The better first, and without blanks, hyphens and underscores. */
static const char *const titles[] = {
	"domain", "domainname", "hostname", "fqdn", "domains", "host", "hosts", "indicator",
	"iocvalue", "ioc", "site", "website", "value", "name", NULL
};

/**
 * struct row - a walk over the cells of a line, which ends at a line feed too
 * @at: the next cell, or NULL after the last
 * @separator: between cells
 * @cell: the last one, with no quotes and no blanks around it
 * @is_open: its quotes do not close in this line
 * @text: holds @cell
 */
struct row {
	const char *at;
	char separator;
	char *cell;
	bool is_open;
	char text[NAME_ROOM];
};

/**
 * struct sample - the first rows of what may be a table
 * @rows: their number
 * @counts: for each column, the cells with each content
 * @differs: the columns with a name other than the first of its row
 */
struct sample {
	unsigned int rows;
	u8 counts[COLUMNS_MAX][CONTENT_END];
	u64 differs;
};

static void row_start(struct row *row, const char *line, char separator)
{
	row->at = line;
	row->separator = separator;
}

/* Quotes count only at a cell's start. Within them, two stand for one. */
static bool next_cell(struct row *row)
{
	const char *at = row->at;
	size_t len = 0;
	bool is_space;

	if (!at)
		return false;
	at += strspn(at, " ");
	row->is_open = *at == '"';
	for (at += row->is_open; *at && *at != '\n'; at++) {
		if (!row->is_open && *at == row->separator)
			break;
		if (row->is_open && *at == '"' && at[1] != '"') {
			row->is_open = false;
			continue;
		}
		at += row->is_open && *at == '"';
		is_space = after(at, NO_BREAK_SPACE);
		at += is_space;
		if (len < sizeof(row->text) - 1)
			row->text[len++] = is_space ? ' ' : *at;
	}
	row->text[len] = '\0';
	row->cell = trim(row->text);
	row->at = *at == row->separator ? at + 1 : NULL;
	return true;
}

static unsigned int width_of(const char *line, char separator)
{
	unsigned int width = 0;
	struct row row;

	for (row_start(&row, line, separator); next_cell(&row);)
		width++;
	return width;
}

static bool spans_lines(const char *line, char separator)
{
	struct row row;

	for (row_start(&row, line, separator); next_cell(&row);)
		;
	return row.is_open;
}

static bool fills_row(const struct table *table, const char *line)
{
	return width_of(line, table->separator) == table->width ||
	       spans_lines(line, table->separator);
}

/* Tabs at the ends of a line are no blanks where they part its cells. */
static const char *whole_row(const struct name_reader *reader, const char *line, char separator)
{
	return separator == '\t' ? reader->lines.start : line;
}

/* The length of a cell with a spreadsheet's error, such as #N/A, #REF! or #NV; or else 0. */
static size_t error_len(const char *cell)
{
	size_t len, i;

	if (*cell != '#')
		return 0;
	len = strcspn(cell, SEPARATORS "\n");
	for (i = 1; i < len; i++)
		if (!isupper((u8)cell[i]) && !(cell[i] & 0x80) && !strchr("/0_!?", cell[i]))
			return 0;
	if (len < strlen("#NV") || strchr("/!?", cell[1]))
		return 0;
	return strchr("!?", cell[len - 1]) || memchr(cell, '/', len) ||
	       (len == strlen("#NV") && after(cell, "#NV")) ? len : 0;
}

/* Whether @line may be a row with an empty first cell, though it starts like a comment. */
static bool starts_empty(const struct table *table, const char *line)
{
	return *line == ';' && table->separator == ';' && fills_row(table, line);
}

/* Returns the first separator that is in neither quotes nor a comment, or 0. */
static char separator_of(const char *line)
{
	const char *at = *line == '"' ? strchrnul(line + 1, '"') : line + error_len(line);

	at += strcspn(at, SEPARATORS "#");
	return *at != '#' && at < line + len_before_comment(line) ? *at : 0;
}

static enum content content_of(const char *cell)
{
	const char *dot = strrchr(cell, '.');
	struct name name;

	if (is_address_form(cell))
		return ADDRESS;
	if (*cell && !cell[strspn(cell, DIGITS ".")])
		return NUMBER;
	if (strchr(cell, '/'))
		return strstr(cell, "://") || (dot && strchr(cell, '.') < strchr(cell, '/')) ? URL : TEXT;
	if (!dot || isdigit((u8)dot[1]) || name_parse(&name, cell))
		return TEXT;
	return strchr(name.ascii, '.') ? NAME : TEXT;
}

static void sample_row(struct sample *sample, const char *line, char separator)
{
	char first[NAME_ROOM] = "";
	unsigned int column;
	struct row row;

	row_start(&row, line, separator);
	for (column = 0; column < COLUMNS_MAX && next_cell(&row); column++) {
		enum content content = content_of(row.cell);

		sample->counts[column][content]++;
		if (content == NAME && !*first)
			memcpy(first, row.cell, strlen(row.cell) + 1);
		else if (content == NAME && strcmp(first, row.cell))
			sample->differs |= BIT_ULL(column);
	}
	sample->rows++;
}

/* Adds the rows that follow. Returns whether the text ends with them, or a row that spans lines. */
static bool sample_on(struct sample *sample, const char *at, const struct table *table)
{
	unsigned int lines;

	for (lines = 0; *at && lines < SAMPLE_LINES; lines++) {
		const char *end = strchrnul(at, '\n'), *first = skip_blanks(at);

		if (first < end && (!strchr(COMMENT_MARKS, *first) || error_len(first) ||
				    starts_empty(table, first))) {
			at = table->separator == '\t' ? at : first;
			if (width_of(at, table->separator) != table->width)
				return spans_lines(at, table->separator);
			sample_row(sample, at, table->separator);
		}
		at = end + !!*end;
	}
	return !*at;
}

static unsigned int columns_with(const struct sample *sample, enum content content)
{
	unsigned int column, count = 0;

	for (column = 0; column < COLUMNS_MAX; column++)
		count += !!sample->counts[column][content];
	return count;
}

/* Returns the place of @cell in titles[], or the size of that. */
static unsigned int title_rank(const char *cell)
{
	char title[sizeof("domainname?")], *out = title;
	unsigned int rank;

	for (; *cell && out < title + sizeof(title) - 1; cell++)
		if (!strchr(" -_#", *cell))
			*out++ = *cell;
	*out = '\0';
	for (rank = 0; titles[rank]; rank++)
		if (!strcasecmp(title, titles[rank]))
			return rank;
	return ARRAY_SIZE(titles);
}

static bool is_title(const char *cell)
{
	return !strchr(cell, '.') && title_rank(cell) < ARRAY_SIZE(titles);
}

static bool choose_by_title(struct table *table, const char *header, const struct sample *sample)
{
	unsigned int best = ARRAY_SIZE(titles), column;
	struct row row;

	row_start(&row, header, table->separator);
	for (column = 0; column < COLUMNS_MAX && next_cell(&row); column++) {
		const u8 *counts = sample->counts[column];

		if (title_rank(row.cell) < best &&
		    (!sample->rows || counts[NAME] || counts[ADDRESS] || counts[URL])) {
			best = title_rank(row.cell);
			table->column = column;
		}
	}
	return best < ARRAY_SIZE(titles);
}

/* Returns how many columns with different names there are, and chooses the first. */
static unsigned int choose_by_content(struct table *table, const struct sample *sample)
{
	unsigned int column, found = 0;

	for (column = 0; column < COLUMNS_MAX; column++) {
		if (2 * sample->counts[column][NAME] < sample->rows || !sample->rows)
			continue;
		if (!found)
			table->column = column;
		found += !found || sample->differs & BIT_ULL(column);
	}
	return found;
}

/* A cell in quotes may hold line ends. Moves @row behind it, into a line that *@rest holds. */
static bool skip_open_cell(struct name_reader *reader, struct row *row, char **rest)
{
	while (row->is_open) {
		const char *line = lines_next(&reader->lines);

		if (!line)
			return false;
		line = whole_row(reader, line, row->separator);
		free(*rest);
		*rest = format_text("\"%.*s", (int)strcspn(line, "\n"), line);
		row_start(row, *rest, row->separator);
		next_cell(row);
	}
	return true;
}

static bool read_cell(struct name_reader *reader, char *cell)
{
	cut_comment(cell);
	if (!*cell || error_len(cell))
		return reader_skip(reader, SKIP_NO_NAME, 0);
	if (!cell[strspn(cell, DIGITS)])
		return reader_bad(reader, "a number, where a name belongs");
	if (strchr(cell, '/') && content_of(cell) == URL)
		return reader_skip(reader, SKIP_URL, 0);
	return reader_add_plain(reader, cell);
}

static bool read_row(struct name_reader *reader, const char *line)
{
	unsigned int column = 0;
	bool found = false;
	char *rest = NULL;
	struct row row;

	if (strchr("\n", line[strspn(line, SEPARATORS "\" ")]))
		return true;
	for (row_start(&row, line, reader->table.separator); next_cell(&row); column++) {
		if (column == reader->table.column)
			found = !row.is_open && read_cell(reader, row.cell);
		else if (!skip_open_cell(reader, &row, &rest))
			found = reader_refuse(reader, "the quotes of this row do not close");
	}
	free(rest);
	return found || reader_bad(reader, "this row ends before its name does");
}

/* Returns false if no table starts with @line. */
static bool start_table(struct name_reader *reader, const char *line, char separator)
{
	struct table table = { separator, width_of(line, separator) };
	const char *header = reader->comment;
	struct sample sample = {};
	bool is_header, is_last;
	unsigned int found;

	sample_row(&sample, line, separator);
	is_header = columns_with(&sample, TEXT) == min(table.width, COLUMNS_MAX) && !error_len(line);
	if (is_header) {
		header = line;
		sample = (struct sample){};
	}
	is_last = sample_on(&sample, reader->lines.at, &table);
	/* One line alone, or a few among other names, may be names with a comma for a dot. */
	if (sample.rows == !is_header && !columns_with(&sample, NUMBER) &&
	    !(is_last && reader->tally->lines == 1 && (is_header || sample.counts[0][NAME])))
		return false;

	found = header && width_of(header, separator) == table.width &&
		choose_by_title(&table, header, &sample);
	if (!found && reader->list->count > reader->first_entry && !columns_with(&sample, NUMBER))
		return false;
	found = found ?: choose_by_content(&table, &sample);
	if (found == 1) {
		reader->table = table;
		return is_header || read_row(reader, line);
	}
	if (!found && (!columns_with(&sample, URL) || reader->table.separator))
		return false;
	return (reader->tally->lines == 1 ? reader_refuse : reader_bad)(reader, found ?
		"several columns hold names; give one of them the header 'domain'" :
		"this is CSV with URLs, which are not read, and no column of names");
}

/* Walks @row to the table's column. Returns the width of @line, or 0 if it ends before that. */
static unsigned int choose_cell(struct row *row, const struct table *table, const char *line)
{
	unsigned int width;

	row_start(row, line, table->separator);
	for (width = 0; width <= table->column; width++)
		if (!next_cell(row))
			return 0;
	return width + width_of(row->at, table->separator);
}

/* As a line of another form, in a file that was joined to a table. */
static bool has_name_and_comment(const char *line, char separator)
{
	size_t len = len_before_any_comment(line);

	return line[len] && memchr(line, '.', len) && !memchr(line, separator, len + 1);
}

/*
 * Takes the rows that are as wide as those before, or have a name in the same place. So an odd
 * row never changes the column. One whose first cell hides the separator, as "C#" and "1,5" can,
 * needs both. Joined files repeat their header.
 */
bool csv_read_on(struct name_reader *reader, char *line)
{
	const struct table *table = &reader->table;
	const char *text = whole_row(reader, line, table->separator);
	unsigned int width;
	struct row chosen;
	bool is_row;

	if (!table->separator || strchr("|@", *line))
		return false;
	width = choose_cell(&chosen, table, text);
	if (!width)
		return chosen.is_open && read_row(reader, text);
	if (table->width > 1 ? separator_of(line) == table->separator : *line == '"')
		is_row = width == table->width || content_of(chosen.cell) == NAME;
	else
		is_row = table->width > 1 && fills_row(table, text) &&
			 !has_name_and_comment(line, table->separator) &&
			 (!*chosen.cell || content_of(chosen.cell) == NAME);
	return is_row && (is_title(chosen.cell) || read_row(reader, text));
}

/* A single column shows by quotes or a header. The titles from "host" on may as well be names. */
static bool heads_one_column(const char *line)
{
	struct row row;

	row_start(&row, line, ',');
	next_cell(&row);
	return *line == '"' || title_rank(row.cell) < title_rank("host");
}

bool csv_read(struct name_reader *reader, char *line)
{
	char separator = separator_of(line);
	const char *text = whole_row(reader, line, separator);

	if (reader->signs.adblock_header || (reader->signs.adblock && strpbrk(line, "|^$/*?&=")))
		return false;
	/* What spreadsheets write: the separator's name, and empty rows. */
	if ((after(line, "sep=") && strlen(line) == sizeof("sep=")) ||
	    (separator && !line[strspn(line, SEPARATORS "\" ")]))
		return true;
	if (!separator)
		return reader->tally->lines == 1 && heads_one_column(line) &&
		       start_table(reader, line, ',');
	return start_table(reader, text, separator) ||
	       (separator == reader->table.separator && reader->table.width > 1 &&
		read_row(reader, text));
}

/* Takes a row that starts like a comment: with a spreadsheet's error, or with an empty cell. */
bool csv_read_no_comment(struct name_reader *reader, char *line)
{
	const struct table *table = &reader->table;
	size_t len = error_len(line);
	struct row chosen;

	if (len && (table->separator || line[len])) {
		reader->tally->lines++;
		return csv_read_on(reader, line) || csv_read(reader, line) ||
		       reader_skip(reader, SKIP_NO_NAME, 0);
	}
	if (!starts_empty(table, line) ||
	    (choose_cell(&chosen, table, line) && content_of(chosen.cell) < NAME))
		return false;
	reader->tally->lines++;
	return read_row(reader, line);
}
