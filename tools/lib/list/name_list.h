/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NAME_LIST_H
#define LIB_NAME_LIST_H

#include "list.h"

enum adblock_signs {
	ADBLOCK_NONE,
	ADBLOCK_SOME,		/* a line starts with || */
	ADBLOCK_DECLARED,	/* the file has Adblock's header */
};

/**
 * struct name_list - a place in a decoded list of names
 * @at: the next line
 * @kind: what the names become
 * @adblock: how sure it is that odd lines are Adblock filters, and no slips
 * @line: the number of the line that was read last, from 1
 * @error: what is wrong with that line, or NULL
 * @skipped: it is an Adblock filter, but no plain name
 */
struct name_list {
	const char *at;
	enum list_kind kind;
	enum adblock_signs adblock;
	unsigned int line;
	const char *error;
	bool skipped;
};

void name_list_start(struct name_list *place, const char *text, enum list_kind kind);
bool name_list_next(struct name_list *place, struct list *list);
const char *name_list_form(const char *text);

#endif /* LIB_NAME_LIST_H */
