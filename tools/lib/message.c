// SPDX-License-Identifier: GPL-2.0
/* Messages, memory and strings. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util.h"

static char **held;
static size_t held_count, held_capacity;

/* Prints a line to standard error, after the results so far. */
void complain(const char *format, ...)
{
	va_list args;

	fflush(stdout);
	fputs("strmatch: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
}

/* Holds a message back until the results that it interrupted are printed. */
void complain_later(const char *format, ...)
{
	va_list args;

	held = make_room(held, &held_capacity, held_count + 1, sizeof(*held));
	va_start(args, format);
	held[held_count++] = vformat_text(format, args);
	va_end(args);
}

void flush_complaints(void)
{
	size_t i;

	for (i = 0; i < held_count; i++) {
		complain("%s", held[i]);
		free(held[i]);
	}
	held_count = 0;
}

/* @list ends with NULL. */
bool is_one_of(const char *word, const char *const *list)
{
	for (; *list; list++)
		if (!strcmp(word, *list))
			return true;
	return false;
}

bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

void *must(void *allocation)
{
	if (!allocation) {
		complain("out of memory");
		exit(STATUS_ERROR);
	}
	return allocation;
}

/* Returns @array, moved if need be so that it holds @count elements. */
void *make_room(void *array, size_t *capacity, size_t count, size_t size)
{
	if (array && count <= *capacity)
		return array;
	*capacity = count + count / 2 + 1;
	return must(reallocarray(array, *capacity, size));
}

char *vformat_text(const char *format, va_list args)
{
	char *text;

	return must(vasprintf(&text, format, args) < 0 ? NULL : text);
}

char *format_text(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = vformat_text(format, args);
	va_end(args);
	return text;
}
