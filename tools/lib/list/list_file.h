/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LIST_FILE_H
#define LIB_LIST_FILE_H

#include "list.h"
#include "tools/lib/memory.h"

/* Room for the largest set, written in hex. */
#define LIST_FILE_MAX	(1024 * MIB)

/* What becomes of a list of patterns that looks like a list of names. */
enum lookalike {
	LOOKALIKE_TAKE,		/* the user said --as pattern */
	LOOKALIKE_WARN,
	LOOKALIKE_REFUSE,
};

/**
 * struct list_options - how lists are read
 * @kind: --as
 * @lookalike: for KIND_PATTERN
 * @subdomains: --subdomains
 * @skip_bad: --skip-bad
 * @may_be_empty: a file with no entry gets a warning, and is no error
 * @except: the paths of --except and then NULL; or NULL
 */
struct list_options {
	enum list_kind kind;
	enum lookalike lookalike;
	bool subdomains, skip_bad, may_be_empty;
	const char *const *except;
};

/*
 * These add the entries of @count files ("-" is standard input) and the exceptions of
 * @options to @list, and settle which of them win. They print each warning and error with
 * its file and line, and return false if there was an error. Release the list in either case.
 *
 * list_parse() takes the texts of one list and of its exceptions, from text_decode().
 */
bool list_load(struct list *list, const char *const *paths, size_t count,
	       const struct list_options *options);
bool list_parse(struct list *list, const char *text, const char *except_text,
		const struct list_options *options);

#endif /* LIB_LIST_FILE_H */
