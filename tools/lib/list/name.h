/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NAME_H
#define LIB_NAME_H

#include "list.h"
#include "tools/lib/pattern/pattern.h"

#define NAME_MAX_LEN	253

/**
 * struct name - a host name
 * @ascii: in lower case, with xn-- labels and no final dot
 * @wildcard: the names under it are meant too
 */
struct name {
	char ascii[NAME_MAX_LEN + 1];
	bool wildcard;
};

/* These return NULL, or what is wrong. */
const char *name_parse(struct name *name, const char *text);
const char *name_refusal(const struct name *name, enum list_kind kind);

unsigned int name_patterns(const struct name *name, enum list_kind kind,
			   struct pattern patterns[ENTRY_MAX_PATTERNS]);
const char *wildcard_caveat(enum list_kind kind);
bool is_address(const char *text);

#endif /* LIB_NAME_H */
