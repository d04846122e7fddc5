// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The table of names
 *
 * A name is looked up whole, and then by each parent, until an entry covers it. With
 * the entries "example.com and below" and "except login.example.com":
 *
 *	a.login.example.com	no such entry
 *	  login.example.com	is there, but covers only itself
 *	        example.com	covers it: a match
 *
 * Nearly every step finds nothing, and reads one bucket's filter to learn that. The
 * table takes 12 bytes a name, and points to the names where its caller keeps them.
 */
#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/random.h>
#include <linux/string.h>

#include "algos/bulk.h"
#include "algos/set/builder.h"
#include "hash.h"

/* At worst one key in thousands crowds a bucket: if each name comes with all six sets of flags. */
#define KEYS_TO_TRY	8

static_assert(BIT(SM_NAME_INDEX_BITS) >= STRMATCH_MAX_PATTERNS);

static unsigned int hashed_len(const struct sm_name *name)
{
	return name->len + (name->field == STRMATCH_FIELD_DNS);
}

static u64 hash_of(const struct sm_names *names, const struct sm_name *name)
{
	struct sm_digest digest __uninitialized;
	u8 labels[SM_FIELD_MAX] __uninitialized;
	unsigned int len = hashed_len(name);
	const u8 *text = name->text;

	if (name->field == STRMATCH_FIELD_DNS) {
		sm_name_to_labels(name, labels);
		text = labels;
	}
	sm_digest_init(&digest, names, text + len, len, false);
	return sm_digest_hash(&digest, names, name->field, len);
}

static u32 index_by_hash(const struct sm_names *names, const struct sm_name *name, u64 hash)
{
	const struct sm_name_bucket *bucket = sm_hash_bucket(names, hash);
	const struct sm_name_item *item = names->items + bucket->first;
	unsigned int left;

	for (left = bucket->count; left; left--, item++)
		if (item->tag == sm_hash_tag(hash) && sm_item_name(names, item)->len == name->len &&
		    !memcmp(sm_item_name(names, item), name, sm_name_size(name)))
			return item->index;
	return SM_NONE;
}

u32 sm_names_index(const struct sm_names *names, const struct sm_name *name)
{
	return index_by_hash(names, name, hash_of(names, name));
}
SM_EXPORT_FOR_TESTS(sm_names_index);

/* Gives each bucket room for its names, repeats included. Its filter counts them meanwhile. */
static int lay_out(struct sm_names *names, const u32 *offsets, u32 count, u64 *hashes,
		   struct sm_builder *builder)
{
	u32 i, first = 0;

	for (i = 0; i < count; i++) {
		const struct sm_name *name = (const void *)(names->records + offsets[i]);

		if (sm_builder_killed(builder, name->len))
			return -EINTR;
		hashes[i] = hash_of(names, name);
		names->longest = max_t(unsigned int, names->longest, hashed_len(name));
		names->shortest = min_t(unsigned int, names->shortest, hashed_len(name));
		if (!(name->flags & STRMATCH_HOST_EXCEPT))
			names->fields |= BIT(name->field);
	}
	/* In a loop of their own, the misses of the cache overlap. */
	for (i = 0; i < count; i++) {
		if (sm_builder_killed(builder, 1))
			return -EINTR;
		sm_hash_bucket(names, hashes[i])->filter++;
	}
	for (i = 0; i < names->bucket_count; i++) {
		u32 room = names->buckets[i].filter;

		names->buckets[i] = (struct sm_name_bucket){ .first = first };
		first += room;
	}
	return 0;
}

/* Returns -E2BIG if the key crowds a bucket. */
static int fill(struct sm_names *names, const u32 *offsets, u32 count, const u64 *hashes,
		struct sm_builder *builder)
{
	u32 i;

	for (i = 0; i < count; i++) {
		struct sm_name_bucket *bucket = sm_hash_bucket(names, hashes[i]);
		u32 filter = sm_hash_filter(hashes[i]);

		if (sm_builder_killed(builder, 4))
			return -EINTR;
		if ((bucket->filter & filter) == filter &&
		    index_by_hash(names, (const void *)(names->records + offsets[i]),
				  hashes[i]) != SM_NONE)
			continue;
		if (bucket->count == SM_BUCKET_MAX)
			return -E2BIG;
		bucket->filter |= filter;
		names->items[bucket->first + bucket->count++] =
			(struct sm_name_item){ offsets[i], i, sm_hash_tag(hashes[i]) };
	}
	return 0;
}

static int find_key(struct sm_names *names, const u32 *offsets, u32 count,
		    struct sm_builder *builder)
{
	u64 *hashes = sm_builder_borrow(builder, count, sizeof(*hashes));
	int err = hashes ? -E2BIG : -ENOMEM, tries;

	for (tries = 0; err == -E2BIG && tries < KEYS_TO_TRY; tries++) {
		get_random_bytes(&names->key, sizeof(names->key));
		memset(names->buckets, 0, names->bucket_count * sizeof(*names->buckets));
		err = lay_out(names, offsets, count, hashes, builder) ?:
		      fill(names, offsets, count, hashes, builder);
	}
	kvfree(hashes);
	return err;
}

struct sm_names *sm_names_build(const void *records, const u32 *offsets, u32 count, bool killable,
				gfp_t gfp)
{
	struct sm_builder builder = { .gfp = gfp, .killable = killable };
	struct sm_names *names;
	int err = -ENOMEM;

	if (count > STRMATCH_MAX_PATTERNS)
		return ERR_PTR(-E2BIG);
	names = sm_builder_keep(&builder, 1, sizeof(*names));
	if (!names)
		return ERR_PTR(-ENOMEM);

	names->records = records;
	names->shortest = U8_MAX;
	names->bucket_count = count / 2 + 1;
	names->buckets = sm_builder_keep(&builder, names->bucket_count, sizeof(*names->buckets));
	names->items = sm_builder_keep(&builder, count, sizeof(*names->items));
	if (names->buckets && names->items)
		err = find_key(names, offsets, count, &builder);
	if (err) {
		sm_names_free(names);
		return ERR_PTR(err);
	}
	names->memory = builder.kept;
	return names;
}
SM_EXPORT_FOR_TESTS(sm_names_build);

void sm_names_free(struct sm_names *names)
{
	if (IS_ERR_OR_NULL(names))
		return;
	kvfree(names->buckets);
	kvfree(names->items);
	kvfree(names);
}
SM_EXPORT_FOR_TESTS(sm_names_free);
