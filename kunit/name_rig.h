/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites for names share. */
#ifndef _STRMATCH_NAME_RIG_H
#define _STRMATCH_NAME_RIG_H

#include <linux/string.h>

#include "name_oracle.h"
#include "set_rig.h"

#define DNS	STRMATCH_FIELD_DNS
#define TLS	STRMATCH_FIELD_TLS
#define HTTP	STRMATCH_FIELD_HTTP
#define SELF	STRMATCH_HOST_SELF
#define BELOW	STRMATCH_HOST_BELOW
#define ALL	SM_HOST_ALL
#define EXCEPT	STRMATCH_HOST_EXCEPT

static inline void release_names(void *rig)
{
	name_rig_release(rig);
}

static inline struct name_rig *empty_names(struct kunit *test, unsigned int most)
{
	struct name_rig *rig = (void *)test_buffer(test, sizeof(*rig));

	rig->records = test_buffer(test, (most + 1) * NAME_ROOM);
	rig->offsets = (void *)test_buffer(test, most * sizeof(*rig->offsets));
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, release_names, rig), 0);
	return rig;
}

static inline void add_name(struct kunit *test, struct name_rig *rig, u8 field, u8 flags,
			    const char *text)
{
	KUNIT_ASSERT_TRUE_MSG(test, name_rig_add(rig, field, flags, text, strlen(text)), "%s", text);
}

static inline void build_names(struct kunit *test, struct name_rig *rig, int flags)
{
	rig->search.flags = flags;
	KUNIT_ASSERT_EQ(test, name_rig_build(rig), 0);
	cond_resched();
}

/* Writes a field as its protocol does, and gives its length: at most @len + 8. */
static inline unsigned int put_field(u8 *out, u8 field, const void *host, u8 len)
{
	unsigned int at, label = 0;

	if (field == TLS) {
		memset(out, 0, 2);
		out[2] = len;
		memcpy(out + 3, host, len);
		return len + 3;
	}
	if (field == HTTP) {
		memcpy(out, "\nHost: ", 7);
		memcpy(out + 7, host, len);
		out[len + 7] = '\r';
		return len + 8;
	}
	memcpy(out + 1, host, len);
	out[len + 1] = 0;
	for (at = len + 1; at--; label++) {
		if (!at || out[at] == '.') {
			out[at] = label;
			label = -1;
		}
	}
	return len + 2;
}

/* Holds the rig to the model, with blocks of two sizes in turn. Counts the matches. */
static inline unsigned int check_names(struct kunit *test, struct name_rig *rig, const void *text,
				       unsigned int len, unsigned int first, unsigned int later)
{
	const unsigned int blocks[] = { first, later };
	struct verdict v;

	rig->search.text = text;
	rig->search.text_len = len;
	rig->search.blocks = blocks;
	rig->search.block_count = ARRAY_SIZE(blocks);
	v = name_rig_judge(rig);
	rig->search.blocks = NULL;
	KUNIT_ASSERT_TRUE_MSG(test, !v.fault, "%s: %d for %d in %u bytes, blocks of %u and %u",
			      v.fault, v.got, v.expected, len, first, later);
	return v.matches;
}

#endif /* _STRMATCH_NAME_RIG_H */
