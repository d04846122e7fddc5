/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PRIORITY_H
#define LIB_PRIORITY_H

#include "list.h"

/* How a line's own program weighs it against other lines. */
enum rank {
	RANK_PLAIN,		/* as a set does: the longest name, and of equals an exception */
	RANK_ALLOW,		/* @@ beats every block under it... */
	RANK_IMPORTANT,		/* ...but one with $important, which beats it from above too */
	RANK_ALLOW_ALL,		/* @@ with $important or in an --except file beats them all */
	RANK_BADFILTER,		/* is no entry, and cancels those with its spelling */
	RANK_DNSMASQ,		/* of a name's lines in dnsmasq, *.name wins, and then... */
	RANK_DNSMASQ_ANSWER,	/* ...one with an address, and then an exception */
	RANK_LOCAL_DATA,	/* unbound's, which answers within... */
	RANK_TRANSPARENT,	/* ...a transparent zone... */
	RANK_NO_LOCAL_DATA,	/* ...but not within an always_transparent one */
};

/**
 * struct origin - the line that an entry comes from
 * @line: its number
 * @rank: its weight
 * @spelling: the same for two Adblock filters of one name only if their texts are; else 0
 * @is_own: it is in an --except file
 * @is_told: a notice has named it
 */
struct origin {
	u32 line;
	enum rank rank : 8;
	u8 spelling;
	bool is_own, is_told;
};

/**
 * struct origin_file - a file of a load
 * @name: for messages
 * @first: the index of its first entry
 */
struct origin_file {
	const char *name;
	size_t first;
};

/**
 * struct origins - where the entries of a list come from
 * @each: by the entry's index; zeros for one that is from no file
 * @count: how many are known
 * @capacity: the room in @each
 * @files: in the order of their reading
 * @file_count: their number
 * @file_capacity: the room in @files
 *
 * All zeros is none.
 */
struct origins {
	struct origin *each;
	size_t count, capacity;
	struct origin_file *files;
	size_t file_count, file_capacity;
};

void origins_start_file(struct origins *origins, const struct list *list, const char *name);
void origins_add(struct origins *origins, struct origin origin);
void origins_release(struct origins *origins);
bool settle_priorities(struct list *list, struct origins *origins);

#endif /* LIB_PRIORITY_H */
