// SPDX-License-Identifier: GPL-2.0
/* Named sets need namespaces and netlink, so user space has none. Tests watch these calls. */
#include "kernel/sets/sets.h"
#include "tools/lib/shim/sets.h"

struct shim_sets shim_sets;

int sm_sets_init(void)
{
	shim_sets.registered += !shim_sets.error;
	return shim_sets.error;
}

void sm_sets_exit(void)
{
	shim_sets.registered--;
}
