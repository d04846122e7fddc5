/* SPDX-License-Identifier: GPL-2.0 */
/* Every field that a list's names match, with every entry that covers it. */
#ifndef LIB_NAME_OCCURRENCES_H
#define LIB_NAME_OCCURRENCES_H

#include "tools/lib/list/list.h"

struct name_finder;

/* Gets an entry's index, the offset just after its match, and the length of that. */
typedef void (*name_visitor)(unsigned int entry, size_t end, size_t len, void *arg);

/* @list holds names of one kind, and outlasts the result. */
struct name_finder *name_finder_build(const struct list *list, bool icase);
void name_finder_free(struct name_finder *finder);

/* Begins a text. */
void name_finder_start(struct name_finder *finder);

/*
 * Goes on through the text's next bytes, which lie from @from to @to in @bytes. In front
 * of them lie the text's last name_finder_needs() bytes so far.
 */
void name_finder_scan(struct name_finder *finder, const u8 *bytes, size_t from, size_t to,
		      name_visitor visit, void *arg);
size_t name_finder_needs(const struct name_finder *finder);

#endif /* LIB_NAME_OCCURRENCES_H */
