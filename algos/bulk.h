/* SPDX-License-Identifier: GPL-2.0 */
/* Taking much memory and much time, as far as the caller's gfp mask allows. */
#ifndef _SM_BULK_H
#define _SM_BULK_H

#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "compat.h"

/*
 * kvmalloc() rounds up to a power of two, or to a huge page, which can double
 * the memory taken.  That is harmless only at either end of the scale; between
 * them, take single pages.  A mask that cannot sleep gets slab memory, which may
 * be freed in any context: since 7.2 kvmalloc() does not see to that.  Free
 * with kvfree().
 */
static inline void *sm_alloc_large(size_t size, gfp_t gfp)
{
	if (!gfpflags_allow_blocking(gfp))
		return kmalloc(size, gfp | __GFP_NOWARN);
	if (size > 4 * SZ_4K && size < SZ_32M && vmalloc_takes(gfp))
		return __vmalloc(size, gfp);
	return kvmalloc(size, gfp);
}

/* Steps between offers to yield: under a millisecond, even if each one misses the cache. */
#define SM_PACE_STEPS	2048

struct sm_pace {
	unsigned int steps;
	bool may_sleep;
};

static inline struct sm_pace sm_pace_start(gfp_t gfp)
{
	return (struct sm_pace){ .may_sleep = gfpflags_allow_blocking(gfp) };
}

static inline void sm_pace_step(struct sm_pace *pace)
{
	if (++pace->steps % SM_PACE_STEPS == 0 && pace->may_sleep)
		cond_resched();
}

#endif /* _SM_BULK_H */
