/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_TALLY_H
#define LIB_TALLY_H

/* A file of the wrong kind has something wrong with every line. */
#define MESSAGES_MAX	50

/* Why a line that is sound in its own program has no place in a set. */
enum skip_cause {
	SKIP_ADDRESS,
	SKIP_REGEX,
	SKIP_KEYWORD,
	SKIP_FIRST_LABEL,
	SKIP_WILDCARD,
	SKIP_INCLUDE,
	SKIP_URL,
	SKIP_OPTIONS,
	SKIP_PAGE_ELEMENT,
	SKIP_OTHER_RULE,
	SKIP_NO_NAME,
	SKIP_END
};

/**
 * struct line_count - some lines of a file
 * @count: their number
 * @first: the first of them, from 1
 */
struct line_count {
	unsigned int count, first;
};

/**
 * struct tally - what became of the lines of one file
 * @file: its name, for messages
 * @skip_bad: a few bad lines are no error
 * @refused: it is refused, and has no need to be read further
 * @lines: those that are neither blank nor comments
 * @warnings: how many there were
 * @bad: the bad lines
 * @first_error: what is wrong with the first of those
 * @skipped: the lines for each cause; those that are exceptions are in the second half
 */
struct tally {
	const char *file;
	bool skip_bad, refused;
	unsigned int lines, warnings;
	struct line_count bad;
	const char *first_error;
	struct line_count skipped[2][SKIP_END];
};

void tally_warn(struct tally *tally, unsigned int line, const char *warning);
void tally_skip(struct tally *tally, unsigned int line, enum skip_cause cause, bool is_exception);
void tally_bad(struct tally *tally, unsigned int line, const char *error);
void tally_refuse(struct tally *tally, unsigned int line, const char *error);
bool tally_close(const struct tally *tally);

#endif /* LIB_TALLY_H */
