/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's allocators over malloc(), with accounts and planned failures. */
#ifndef _SHIM_ALLOC_H
#define _SHIM_ALLOC_H

typedef unsigned int gfp_t;

#define __GFP_DIRECT_RECLAIM	0x01u
#define __GFP_HIGH		0x02u
#define __GFP_ZERO		0x04u
#define __GFP_NOWARN		0x08u
#define __GFP_NORETRY		0x10u
#define __GFP_RETRY_MAYFAIL	0x20u
#define GFP_KERNEL		__GFP_DIRECT_RECLAIM
#define GFP_ATOMIC		__GFP_HIGH
#define GFP_NOWAIT		__GFP_NOWARN

/**
 * struct shim_heap - the state of the allocators
 * @live: bytes asked for and not yet freed
 * @peak: the most that @live has been; the user may reset it
 * @fail_nth: where not 0, each allocation counts it down, and the one that
 *	reaches 0 fails, as with the kernel's current->fail_nth
 * @gfp_seen: every bit of every mask so far; the user may reset it
 */
struct shim_heap {
	size_t live;
	size_t peak;
	unsigned int fail_nth;
	gfp_t gfp_seen;
};

extern struct shim_heap shim_heap;

void *kmalloc(size_t size, gfp_t gfp);
void kfree(const void *p);

/* Aborts for a mask that cannot sleep: its caller could not free vmalloc memory. */
void *kvmalloc(size_t size, gfp_t gfp);

#define gfpflags_allow_blocking(gfp)	(!!((gfp) & __GFP_DIRECT_RECLAIM))
#define kzalloc(size, gfp)		kmalloc(size, (gfp) | __GFP_ZERO)
#define kmalloc_array(n, size, gfp)	kmalloc(size_mul(n, size), gfp)
#define kcalloc(n, size, gfp)		kzalloc(size_mul(n, size), gfp)
#define __vmalloc			kvmalloc
#define kvzalloc(size, gfp)		kvmalloc(size, (gfp) | __GFP_ZERO)
#define kvmalloc_array(n, size, gfp)	kvmalloc(size_mul(n, size), gfp)
#define kvcalloc(n, size, gfp)		kvzalloc(size_mul(n, size), gfp)
#define kvfree				kfree

#endif /* _SHIM_ALLOC_H */
