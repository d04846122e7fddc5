/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The only way in which the parser reads. A read beyond the end takes nothing, gives zero or
 * an empty part, and breaks the cursor for good. So one test, at the end, covers every read.
 */
#ifndef _STRMATCH_HELLO_CURSOR_H
#define _STRMATCH_HELLO_CURSOR_H

#include <linux/types.h>

struct sm_cursor {
	const u8 *at;
	u32 left;
	bool broken;
};

/* The next @len bytes, as a cursor of their own. */
static inline struct sm_cursor sm_take(struct sm_cursor *from, u32 len)
{
	struct sm_cursor part;

	if (len > from->left) {
		from->broken = true;
		from->left = 0;
		len = 0;
	}
	part = (struct sm_cursor){ from->at, len, from->broken };
	from->at += len;
	from->left -= len;
	return part;
}

static inline u32 sm_take_u8(struct sm_cursor *from)
{
	struct sm_cursor byte = sm_take(from, 1);

	return byte.left ? *byte.at : 0;
}

static inline u32 sm_take_u16(struct sm_cursor *from)
{
	u32 high = sm_take_u8(from);

	return high << 8 | sm_take_u8(from);
}

/* TLS's vectors: a length in one or two bytes, and as many bytes. */
static inline struct sm_cursor sm_take_vector8(struct sm_cursor *from)
{
	return sm_take(from, sm_take_u8(from));
}

static inline struct sm_cursor sm_take_vector16(struct sm_cursor *from)
{
	return sm_take(from, sm_take_u16(from));
}

/* All was read, and no more. */
static inline bool sm_used_up(const struct sm_cursor *cursor)
{
	return !cursor->left && !cursor->broken;
}

#endif /* _STRMATCH_HELLO_CURSOR_H */
