/* SPDX-License-Identifier: GPL-2.0 */
/* How the parts of a set take memory and time while they are built. */
#ifndef _STRMATCH_SET_BUILDER_H
#define _STRMATCH_SET_BUILDER_H

#include <linux/overflow.h>
#include <linux/types.h>

/**
 * struct sm_builder - one set in the making
 * @gfp: the mask for every allocation
 * @killable: whether a fatal signal ends the work
 * @work: bytes of patterns handled since the last offer to yield
 * @kept: bytes allocated for the set itself
 */
struct sm_builder {
	gfp_t gfp;
	bool killable;
	unsigned int work;
	size_t kept;
};

/* Under a millisecond, even if each byte misses the cache. */
#define SM_BUILDER_SLICE	4096

/* Both give zeroed memory, for kvfree(), or NULL. What is kept counts as the set's. */
void *sm_builder_borrow(struct sm_builder *builder, size_t count, size_t size);
void *sm_builder_keep(struct sm_builder *builder, size_t count, size_t size);

bool sm_builder_yield(struct sm_builder *builder);

/* Accounts for @work, and yields the CPU now and then. True means: give up with -EINTR. */
static inline bool sm_builder_killed(struct sm_builder *builder, unsigned int work)
{
	builder->work += work;
	return builder->work >= SM_BUILDER_SLICE && sm_builder_yield(builder);
}

#endif /* _STRMATCH_SET_BUILDER_H */
