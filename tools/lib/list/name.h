/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The spellings of a name, and what each covers:
 *
 *	example.com					the name; for dns those under it too
 *	*.example.com  .example.com  ||example.com^	the name and those under it
 *	|example.com^					the name alone
 *	.example.com^  *.example.com^			only those under it
 *
 * With @@ in front, each is an exception.
 */
#ifndef LIB_NAME_H
#define LIB_NAME_H

#include "list.h"

#define NAME_MAX_LEN	STRMATCH_MAX_HOST_LEN
/* The most that name_spell() puts around a name. */
#define NAME_MARKS_MAX	4

/**
 * struct name - a host name, as it was read
 * @ascii: in lower case, with xn-- labels and no final dot
 * @flags: of &enum strmatch_host_flags. A bare name has neither SELF nor BELOW.
 * @start: where the name starts in the text, behind its marks
 * @len: its length there
 */
struct name {
	char ascii[NAME_MAX_LEN + 1];
	u8 flags;
	size_t start, len;
};

/* These return NULL, or what is wrong. */
const char *name_parse(struct name *name, const char *text);
const char *name_refusal(const char *ascii, enum list_kind kind, u8 flags);

/* Its flags as an entry of @kind. */
u8 name_flags(const struct name *name, enum list_kind kind);

/* Writes the @len bytes of @bare with the marks that give them @flags, and a NUL. */
void name_spell(char *out, enum list_kind kind, u8 flags, const char *bare, size_t len);

bool is_address(const char *text);

#endif /* LIB_NAME_H */
