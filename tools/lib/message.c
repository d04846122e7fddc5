// SPDX-License-Identifier: GPL-2.0
/* Messages on standard error. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "memory.h"
#include "message.h"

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
