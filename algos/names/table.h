/* SPDX-License-Identifier: GPL-2.0 */
/* The table of listed names. table.c explains the method. */
#ifndef _STRMATCH_NAMES_TABLE_H
#define _STRMATCH_NAMES_TABLE_H

#include "algos/compat.h"
#include "algos/matcher.h"
#include "name.h"

#define SM_NAME_WORDS		DIV_ROUND_UP(SM_FIELD_MAX, 8)
#define SM_NAME_INDEX_BITS	21
#define SM_NAME_TAG_BITS	(32 - SM_NAME_INDEX_BITS)

/* A look-up reads no more items than this. A key that crowds a bucket is thrown away. */
#define SM_BUCKET_MAX		48

/**
 * struct sm_name_bucket - the names of some hashes
 * @filter: two bits for each, so that a miss seldom reads further
 * @first: the first of its items
 * @count: their number
 */
struct sm_name_bucket {
	u32 filter;
	u32 first : 24;
	u32 count : 8;
};

/**
 * struct sm_name_item - a name in its bucket
 * @offset: of its record
 * @index: its place in the list that the table was built from
 * @tag: more bits of its hash
 */
struct sm_name_item {
	u32 offset;
	u32 index : SM_NAME_INDEX_BITS;
	u32 tag : SM_NAME_TAG_BITS;
};

/**
 * struct sm_names - a table. A search only reads it.
 * @records: the caller's memory, in which the names lie
 * @buckets: one for two names
 * @items: by bucket, and within one in the list's order
 * @bucket_count: the number of buckets
 * @fields: a bit for each field that has a name which is no exception
 * @longest: no name is longer, in the form in which it is hashed
 * @shortest: nor shorter. In most lists that rules out each top-level domain.
 * @key: random factors
 * @key.len: for a name's length and field
 * @key.words: for each half of each word, from the name's end
 * @memory: the bytes that it holds, without @records
 */
struct sm_names {
	const u8 *records;
	struct sm_name_bucket *buckets;
	struct sm_name_item *items;
	u32 bucket_count;
	u8 fields;
	u8 longest;
	u8 shortest;
	struct {
		u64 len;
		u64 words[SM_NAME_WORDS][2];
	} key;
	size_t memory;
};

/**
 * struct sm_listed - the answer to a look-up
 * @index: that of the entry which decides, or %SM_NONE if none does or it is an exception
 * @len: the length of that entry's name as the text holds it, at the text's end
 */
struct sm_listed {
	u32 index;
	u32 len;
};

/*
 * The @count names lie at @offsets from @records, which must outlast the table. Of equal ones
 * the first stands for all. The context and the errors are those of strmatch_prepare_any().
 */
struct sm_names *sm_names_build(const void *records, const u32 *offsets, u32 count, bool killable,
				gfp_t gfp);
void sm_names_free(struct sm_names *names);

/* The index of the first name that equals @name, in its flags too, or SM_NONE. */
u32 sm_names_index(const struct sm_names *names, const struct sm_name *name);

/* Looks up the host name of a TLS or HTTP field. It may end in a dot, and hold any bytes. */
struct sm_listed sm_names_look_up(const struct sm_names *names, enum strmatch_field field,
				  const u8 *host, unsigned int len, bool icase);

/* The same for labels that end at @end. At most SM_FIELD_MAX of the @room bytes before are read. */
struct sm_listed sm_names_look_up_labels(const struct sm_names *names, const u8 *end,
					 unsigned int room, bool icase);

#endif /* _STRMATCH_NAMES_TABLE_H */
