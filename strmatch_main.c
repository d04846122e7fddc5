// SPDX-License-Identifier: GPL-2.0
/* The backends, their registration with textsearch, and the module's parameters. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/moduleparam.h>
#include <linux/rcupdate.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "algos/fast_path.h"
#include "strmatch_stream.h"

/* The row NAME registers the algorithm sm_NAME as the backend "NAME". */
#define BACKENDS(row)	\
	row(twoway)	\
	row(rf)		\
	row(rc)		\
	row(dawg)	\
	row(fast)

/* textsearch does not tell init() whose it is, so each backend has its own. */
#define DEFINE_INIT(backend)								\
	static struct ts_config *backend##_init(const void *pattern, unsigned int len,	\
						gfp_t gfp, int flags)			\
	{										\
		return sm_stream_init(&sm_##backend, pattern, len, gfp, flags);		\
	}										\
	MODULE_ALIAS("ts_" #backend);

#define OPS(backend_name, init_function) {		\
	.name = backend_name,				\
	.init = init_function,				\
	.find = sm_stream_find,				\
	.destroy = sm_stream_destroy,			\
	.get_pattern = sm_stream_pattern,		\
	.get_pattern_len = sm_stream_pattern_len,	\
	.owner = THIS_MODULE,				\
}

#define BACKEND_OPS(backend)	OPS(#backend, backend##_init),

BACKENDS(DEFINE_INIT)

static struct ts_ops backends[] = { BACKENDS(BACKEND_OPS) };

static bool path_is_set;

static int set_fast_path(const char *name, const struct kernel_param *param)
{
	int err = sm_path_select(sysfs_streq(name, "auto") ? NULL : name);

	if (err == -ENODEV)
		pr_err("fast_path: this CPU or kernel has no %.*s\n", (int)strcspn(name, "\n"), name);
	else if (err)
		pr_err("fast_path takes auto, scalar, avx2, avx512 or neon\n");
	else
		path_is_set = true;
	return err;
}

static int get_fast_path(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%s\n", sm_path_name());
}

static const struct kernel_param_ops fast_path_ops = {
	.set = set_fast_path,
	.get = get_fast_path,
};

module_param_cb(fast_path, &fast_path_ops, NULL, 0644);
MODULE_PARM_DESC(fast_path, "code path of fast: auto (default), scalar, avx2, avx512 or neon");

static void unregister_backends(unsigned int count)
{
	while (count--)
		textsearch_unregister(&backends[count]);

	/* A textsearch_prepare() may still be walking over them; the core does not wait. */
	synchronize_rcu();
}

static int __init strmatch_init(void)
{
	unsigned int i;
	int err;

	sm_fold_init();
	if (!path_is_set)
		sm_path_select(NULL);

	for (i = 0; i < ARRAY_SIZE(backends); i++) {
		err = textsearch_register(&backends[i]);
		if (err) {
			pr_err("cannot register %s: error %d\n", backends[i].name, err);
			unregister_backends(i);
			return err;
		}
	}
	return 0;
}

static void __exit strmatch_exit(void)
{
	unregister_backends(ARRAY_SIZE(backends));
}

module_init(strmatch_init);
module_exit(strmatch_exit);

MODULE_DESCRIPTION("Fast, linear-time textsearch backends that match across fragments");
MODULE_LICENSE("GPL");
MODULE_VERSION(STRMATCH_VERSION);
