// SPDX-License-Identifier: GPL-2.0
/* Lines and words, as all dialects have them. */
#include <ctype.h>

#include "lines.h"
#include "tools/lib/list/name.h"
#include "tools/lib/text/text.h"

/* Returns the next line, which lasts until the next call, or NULL at the end of the text. */
char *lines_next(struct lines *lines)
{
	size_t len = strchrnul(lines->at, '\n') - lines->at;
	char *space;

	if (!*lines->at)
		return NULL;
	lines->start = lines->at;
	lines->at += len + (lines->at[len] == '\n');
	lines->number++;
	lines->copy = make_room(lines->copy, &lines->capacity, len + 1, 1);
	*(char *)mempcpy(lines->copy, lines->start, len) = '\0';
	for (space = lines->copy; (space = strchr(space, NO_BREAK_SPACE[0])); space++)
		if (space[1] == NO_BREAK_SPACE[1])
			memset(space, ' ', strlen(NO_BREAK_SPACE));
	return trim(lines->copy);
}

void lines_release(struct lines *lines)
{
	free(lines->copy);
}

/* How many of the first bytes of @text can be part of a name, in ASCII or Unicode. */
size_t name_span(const char *text)
{
	const u8 *at = (const u8 *)text;

	while (isalnum(*at) || *at == '.' || *at == '-' || *at == '_' || *at & 0x80)
		at++;
	return (const char *)at - text;
}

/* A comment at the end of a line follows a blank. */
size_t len_before_comment(const char *line)
{
	const char *end, *next = line;

	do {
		end = next + strcspn(next, BLANKS);
		next = skip_blanks(end);
	} while (!strchr(COMMENT_MARKS, *next));
	return end - line;
}

/* The same, but a "#" needs no blank before it. */
size_t len_before_any_comment(const char *line)
{
	return min(len_before_comment(line), strcspn(line, "#"));
}

char *trim(char *text)
{
	size_t len = strlen(text);

	while (len && is_blank(text[len - 1]))
		text[--len] = '\0';
	return skip_blanks(text);
}

/* Cuts a word off *@at, and returns it; or NULL if there is none. */
char *next_word(char **at)
{
	char *word = skip_blanks(*at), *end = word + strcspn(word, BLANKS);

	*at = end + !!*end;
	*end = '\0';
	return *word ? word : NULL;
}

/* The same, but the word may be in quotes. Returns NULL if they do not close. */
char *next_quoted_word(char **at)
{
	char *word = skip_blanks(*at), *end;

	if (*word != '"' && *word != '\'')
		return next_word(at);
	end = strchr(word + 1, *word);
	if (!end)
		return NULL;
	*at = end + 1;
	*end = '\0';
	return word + 1;
}

/* @list ends with NULL. */
bool is_any_case_of(const char *word, const char *const *list)
{
	for (; *list; list++)
		if (tolower((u8)*word) == tolower((u8)**list) && !strcasecmp(word, *list))
			return true;
	return false;
}

/* An address, also with a prefix's length or a port, or a range of addresses. */
bool is_address_form(const char *text)
{
	char head[sizeof("ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255")];
	size_t len;

	if (!isdigit((u8)*text) && !strchr(text, ':'))
		return false;
	if (is_address(text))
		return true;
	len = strcspn(text, strchr(text, '.') ? "/-:" : "/-");
	if (!text[len] || len >= sizeof(head))
		return false;
	*(char *)mempcpy(head, text, len) = '\0';
	if (!is_address(head))
		return false;
	if (text[len++] == '-')
		return is_address(text + len);
	return text[len] && !text[len + strspn(text + len, DIGITS)];
}
