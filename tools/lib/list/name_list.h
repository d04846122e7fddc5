/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NAME_LIST_H
#define LIB_NAME_LIST_H

#include "list_file.h"
#include "priority.h"
#include "tally.h"

void name_list_read(struct list *list, struct origins *origins, struct tally *tally,
		    const struct list_options *options, const char *text, bool is_except);
const char *name_list_form(const char *text);

#endif /* LIB_NAME_LIST_H */
