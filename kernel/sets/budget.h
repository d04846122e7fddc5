/* SPDX-License-Identifier: GPL-2.0 */
/* Who pays for the memory of sets: the caller's memory cgroup, and the network namespace. */
#ifndef _STRMATCH_SETS_BUDGET_H
#define _STRMATCH_SETS_BUDGET_H

#include <linux/gfp.h>
#include <linux/types.h>

/*
 * For every allocation. Where the machine or the cgroup has no room, it fails and does not call
 * the OOM killer. Only the page tables that vmalloc() adds take no notice of the mask.
 */
#define SM_SETS_GFP_FLAGS	(__GFP_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)
#define SM_SETS_GFP		(GFP_KERNEL | SM_SETS_GFP_FLAGS)

#define SM_NO_MEMORY	"out of memory, in the caller's cgroup or on the machine"
#define SM_OVER_BUDGET	"the sets of this network namespace would pass strmatch.set_memory_mib"

/*
 * The bytes that the sets and changes of one namespace hold. A budget lasts until its namespace
 * has closed it and the last byte is refunded, so whatever has a charge may point to it.
 */
struct sm_budget;

struct sm_budget *sm_budget_open(void);
void sm_budget_close(struct sm_budget *budget);

/* Returns 0, or -EDQUOT if that would pass the limit. */
int sm_budget_charge(struct sm_budget *budget, size_t bytes);
void sm_budget_refund(struct sm_budget *budget, size_t bytes);

/* Charges and gives zeroed memory, or ERR_PTR(): -EDQUOT or -ENOMEM. Freeing takes NULL too. */
void *sm_budget_alloc(struct sm_budget *budget, size_t size);
void sm_budget_free(struct sm_budget *budget, void *memory, size_t size);

#endif /* _STRMATCH_SETS_BUDGET_H */
