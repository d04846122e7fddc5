/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SAVED_H
#define LIB_SAVED_H

#include "strmatch_uapi.h"
#include "tools/lib/list/list.h"
#include "watch.h"

/* The names of the sets that strmatch optimize makes start with this. */
#define GENERATED_SET_PREFIX	"sm-opt-"

/**
 * struct named_set - a set, as it is saved and loaded
 * @name: what rules call it
 * @counters: its entries count their matches
 * @list: its entries
 * @live: what the kernel tells of it; all zeros for a set from a file
 * @live.entries: their number, also where @list was not asked for
 * @live.patterns: the number of their patterns
 * @live.names: how many of the entries it holds as names, and not as their patterns
 * @live.exceptions: how many of those are exceptions
 * @live.rules: the rules that name it
 * @live.memory: its bytes in the kernel
 * @live.received: how many of @live.patterns have been listed so far
 * @live.hits: with counters, the searches that ended at each entry of @list
 * @live.hits_capacity: the room in @live.hits
 */
struct named_set {
	char name[STRMATCH_MAX_NAME_LEN + 1];
	bool counters;
	struct list list;
	struct {
		u64 entries, patterns, names, exceptions, rules, memory, received;
		u64 *hits;
		size_t hits_capacity;
	} live;
};

/* The sets of a saved file, and the watches that hold them. All zeros is none. */
struct saved_sets {
	struct named_set *sets;
	size_t count, capacity;
	struct watches watches;
};

/* Returns NULL, or why no set can have @name. */
const char *set_name_error(const char *name);

/* Adds an empty set, whose @name is sound and new. Earlier pointers to sets become stale. */
struct named_set *saved_add(struct saved_sets *saved, const char *name);
struct named_set *saved_find(const struct saved_sets *saved, const char *name);

/* Whether it has each set of @watch, as a file must. */
bool saved_has_sets_of(const struct saved_sets *saved, const struct watch *watch);
void saved_release(struct saved_sets *saved);

/*
 * These add the sets of a file ("-" is standard input), or of its text from
 * text_decode(). They return false after a message with file, line and cause.
 * Release @saved in either case.
 */
bool saved_read(struct saved_sets *saved, const char *path);
bool saved_parse(struct saved_sets *saved, const char *file, const char *text);

/* The oldest version of the format that can hold @saved, which saved_write() uses. */
unsigned int saved_version(const struct saved_sets *saved);

/* The bytes do not depend on the order of sets or entries. The caller checks ferror(). */
void saved_write(const struct saved_sets *saved, FILE *out);

#endif /* LIB_SAVED_H */
