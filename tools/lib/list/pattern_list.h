/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PATTERN_LIST_H
#define LIB_PATTERN_LIST_H

#include "list.h"
#include "tools/lib/pattern/pattern.h"

/**
 * struct listed_pattern - an entry of a pattern file
 * @pattern: its bytes, unless there is an @error
 * @typed: its text, or nothing if that is too long to keep
 * @line: where it starts, from 1
 * @error: why it is no pattern, or NULL
 * @warning: why it may not be the pattern that was meant, or NULL
 */
struct listed_pattern {
	struct pattern pattern;
	char typed[ENTRY_MAX_TYPED + 1];
	unsigned int line;
	const char *error;
	const char *warning;
};

/* A place in a decoded text. */
struct pattern_list {
	const char *at;
	unsigned int line;
};

bool pattern_list_next(struct pattern_list *list, struct listed_pattern *entry);

#endif /* LIB_PATTERN_LIST_H */
