/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LIST_H
#define LIB_LIST_H

#include "strmatch.h"

/* The most patterns that one entry stands for, and its longest text as typed. */
#define ENTRY_MAX_PATTERNS	4
#define ENTRY_MAX_TYPED		255

/* The values of --as. The kernel keeps their numbers for entries, so they never change. */
enum list_kind {
	KIND_PATTERN,
	KIND_DNS,
	KIND_TLS,
	KIND_HTTP,
	KIND_END
};

#define KIND_CHOICES "pattern, dns, tls or http"

/**
 * struct entry - a pattern or a name of a list
 * @text: as it was typed, where that is safe to print and reads back the same;
 *	otherwise in a form that is. A pattern has --hex-string syntax.
 * @hits: the searches that ended at it, if it comes from a set with counters
 * @first: the index of its first pattern in the list
 * @count: how many patterns it stands for
 * @kind: what @text is
 * @wildcard: it is a name that also means those under it
 */
struct entry {
	char *text;
	u64 hits;
	u32 first;
	u8 count;
	enum list_kind kind : 8;
	bool wildcard;
};

/**
 * struct list - entries and their patterns, in the order of their adding
 * @entries: repeats are kept
 * @count: their number
 * @patterns: the patterns of all entries, as strmatch_prepare_any() takes them
 * @pattern_count: their number
 * @bytes: their total length
 * @capacity: the room in @entries
 * @pattern_capacity: the room in @patterns
 * @full: an entry was refused, because a set could not hold it
 *
 * A list of zeros is empty.
 */
struct list {
	struct entry *entries;
	size_t count;
	struct strmatch_pattern *patterns;
	size_t pattern_count, bytes;
	size_t capacity, pattern_capacity;
	bool full;
};

const char *kind_name(enum list_kind kind);
bool kind_parse(enum list_kind *kind, const char *name);

/* These add one entry. They return NULL, or the reason why they did not. */
const char *list_add(struct list *list, enum list_kind kind, const char *text);
const char *list_add_bytes(struct list *list, const void *bytes, size_t len, const char *typed);

const char *list_add_known(struct list *list, enum list_kind kind, const char *text,
			   const struct strmatch_pattern *patterns, size_t count);
void list_release(struct list *list);

#endif /* LIB_LIST_H */
