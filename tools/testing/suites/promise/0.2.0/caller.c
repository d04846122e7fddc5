// SPDX-License-Identifier: GPL-2.0
/* A module that depends on what release 0.2.0 added to strmatch.h, and on its strmatch_uapi.h. */
#include <linux/module.h>

#include "strmatch.h"
#include "strmatch_uapi.h"

static_assert(STRMATCH_KILLABLE == 0x200);
static_assert(STRMATCH_SET_MAX_PATTERNS == 0x200000);
static_assert(STRMATCH_SET_MAX_BYTES == 0x4000000);
static_assert(STRMATCH_SET_MAX_PATTERN_LEN == 255);

#define HAS_MEMBER(tag, member, type, offset) \
	(__same_type(((struct tag *)0)->member, type) && offsetof(struct tag, member) == (offset))

static_assert(HAS_MEMBER(strmatch_pattern, bytes, const void *, 0));
static_assert(HAS_MEMBER(strmatch_pattern, len, unsigned int, sizeof(void *)));
static_assert(sizeof(struct strmatch_pattern) == 2 * sizeof(void *));
static_assert(HAS_MEMBER(strmatch_match, pattern, unsigned int, 0));
static_assert(HAS_MEMBER(strmatch_match, start, unsigned int, 4));
static_assert(HAS_MEMBER(strmatch_match, end, unsigned int, 8));
static_assert(sizeof(struct strmatch_match) == 12);

/* A function of another type cannot initialise its member. */
static const struct {
	struct ts_config *(*prepare)(const struct strmatch_pattern *patterns, unsigned int count,
				     gfp_t gfp, int flags);
	bool (*find)(struct ts_config *conf, const void *text, unsigned int len,
		     struct strmatch_match *match);
	bool (*find_skb)(struct ts_config *conf, struct sk_buff *skb, unsigned int from,
			 unsigned int to, struct strmatch_match *match);
} calls __used = {
	.prepare = strmatch_prepare_any,
	.find = strmatch_find_any,
	.find_skb = strmatch_find_any_skb,
};

static_assert(!__builtin_strcmp(STRMATCH_GENL_NAME, "strmatch"));
static_assert(STRMATCH_GENL_VERSION == 1);
static_assert(STRMATCH_MAX_NAME_LEN == 31);
static_assert(STRMATCH_MAX_PATTERN_LEN == 255);
static_assert(STRMATCH_MAX_ENTRY_PATTERNS == 16);
static_assert(STRMATCH_MAX_LABEL_LEN == 1024);
static_assert(STRMATCH_MAX_PATTERNS == 2097152);
static_assert(STRMATCH_MAX_PATTERN_MIB == 64);
static_assert(STRMATCH_MAX_LABEL_MIB == 256);
static_assert(STRMATCH_MAX_SETS == 65536);
static_assert(STRMATCH_MAX_CHANGES == 1024);

static_assert(sizeof(enum strmatch_cmd) == sizeof(int));
static_assert(STRMATCH_CMD_UNSPEC == 0);
static_assert(STRMATCH_CMD_LOAD == 1);
static_assert(STRMATCH_CMD_ADD == 2);
static_assert(STRMATCH_CMD_DEL == 3);
static_assert(STRMATCH_CMD_COMMIT == 4);
static_assert(STRMATCH_CMD_DESTROY == 5);
static_assert(STRMATCH_CMD_LIST == 6);
static_assert(STRMATCH_CMD_ENTRIES == 7);

static_assert(sizeof(enum strmatch_attr) == sizeof(int));
static_assert(STRMATCH_A_UNSPEC == 0);
static_assert(STRMATCH_A_PAD == 1);
static_assert(STRMATCH_A_NAME == 2);
static_assert(STRMATCH_A_PART == 3);
static_assert(STRMATCH_A_COUNTERS == 4);
static_assert(STRMATCH_A_ENTRY == 5);
static_assert(STRMATCH_A_WITH_ENTRIES == 6);
static_assert(STRMATCH_A_ENTRIES == 7);
static_assert(STRMATCH_A_PATTERNS == 8);
static_assert(STRMATCH_A_MEMORY == 9);
static_assert(STRMATCH_A_RULES == 10);
static_assert(STRMATCH_A_APPLIED == 11);
static_assert(STRMATCH_A_SKIPPED == 12);
static_assert(STRMATCH_A_FIRST_SKIPPED == 13);
static_assert(STRMATCH_A_MAX >= 13);

static_assert(sizeof(enum strmatch_entry_attr) == sizeof(int));
static_assert(STRMATCH_ENTRY_A_UNSPEC == 0);
static_assert(STRMATCH_ENTRY_A_PAD == 1);
static_assert(STRMATCH_ENTRY_A_PATTERN == 2);
static_assert(STRMATCH_ENTRY_A_KIND == 3);
static_assert(STRMATCH_ENTRY_A_LABEL == 4);
static_assert(STRMATCH_ENTRY_A_HITS == 5);
static_assert(STRMATCH_ENTRY_A_MAX >= 5);

MODULE_DESCRIPTION("A caller of strmatch 0.2.0");
MODULE_LICENSE("GPL");
