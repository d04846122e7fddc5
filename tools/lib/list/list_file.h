/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LIST_FILE_H
#define LIB_LIST_FILE_H

#include "list.h"
#include "tools/lib/memory.h"

/* Room for the largest set, written in hex. */
#define LIST_FILE_MAX	(1024 * MIB)

/* What becomes of a list of patterns that looks like a hosts or dnsmasq file. */
enum lookalike {
	LOOKALIKE_TAKE,		/* the user said --as pattern */
	LOOKALIKE_WARN,
	LOOKALIKE_REFUSE,
};

/*
 * These add the entries of a file ("-" is standard input), or of its text from
 * text_decode(), to @list. They print each warning and error with its file and
 * line, and return false if there was an error. Release the list in either case.
 */
bool list_read(struct list *list, const char *path, enum list_kind kind, enum lookalike lookalike);
bool list_parse(struct list *list, const char *file, const char *text, enum list_kind kind,
		enum lookalike lookalike);

#endif /* LIB_LIST_FILE_H */
