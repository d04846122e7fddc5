/* SPDX-License-Identifier: GPL-2.0 */
/* A module that is linked into a program is loaded before main(), and stays. */
#ifndef _SHIM_MODULE_H
#define _SHIM_MODULE_H

struct module;

#define CONFIG_MODULE_UNLOAD
#define THIS_MODULE		NULL
#define KBUILD_MODNAME		"strmatch"

/* As during init: one reference is the loader's, and each config holds another. */
int module_refcount(struct module *module);
void __module_get(struct module *module);

#define SHIM_NOTHING		_Static_assert(1, "")
#define MODULE_ALIAS(name)	SHIM_NOTHING
#define MODULE_AUTHOR(name)	SHIM_NOTHING
#define MODULE_DESCRIPTION(s)	SHIM_NOTHING
#define MODULE_LICENSE(name)	SHIM_NOTHING
#define MODULE_VERSION(s)	SHIM_NOTHING
#define MODULE_PARM_DESC(p, s)	SHIM_NOTHING

/* Tests may unload and load it again, through shim_exit_NAME and shim_init_NAME. */
#define module_init(init)						\
	static __attribute__((__constructor__)) void shim_load(void)	\
	{								\
		if (init())						\
			abort();					\
	}								\
	int (*const shim_init_##init)(void) = init
#define module_exit(exit)	void (*const shim_exit_##exit)(void) = exit

struct kernel_param;

struct kernel_param_ops {
	int (*set)(const char *value, const struct kernel_param *param);
	int (*get)(char *buffer, const struct kernel_param *param);
};

/* Not static: a program sets parameter NAME with shim_param_NAME->set(value, NULL). */
#define module_param_cb(name, ops, arg, mode) \
	const struct kernel_param_ops *const shim_param_##name = ops

#endif /* _SHIM_MODULE_H */
