/* SPDX-License-Identifier: GPL-2.0 */
/* Testing a machine word's worth of text at once, in either byte order. */
#ifndef _STRMATCH_WORD_H
#define _STRMATCH_WORD_H

#include <linux/bitops.h>

#include "compat.h"
#include "matcher.h"

#define SM_WORD		((unsigned int)sizeof(unsigned long))

static __always_inline unsigned long sm_repeat(u8 byte)
{
	return ~0UL / 0xff * byte;
}

/* The first byte is the lowest of the word. */
static __always_inline unsigned long sm_get_word(const u8 *bytes)
{
	return SM_WORD == 8 ? get_unaligned_le64(bytes) : get_unaligned_le32(bytes);
}

static __always_inline unsigned long sm_load_word(const u8 *text)
{
	sm_count_filtered(SM_WORD);
	return sm_get_word(text);
}

/* A word with a zero byte wherever the text passes the probe. */
static __always_inline unsigned long sm_probe_word(struct sm_probe probe, const u8 *text)
{
	return (sm_load_word(text) & probe.mask) ^ probe.value;
}

/*
 * Sets the top bit of each zero byte. A borrow may also mark a byte above a
 * zero one, so only the lowest mark is certain.
 */
static __always_inline unsigned long sm_zero_bytes(unsigned long word)
{
	return (word - sm_repeat(0x01)) & ~word & sm_repeat(0x80);
}

/* The same with every mark certain, for two operations more. */
static __always_inline unsigned long sm_only_zero_bytes(unsigned long word)
{
	return ~(((word & sm_repeat(0x7f)) + sm_repeat(0x7f)) | word) & sm_repeat(0x80);
}

static __always_inline unsigned int sm_first_mark(unsigned long marks)
{
	return __ffs(marks) / 8;
}

#endif /* _STRMATCH_WORD_H */
