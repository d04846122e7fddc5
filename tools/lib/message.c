// SPDX-License-Identifier: GPL-2.0
/* Messages on standard error. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "memory.h"
#include "message.h"
#include "tools/lib/text/text.h"

static char **held;
static size_t held_count, held_capacity;

/* Puts @line in place of the last such line, on a terminal; NULL only removes that. */
void show_passing_line(const char *line)
{
	static bool shown;

	if (line || shown)
		fprintf(stderr, "\r\033[K%s", line ?: "");
	shown = line;
}

/* Allocates nothing, so it can tell of a lack of memory. */
void complain_verbatim(const char *line)
{
	show_passing_line(NULL);
	fflush(stdout);
	fprintf(stderr, "strmatch: %s\n", line);
}

/*
 * Prints one line to standard error, after the results so far. Its control
 * characters are escaped, so the arguments may hold any text of the user's.
 */
void complain(const char *format, ...)
{
	char *text, *line;
	va_list args;

	va_start(args, format);
	text = vformat_text(format, args);
	va_end(args);
	line = escape_controls(text);
	complain_verbatim(line);
	free(line);
	free(text);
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
