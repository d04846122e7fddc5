/* SPDX-License-Identifier: GPL-2.0 */
/* What the shim makes of strmatch_main.c's entry points and parameters. */
#include <linux/module.h>

extern int (*const shim_init_strmatch_init)(void);
extern void (*const shim_exit_strmatch_exit)(void);
extern const struct kernel_param_ops *const shim_param_fast_path, *const shim_param_replace;
