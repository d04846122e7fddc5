// SPDX-License-Identifier: GPL-2.0
/* The backends, their registration with textsearch, and the module's parameters. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/moduleparam.h>
#include <linux/rcupdate.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "algos/compat.h"
#include "algos/simd/path.h"
#include "kernel/sets/sets.h"
#include "kernel/stream.h"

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

/* The kernel's own backends, in whose place fast can stand. */
static struct ts_ops stand_ins[] = { OPS("bm", fast_init), OPS("kmp", fast_init) };

/* A bit for each of stand_ins[]: those asked for, and once loaded those registered. */
static unsigned long replaced;

static bool path_is_set;
static bool sets_are_registered;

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

static int stand_in_named(const char *name, size_t len)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(stand_ins); i++)
		if (strlen(stand_ins[i].name) == len && !strncmp(stand_ins[i].name, name, len))
			return i;
	return -EINVAL;
}

static int set_replace(const char *list, const struct kernel_param *param)
{
	unsigned long chosen = 0;
	const char *name;
	size_t len;

	for (name = *list ? list : NULL; name; name = name[len] ? name + len + 1 : NULL) {
		int i;

		len = strcspn(name, ",");
		i = stand_in_named(name, len);
		if (i < 0) {
			pr_err("replace takes bm, kmp or bm,kmp, not \"%s\"\n", list);
			return i;
		}
		chosen |= BIT(i);
	}
	replaced = chosen;
	return 0;
}

static int get_replace(char *buffer, const struct kernel_param *param)
{
	int i, len = 0;

	for (i = 0; i < ARRAY_SIZE(stand_ins); i++)
		if (replaced & BIT(i))
			len += sysfs_emit_at(buffer, len, "%s%s", len ? "," : "", stand_ins[i].name);
	return len + sysfs_emit_at(buffer, len, "\n");
}

static const struct kernel_param_ops replace_ops = {
	.set = set_replace,
	.get = get_replace,
};

module_param_cb(replace, &replace_ops, NULL, 0444);
MODULE_PARM_DESC(replace, "also register fast as bm, kmp or bm,kmp (default: neither)");

/* A name that is taken leaves its rules working as before, so it is no reason to fail. */
static void register_stand_ins(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(stand_ins); i++) {
		if (!(replaced & BIT(i)) || !textsearch_register(&stand_ins[i]))
			continue;
		pr_warn("not replacing %s: ts_%s is built in or already loaded\n",
			stand_ins[i].name, stand_ins[i].name);
		replaced &= ~BIT(i);
	}
}

static void unregister_stand_ins(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(stand_ins); i++)
		if (replaced & BIT(i))
			textsearch_unregister(&stand_ins[i]);
}

static void unregister_backends(unsigned int count)
{
	while (count--)
		textsearch_unregister(&backends[count]);

	/* A textsearch_prepare() may still be walking over them; the core does not wait. */
	synchronize_rcu();
}

/*
 * A rule may have taken one of the first @count backends by now. The kernel frees a module
 * whose init fails, whoever holds it, so then we stay: for that rule alone, until rmmod.
 */
static int __init give_up_loading(unsigned int count, int err)
{
	unregister_backends(count);
	if (!held_during_init())
		return err == -EEXIST ? -EBUSY : err;	/* modprobe takes -EEXIST for success */

	pr_err("staying loaded with no backends, since a rule may hold one\n");
	replaced = 0;
	return 0;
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
			pr_err("another module has a backend named %s\n", backends[i].name);
			return give_up_loading(i, err);
		}
	}
	err = sm_sets_init();
	if (err)
		return give_up_loading(i, err);
	sets_are_registered = true;

	register_stand_ins();
	return 0;
}

static void __exit strmatch_exit(void)
{
	unregister_stand_ins();
	if (sets_are_registered)
		sm_sets_exit();
	sets_are_registered = false;
	unregister_backends(ARRAY_SIZE(backends));
}

module_init(strmatch_init);
module_exit(strmatch_exit);

MODULE_DESCRIPTION("Fast, linear-time textsearch backends that match across fragments");
MODULE_LICENSE("GPL");
MODULE_VERSION(STRMATCH_VERSION);
