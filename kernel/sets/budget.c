// SPDX-License-Identifier: GPL-2.0
/* The limit on the bytes that the sets of one network namespace hold. */
#include <linux/atomic.h>
#include <linux/err.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "algos/bulk.h"
#include "kernel/sets/budget.h"

/* To replace a set that is at every limit, with counters and both matchers, takes under 3 GiB. */
#define DEFAULT_MIB	4096

/* An open budget is charged with its own size. */
struct sm_budget {
	atomic64_t used;
};

static unsigned int set_memory_mib;

static unsigned int limit_mib(void)
{
	unsigned long ram_mib = totalram_pages() / (SZ_1M / PAGE_SIZE);

	return READ_ONCE(set_memory_mib) ?: min_t(unsigned long, DEFAULT_MIB, ram_mib / 4 * 3);
}

static int get_limit(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%u\n", limit_mib());
}

static const struct kernel_param_ops limit_ops = {
	.set = param_set_uint,
	.get = get_limit,
};

module_param_cb(set_memory_mib, &limit_ops, &set_memory_mib, 0644);
MODULE_PARM_DESC(set_memory_mib,
		 "MiB for the sets of each network namespace (default, or 0: 3/4 of RAM, at most 4096)");

struct sm_budget *sm_budget_open(void)
{
	struct sm_budget *budget = kmalloc(sizeof(*budget), GFP_KERNEL);

	if (budget)
		atomic64_set(&budget->used, sizeof(*budget));
	return budget;
}

void sm_budget_close(struct sm_budget *budget)
{
	sm_budget_refund(budget, sizeof(*budget));
}

int sm_budget_charge(struct sm_budget *budget, size_t bytes)
{
	s64 limit = (s64)limit_mib() * SZ_1M, used = atomic64_read(&budget->used);

	do {
		if (used + bytes > limit)
			return -EDQUOT;
	} while (!atomic64_try_cmpxchg(&budget->used, &used, used + bytes));
	return 0;
}

void sm_budget_refund(struct sm_budget *budget, size_t bytes)
{
	if (atomic64_sub_and_test(bytes, &budget->used))
		kfree(budget);
}

void *sm_budget_alloc(struct sm_budget *budget, size_t size)
{
	int err = sm_budget_charge(budget, size);
	void *memory;

	if (err)
		return ERR_PTR(err);
	memory = sm_alloc_large(size, SM_SETS_GFP | __GFP_ZERO);
	if (memory)
		return memory;
	sm_budget_refund(budget, size);
	return ERR_PTR(-ENOMEM);
}

void sm_budget_free(struct sm_budget *budget, void *memory, size_t size)
{
	if (!memory)
		return;
	kvfree(memory);
	sm_budget_refund(budget, size);
}
