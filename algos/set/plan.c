// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing each pattern's key, and with the keys the set's filters. Every choice
 * gives the same answers; they differ only in speed.
 *
 * Thousands of keys fill the shuffle filter's buckets with every letter. Host names
 * still have something rare in common: a dot, or in DNS a label's length. So a key
 * ends two bytes after one of those wherever it can, and such keys share buckets.
 * If it can, it ends in two letters, which numbers and addresses do not have.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/bulk.h"
#include "buckets.h"
#include "set.h"

/* More buckets hardly help names. The others stay free for patterns with no label. */
#define LABEL_BUCKETS	4

/* A key that is not at a label has this many bytes if it can: a shorter one is often a word. */
#define GOOD_WIDTH	6

/* More than this many patterns to try for one key cost more than any window can save. */
#define MANY_SHARERS	16

/* From here on nearly every step of the vector filter would go to shift-or as well. */
#define MAX_RATE	(SM_RATE_ALL / 8)

/* Up to here, what passes the common bits costs less than the nibbles would, or shift-or. */
#define MAX_COMMON_RATE		(SM_RATE_ALL / 256)
#define MAX_SCALAR_COMMON_RATE	(SM_RATE_ALL / 32)

#define MAX_CHOICES	32
#define MAX_SHARER_BITS	23

/**
 * struct planner - the choice of keys
 * @keys: the widths and the hash
 * @builder: for memory and pauses
 * @sharers: for the hash of each key that might be chosen, how many patterns have it
 * @sharer_bits: the bits of that hash
 * @rarity: about how many bits of surprise each folded byte is in traffic
 * @buckets: the shuffle filter so far
 */
struct planner {
	const struct sm_keys *keys;
	struct sm_builder *builder;
	u8 *sharers;
	unsigned int sharer_bits;
	u8 rarity[256];
	struct sm_buckets buckets;
};

/* The places where one pattern's key may end. */
struct choices {
	const u8 *bytes;
	unsigned int count;
	bool at_labels;
	u8 ends[MAX_CHOICES];
};

/* What speaks against a key, the gravest first. */
struct drawbacks {
	unsigned int crowding;
	u64 added_rate;
	int commonness;
};

static bool starts_label(u8 byte)
{
	return byte == '.' || (byte && byte < ' ');
}

/* The bits that letters of both cases have in common. */
static bool is_letter(u8 byte)
{
	return (byte & 0xc0) == 0x40;
}

static void list_labels(struct choices *c, unsigned int len, bool of_letters)
{
	unsigned int end;

	for (end = SM_WINDOW_LEN; end <= len && c->count < MAX_CHOICES; end++) {
		const u8 *label = c->bytes + end - SM_COMMON_LEN;

		if (starts_label(label[0]) &&
		    (!of_letters || (is_letter(label[1]) && is_letter(label[2]))))
			c->ends[c->count++] = end;
	}
}

static void list_choices(const struct sm_list *list, u32 rank, struct choices *c)
{
	unsigned int len = sm_list_len(list, rank), end;

	c->bytes = sm_list_bytes(list, rank);
	c->count = 0;
	list_labels(c, len, true);
	if (!c->count)
		list_labels(c, len, false);
	c->at_labels = c->count;
	if (c->at_labels)
		return;
	for (end = min_t(unsigned int, len, GOOD_WIDTH); end <= len; end += 1 + len / MAX_CHOICES)
		c->ends[c->count++] = end;
}

static u8 *sharers_of(const struct planner *p, const u8 *bytes, unsigned int end)
{
	return &p->sharers[sm_keys_hash_pattern(p->keys, bytes, end) >> (64 - p->sharer_bits)];
}

static void count_sharers(struct planner *p, const struct choices *c)
{
	unsigned int i;

	for (i = 0; i < c->count; i++) {
		u8 *sharers = sharers_of(p, c->bytes, c->ends[i]);

		*sharers += *sharers < U8_MAX;
	}
}

static struct drawbacks weigh(struct planner *p, const struct choices *c, unsigned int end)
{
	unsigned int sharers = *sharers_of(p, c->bytes, end), pos, bucket;
	struct drawbacks d = { .crowding = fls(sharers / MANY_SHARERS) };

	if (!c->at_labels)
		d.added_rate = sm_buckets_cheapest(&p->buckets, c->bytes, end, SM_BUCKETS, &bucket);

	/* What many patterns have, such as "tics.co", is common in traffic too. */
	d.commonness = 3 * fls(sharers);
	for (pos = end - sm_key_width(p->keys, end); pos < end; pos++)
		d.commonness -= p->rarity[c->bytes[pos]];
	return d;
}

static bool is_better(const struct drawbacks *a, const struct drawbacks *b)
{
	if (a->crowding != b->crowding)
		return a->crowding < b->crowding;
	if (a->added_rate != b->added_rate)
		return a->added_rate < b->added_rate;
	return a->commonness < b->commonness;
}

static unsigned int choose_key(struct planner *p, const struct choices *c)
{
	struct drawbacks least = { .crowding = UINT_MAX };
	unsigned int end = 0, i, bucket;

	for (i = 0; i < c->count; i++) {
		struct drawbacks d = weigh(p, c, c->ends[i]);

		if (is_better(&d, &least)) {
			least = d;
			end = c->ends[i];
		}
	}
	sm_buckets_cheapest(&p->buckets, c->bytes, end, c->at_labels ? LABEL_BUCKETS : SM_BUCKETS,
			    &bucket);
	sm_buckets_add(&p->buckets, c->bytes, end, bucket);
	return end;
}

/*
 * The rates take bytes to come independently, but letters and digits come in runs. The vector
 * filter then has shift-or behind it. The scalar one has not, and so is only for labels.
 */
static void choose_filters(struct planner *p, struct sm_set *set, bool all_at_labels)
{
	u64 by_nibbles = sm_buckets_finish(&p->buckets, &set->shuffle);
	u64 by_common = sm_buckets_common(&p->buckets, set->shuffle.common);

	set->shuffles = by_nibbles <= MAX_RATE;
	set->shuffle.by_common_bits = by_common <= MAX_COMMON_RATE;
	set->ends_alike = all_at_labels && by_common <= MAX_SCALAR_COMMON_RATE;
}

static int choose_keys(struct planner *p, struct sm_set *set, u8 *key_ends)
{
	const struct sm_list *list = &set->list;
	bool all_at_labels = list->count;
	struct choices c;
	u32 rank;

	for (rank = 0; rank < list->count; rank++) {
		list_choices(list, rank, &c);
		count_sharers(p, &c);
		if (sm_builder_killed(p->builder, sm_list_len(list, rank)))
			return -EINTR;
	}
	for (rank = 0; rank < list->count; rank++) {
		list_choices(list, rank, &c);
		key_ends[rank] = choose_key(p, &c);
		all_at_labels &= c.at_labels;
		if (sm_builder_killed(p->builder, sm_list_len(list, rank)))
			return -EINTR;
	}
	choose_filters(p, set, all_at_labels);
	return 0;
}

static void set_rarity(struct planner *p, const u8 *fold)
{
	unsigned int byte;

	memset(p->rarity, U8_MAX, sizeof(p->rarity));
	for (byte = 0; byte < 256; byte++)
		p->rarity[fold[byte]] = min_t(u8, p->rarity[fold[byte]],
					      fls(SM_ALL_BYTES / 8 / p->buckets.share[byte]));
}

/* Fills @key_ends, the set's shuffle filter, and the flags that say which filters suit it. */
int sm_set_plan(struct sm_set *set, u8 *key_ends, struct sm_builder *builder)
{
	struct planner *p = sm_builder_borrow(builder, 1, sizeof(*p));
	int err = -ENOMEM;

	if (!p)
		return err;
	p->keys = &set->keys;
	p->builder = builder;
	p->sharer_bits = min(fls(set->list.count * MAX_CHOICES | 1), MAX_SHARER_BITS);
	p->sharers = sm_builder_borrow(builder, BIT(p->sharer_bits), 1);
	sm_buckets_init(&p->buckets, set->list.fold);
	set_rarity(p, set->list.fold);
	if (p->sharers)
		err = choose_keys(p, set, key_ends);
	kvfree(p->sharers);
	kvfree(p);
	return err;
}
