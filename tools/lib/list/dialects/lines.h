/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_DIALECTS_LINES_H
#define LIB_DIALECTS_LINES_H

#include <strings.h>

#define BLANKS		" \t\f\v"
#define DIGITS		"0123456789"
#define COMMENT_MARKS	"#!;"

/**
 * struct lines - a place in a decoded text
 * @at: the next line
 * @start: the line that was read last, as it is in the text
 * @number: its number, from 1
 * @copy: the same without the blanks at its ends, for the caller to cut up
 * @capacity: the room in @copy
 */
struct lines {
	const char *at, *start;
	unsigned int number;
	char *copy;
	size_t capacity;
};

char *lines_next(struct lines *lines);
void lines_release(struct lines *lines);

size_t name_span(const char *text);
size_t len_before_comment(const char *line);
size_t len_before_any_comment(const char *line);
char *trim(char *text);
char *next_word(char **at);
char *next_quoted_word(char **at);
bool is_any_case_of(const char *word, const char *const *list);
bool is_address_form(const char *text);

static inline bool is_blank(char byte)
{
	return byte == ' ' || byte == '\t' || byte == '\f' || byte == '\v';
}

static inline char *skip_blanks(const char *text)
{
	while (is_blank(*text))
		text++;
	return (char *)text;
}

/* Returns what follows @prefix in @text, or NULL. */
static inline char *after(const char *text, const char *prefix)
{
	while (*prefix)
		if (*text++ != *prefix++)
			return NULL;
	return (char *)text;
}

static inline void cut_comment(char *line)
{
	line[len_before_comment(line)] = '\0';
}

#endif /* LIB_DIALECTS_LINES_H */
