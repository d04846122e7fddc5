// SPDX-License-Identifier: GPL-2.0
/* A module that depends on each type and constant in the strmatch.h of release 0.1.0. */
#include <linux/module.h>

#include "strmatch.h"

static_assert(STRMATCH_OVERLAP == 0x100);
static_assert(STRMATCH_INDEX_MAX_LEN == 0x1000000);
static_assert(STRMATCH_INDEX_ABSENT_MAX == 24);

/* A function of another type cannot initialise its member. */
static const struct {
	struct strmatch_index *(*build)(const void *text, size_t len, gfp_t gfp);
	struct strmatch_index *(*build_skb)(const struct sk_buff *skb, unsigned int offset,
					    unsigned int len, gfp_t gfp);
	void (*free)(struct strmatch_index *index);
	int (*contains)(const struct strmatch_index *index, const void *pattern, size_t len);
	int (*first)(const struct strmatch_index *index, const void *pattern, size_t len);
	int (*count)(const struct strmatch_index *index, const void *pattern, size_t len);
	int (*for_each)(const struct strmatch_index *index, const void *pattern, size_t len,
			int (*visit)(unsigned int offset, void *arg), void *arg);
	int (*absent)(const struct strmatch_index *index, const void *alphabet,
		      size_t alphabet_len, void *buf, size_t size);
} calls __used = {
	.build = strmatch_index_build,
	.build_skb = strmatch_index_build_skb,
	.free = strmatch_index_free,
	.contains = strmatch_index_contains,
	.first = strmatch_index_first,
	.count = strmatch_index_count,
	.for_each = strmatch_index_for_each,
	.absent = strmatch_index_absent,
};

MODULE_DESCRIPTION("A caller of strmatch 0.1.0");
MODULE_LICENSE("GPL");
