/* SPDX-License-Identifier: GPL-2.0 */
/* A listed host name. */
#ifndef _STRMATCH_NAMES_NAME_H
#define _STRMATCH_NAMES_NAME_H

#include <linux/types.h>

#include "strmatch_uapi.h"

#define SM_LABEL_MAX	63
#define SM_HOST_ALL	(STRMATCH_HOST_SELF | STRMATCH_HOST_BELOW)

/* A name and a final dot, or the same as DNS sends it, less its zero. */
#define SM_FIELD_MAX	(STRMATCH_MAX_HOST_LEN + 1)

/* The most that sm_name_as_patterns() writes. */
#define SM_NAME_PATTERNS	4
#define SM_NAME_PATTERNS_SIZE	(SM_NAME_PATTERNS * STRMATCH_MAX_PATTERN_LEN)

/**
 * struct sm_name - a record of any alignment
 * @field: an &enum strmatch_field
 * @flags: of &enum strmatch_host_flags
 * @len: the length of @text
 * @text: in lower case, with no final dot and no NUL
 */
struct sm_name {
	u8 field;
	u8 flags;
	u8 len;
	u8 text[];
} __packed;

static inline unsigned int sm_name_size(const struct sm_name *name)
{
	return sizeof(*name) + name->len;
}

/*
 * What a DNS name is, behind what reads as a label that ends in @byte. Other data can read so,
 * such as port 443 in an SRV record: 01 bb. Then the name may be a parent, or the whole.
 */
static inline u8 sm_scope_behind(u8 byte)
{
	return byte > ' ' && byte <= '~' ? STRMATCH_HOST_BELOW : SM_HOST_ALL;
}

/* All other calls take only names that have passed this. */
bool sm_name_is_sound(const struct sm_name *name);

/* Writes @name->len + 1 bytes: each label behind its length, and no zero. */
void sm_name_to_labels(const struct sm_name *name, u8 *out);

/*
 * The byte patterns that stand for a name where only patterns are known. There are none for
 * an exception, for some scopes, and for the longest names. The second call writes each as
 * a byte for its length and then its bytes, and returns the size of all.
 */
unsigned int sm_name_pattern_count(const struct sm_name *name);
unsigned int sm_name_as_patterns(const struct sm_name *name, u8 *out);

#endif /* _STRMATCH_NAMES_NAME_H */
