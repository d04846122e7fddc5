/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Most blocks are a packet's last, but only asking for the next one tells, and
 * then the block is unmapped. It is cheaper to save its end than to look at it.
 */
#ifndef _STRMATCH_SAVED_END_H
#define _STRMATCH_SAVED_END_H

#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/matcher.h"

/* Pieces of a constant size are copied inline, which beats memcpy() at these lengths. */
#define SM_PIECE	32
#define SM_SAVED_MAX	256

/* Not memcpy(), which is a call wherever the kernel is built with -fno-builtin. */
static __always_inline void sm_copy_piece(u8 *to, const u8 *from)
{
	struct piece { u8 bytes[SM_PIECE]; };

	*(struct piece *)to = *(const struct piece *)from;
}

/*
 * Copies the last @count of the @len bytes before @from, to end at @to. May copy more
 * of them, up to a whole number of pieces.
 */
static __always_inline void sm_save_end(u8 *to, const u8 *from, size_t count, size_t len)
{
	size_t done;

	sm_count_filtered(count);
	if (unlikely(len < SM_PIECE)) {
		memcpy(to - count, from - count, count);
		return;
	}
	for (done = SM_PIECE; done < count; done += SM_PIECE)
		sm_copy_piece(to - done, from - done);
	done = min(done, len);
	sm_copy_piece(to - done, from - done);
}

#endif /* _STRMATCH_SAVED_END_H */
