/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LIST_H
#define LIB_LIST_H

#include "algos/names/table.h"
#include "strmatch.h"

/* The longest text that is kept as it was typed. */
#define ENTRY_MAX_TYPED		255

/* The values of --as. The kernel keeps their numbers for entries, so they never change. */
enum list_kind {
	KIND_PATTERN,
	KIND_DNS = STRMATCH_FIELD_DNS,
	KIND_TLS = STRMATCH_FIELD_TLS,
	KIND_HTTP = STRMATCH_FIELD_HTTP,
	KIND_END
};

#define KIND_CHOICES "pattern, dns, tls or http"

/**
 * struct list - patterns and names, in the order of their adding
 * @entries: where each starts in @store. Repeats are kept.
 * @count: their number
 * @names: how many of them are names
 * @exceptions: and how many of those are exceptions
 * @bytes: the total length of the patterns
 * @store: for each a &struct sm_name, whose field is the kind, and then its text as a string.
 *	That is empty where the record's own bytes are the text. A pattern's record has any
 *	bytes. The store moves when an entry is added.
 * @stored: the bytes in @store
 * @capacity: the room in @entries
 * @store_capacity: the room in @store
 * @full: an entry was refused, because a set could not hold it
 *
 * A list of zeros is empty.
 */
struct list {
	u32 *entries;
	size_t count, names, exceptions, bytes;
	char *store;
	size_t stored, capacity, store_capacity;
	bool full;
};

/**
 * struct name_patterns - the patterns that stand for a name where only patterns are known
 * @count: their number; 0 if none can
 * @each: they point into @bytes
 * @bytes: from sm_name_as_patterns()
 */
struct name_patterns {
	unsigned int count;
	struct strmatch_pattern each[SM_NAME_PATTERNS];
	u8 bytes[SM_NAME_PATTERNS_SIZE];
};

const char *kind_name(enum list_kind kind);
bool kind_parse(enum list_kind *kind, const char *name);

static inline const struct sm_name *entry_record(const struct list *list, size_t index)
{
	return (const struct sm_name *)(list->store + list->entries[index]);
}

static inline enum list_kind entry_kind(const struct list *list, size_t index)
{
	return entry_record(list, index)->field;
}

/* NULL for a pattern. */
static inline const struct sm_name *entry_name(const struct list *list, size_t index)
{
	return entry_kind(list, index) == KIND_PATTERN ? NULL : entry_record(list, index);
}

static inline bool entry_is_exception(const struct list *list, size_t index)
{
	return entry_record(list, index)->flags & STRMATCH_HOST_EXCEPT;
}

/* For an entry of KIND_PATTERN. */
static inline struct strmatch_pattern entry_pattern(const struct list *list, size_t index)
{
	const struct sm_name *record = entry_record(list, index);

	return (struct strmatch_pattern){ record->text, record->len };
}

/*
 * The entry as it was typed, where that is safe to print and list_add() reads it back
 * the same; otherwise in a form that is.
 */
static inline const char *entry_text(const struct list *list, size_t index)
{
	const struct sm_name *record = entry_record(list, index);
	const char *bytes = (const char *)record->text;

	return bytes[record->len] ? bytes + record->len : bytes;
}

/*
 * These add one entry, whose text does not lie in @list. They return NULL, or the reason
 * why they did not.
 *
 * list_add() takes a pattern in --hex-string syntax, or a name in a spelling of name.h.
 * list_add_name() takes the name from such a spelling, but gives it @flags; if those
 * have neither SELF nor BELOW, it covers what the spelling says.
 */
const char *list_add(struct list *list, enum list_kind kind, const char *text);
const char *list_add_name(struct list *list, enum list_kind kind, const char *typed, u8 flags);
const char *list_add_bytes(struct list *list, const void *bytes, size_t len, const char *typed);

/* For what a set holds already, which another program may have put there. */
const char *list_add_held(struct list *list, enum list_kind kind, const char *typed, u8 flags);
const char *list_add_known(struct list *list, enum list_kind kind, const char *text,
			   const struct strmatch_pattern *patterns, size_t count);

/* @unwanted has a flag for each entry. The others keep their order. */
void list_remove(struct list *list, const bool *unwanted);
void list_release(struct list *list);

/*
 * The table of the list's names, for sm_names_free(), and the array of its patterns, for
 * free(). The indexes of each count only its own entries. Both point into the store.
 */
struct sm_names *list_build_names(const struct list *list);
struct strmatch_pattern *list_patterns(const struct list *list);

void name_as_patterns(const struct sm_name *name, struct name_patterns *patterns);

#endif /* LIB_LIST_H */
