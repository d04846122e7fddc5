/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SHIM_SETS_H
#define _SHIM_SETS_H

/**
 * struct shim_sets - what strmatch_main.c sees of kernel/sets/
 * @error: what sm_sets_init() is to return
 * @registered: its successful calls, less those of sm_sets_exit()
 */
struct shim_sets {
	int error;
	int registered;
};

extern struct shim_sets shim_sets;

#endif /* _SHIM_SETS_H */
