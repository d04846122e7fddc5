/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the reader of names and its dialects know of each other. A dialect's NAME_read()
 * gets a line that is no comment. If the line is not its own, it returns false and has
 * changed nothing. Otherwise it tells the reader what the line means, and returns true.
 */
#ifndef LIB_DIALECT_H
#define LIB_DIALECT_H

#include <ctype.h>

#include "lines.h"
#include "tools/lib/compare.h"
#include "tools/lib/list/name.h"
#include "tools/lib/list/name_list.h"

#define SELF		STRMATCH_HOST_SELF
#define BELOW		STRMATCH_HOST_BELOW
#define EXCEPT		STRMATCH_HOST_EXCEPT

/* Room for any name, also in Unicode. One that is cut to fit is still too long. */
#define NAME_ROOM	(4 * NAME_MAX_LEN + 16)

/**
 * struct signs - what the whole of a file tells about lines that do not show their form
 * @adblock: odd lines are Adblock filters, and no slips
 * @adblock_header: so is all else that is not clearly a name
 * @dnsmasq_sets: the file is there to fill ipsets or nftables sets
 * @v2fly: a bare name covers those under it
 * @clash_domains: names have Clash's wildcards, and a bare one stands alone
 * @clash_rejects: some rules reject, so the other policies let pass
 */
struct signs {
	bool adblock, adblock_header, dnsmasq_sets, v2fly, clash_domains, clash_rejects;
};

/**
 * struct zone - a response policy zone, as far as it has been read
 * @is_open: it has begun
 * @has_soa: its first record has been read
 * @apex: its own name, if the file tells
 * @origin: what relative names end in
 * @owner: of the last record, as it was written
 */
struct zone {
	bool is_open, has_soa;
	char apex[NAME_ROOM], origin[NAME_ROOM], owner[NAME_ROOM];
};

/**
 * struct table - the rows of a CSV file
 * @separator: between cells; 0 if no table has begun
 * @width: the cells in a row
 * @column: the one with the names, from 0
 */
struct table {
	char separator;
	unsigned int width, column;
};

/**
 * struct name_reader - a list of names that is being read
 * @list: gets its entries
 * @first_entry: the index of the first
 * @origins: gets their lines
 * @tally: gets all other lines
 * @options: the user's
 * @is_except: it was given to --except
 * @lines: its text. A dialect reads on where a statement spans lines.
 * @line: where the statement at hand starts
 * @bad_line: the last one that was bad
 * @comment: the line before, in the text, if that starts with #
 * @signs: of the whole file
 * @zone: for rpz.c
 * @table: for csv.c
 * @in_rules: for clash.c: a rule has been read
 * @in_payload: for clash.c: YAML's sequence has begun
 * @local_zone: for unbound.c: the last zone, if that blocks
 */
struct name_reader {
	struct list *list;
	size_t first_entry;
	struct origins *origins;
	struct tally *tally;
	const struct list_options *options;
	bool is_except;
	struct lines lines;
	unsigned int line, bad_line;
	const char *comment;
	struct signs signs;
	struct zone zone;
	struct table table;
	bool in_rules, in_payload;
	char local_zone[NAME_ROOM];
};

/* What a line means. Each returns true, for NAME_read() to pass on. */
bool reader_add(struct name_reader *reader, const char *name, u8 flags, enum rank rank);
bool reader_add_spelled(struct name_reader *reader, const char *text, u8 flags,
			struct origin origin);
bool reader_add_plain(struct name_reader *reader, const char *text);
bool reader_skip(struct name_reader *reader, enum skip_cause cause, u8 flags);
bool reader_bad(struct name_reader *reader, const char *error);
bool reader_refuse(struct name_reader *reader, const char *error);

bool adblock_read(struct name_reader *reader, char *line);
bool adblock_read_rest(struct name_reader *reader, char *line);
bool adblock_hides_elements(const struct name_reader *reader, const char *line);
void adblock_survey(struct signs *signs, const char *line);
bool is_adblock_header(const char *line);

bool bind_read(struct name_reader *reader, char *line);
bool skip_c_comment(struct name_reader *reader, const char *line);
bool is_bind_line(char *line);

bool clash_read(struct name_reader *reader, char *line);
bool clash_read_domain(struct name_reader *reader, const char *text);
void clash_survey(struct signs *signs, const char *line);
bool is_clash_line(char *line);

bool csv_read(struct name_reader *reader, char *line);
bool csv_read_on(struct name_reader *reader, char *line);
bool csv_read_no_comment(struct name_reader *reader, char *line);

bool dnsmasq_read(struct name_reader *reader, char *line);
void dnsmasq_survey(struct signs *signs, const char *line);
bool is_dnsmasq_line(char *line);

const char *foreign_format(char *line);

bool hosts_read(struct name_reader *reader, char *line);
bool is_hosts_line(char *line);
bool is_local_name(const char *name);

void plain_read(struct name_reader *reader, char *line);

bool rpz_read(struct name_reader *reader, char *line);
bool rpz_read_on(struct name_reader *reader, char *line);
bool is_rpz_line(char *line);

bool unbound_read(struct name_reader *reader, char *line);
bool is_unbound_line(char *line);

bool v2fly_read(struct name_reader *reader, char *line);
void v2fly_survey(struct signs *signs, const char *line);

static inline bool is_comment(const char *line)
{
	return strchr(COMMENT_MARKS, *line) || is_adblock_header(line);
}

#endif /* LIB_DIALECT_H */
