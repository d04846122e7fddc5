/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's case mapping, which is Latin-1 and takes no notice of the locale. */
#ifndef _SHIM_CTYPE_H
#define _SHIM_CTYPE_H

#define SHIM_UPPER	1
#define SHIM_LOWER	2

/* A table, as in the kernel, so that its bm and kmp run here at their own speed. */
extern const u8 shim_ctype[256];

static inline u8 shim_toupper(u8 c)
{
	return shim_ctype[c] & SHIM_LOWER ? c - 0x20 : c;
}

static inline u8 shim_tolower(u8 c)
{
	return shim_ctype[c] & SHIM_UPPER ? c + 0x20 : c;
}

#undef toupper
#undef tolower
#define toupper(c)	shim_toupper(c)
#define tolower(c)	shim_tolower(c)

#endif /* _SHIM_CTYPE_H */
