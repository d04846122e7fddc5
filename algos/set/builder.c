// SPDX-License-Identifier: GPL-2.0
/* How the parts of a set take memory and time while they are built. */
#include <linux/minmax.h>
#include <linux/sched/signal.h>

#include "algos/bulk.h"
#include "builder.h"

void *sm_builder_borrow(struct sm_builder *builder, size_t count, size_t size)
{
	gfp_t gfp = builder->gfp | __GFP_ZERO | __GFP_NOWARN;

	/* A list that is too long for the machine is refused; no process dies for it. */
	if (gfpflags_allow_blocking(gfp) && !(gfp & __GFP_NORETRY))
		gfp |= __GFP_RETRY_MAYFAIL;
	return sm_alloc_large(array_size(max_t(size_t, count, 1), size), gfp);
}

void *sm_builder_keep(struct sm_builder *builder, size_t count, size_t size)
{
	builder->kept += count * size;
	return sm_builder_borrow(builder, count, size);
}

bool sm_builder_yield(struct sm_builder *builder)
{
	builder->work = 0;
	if (!gfpflags_allow_blocking(builder->gfp))
		return false;
	cond_resched();
	return builder->killable && fatal_signal_pending(current);
}
