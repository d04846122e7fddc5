// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading, which a suite inside the kernel cannot do to what it depends on. */
#include <kunit/test.h>
#include <linux/textsearch.h>

#include "module_test.h"
#include "tools/lib/shim/sets.h"

static const char *const names[] = { "twoway", "rf", "rc", "dawg", "fast" };
static struct ts_ops squatter;

static bool is_ours(const char *name)
{
	struct ts_config *conf;

	if (squatter.name && !strcmp(name, squatter.name))
		return false;
	conf = textsearch_prepare(name, "x", 1, GFP_KERNEL, 0);
	if (!IS_ERR(conf))
		textsearch_destroy(conf);
	return !IS_ERR(conf);
}

static void squat(struct kunit *test, const char *name)
{
	if (squatter.name)
		KUNIT_ASSERT_EQ(test, textsearch_unregister(&squatter), 0);
	squatter.name = name;
	if (name)
		KUNIT_ASSERT_EQ(test, textsearch_register(&squatter), 0);
}

static void expect_param(struct kunit *test, const struct kernel_param_ops *param,
			 const char *expected)
{
	char value[64];

	KUNIT_EXPECT_EQ(test, param->get(value, NULL), strlen(expected));
	KUNIT_EXPECT_STREQ(test, value, expected);
}

static void failed_registration_is_undone(struct kunit *test)
{
	unsigned int taken, i;

	for (taken = 0; taken < ARRAY_SIZE(names); taken++) {
		squat(test, names[taken]);
		KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), -EBUSY);
		for (i = 0; i < ARRAY_SIZE(names); i++)
			KUNIT_EXPECT_FALSE(test, is_ours(names[i]));
		KUNIT_EXPECT_EQ(test, shim_sets.registered, 0);
	}
}

static void failure_of_the_sets_undoes_the_backends(struct kunit *test)
{
	unsigned int i;

	shim_sets.error = -ENOMEM;
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), -ENOMEM);
	shim_sets.error = -EEXIST;
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), -EBUSY);
	for (i = 0; i < ARRAY_SIZE(names); i++)
		KUNIT_EXPECT_FALSE(test, is_ours(names[i]));
}

static struct ts_config *early_rule;

static void add_early_rule(const char *name)
{
	shim_on_register = NULL;
	early_rule = textsearch_prepare(name, "nan", 3, GFP_KERNEL, 0);
}

static void failed_load_outlives_an_early_rule(struct kunit *test)
{
	struct ts_state state;
	unsigned int i;

	squat(test, "fast");
	KUNIT_ASSERT_EQ(test, shim_param_replace->set("bm", NULL), 0);
	shim_on_register = add_early_rule;
	KUNIT_EXPECT_EQ(test, shim_init_strmatch_init(), 0);
	KUNIT_ASSERT_FALSE(test, IS_ERR(early_rule));
	KUNIT_EXPECT_EQ(test, textsearch_find_continuous(early_rule, &state, "banana", 6), 2);
	textsearch_destroy(early_rule);

	for (i = 0; i < ARRAY_SIZE(names); i++)
		KUNIT_EXPECT_FALSE(test, is_ours(names[i]));
	expect_param(test, shim_param_replace, "\n");
}

static void unloading_undoes_the_sets_only_if_they_came_up(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), 0);
	KUNIT_EXPECT_EQ(test, shim_sets.registered, 1);
	shim_exit_strmatch_exit();
	KUNIT_EXPECT_EQ(test, shim_sets.registered, 0);

	shim_sets.error = -ENOMEM;
	shim_on_register = add_early_rule;
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), 0);
	textsearch_destroy(early_rule);
	shim_exit_strmatch_exit();
	KUNIT_EXPECT_EQ(test, shim_sets.registered, 0);
}

static void replace_takes_only_free_names(struct kunit *test)
{
	squat(test, "bm");
	KUNIT_ASSERT_EQ(test, shim_param_replace->set("kmp,bm", NULL), 0);
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), 0);
	KUNIT_EXPECT_TRUE(test, is_ours("kmp") && is_ours("fast"));
	expect_param(test, shim_param_replace, "kmp\n");

	shim_exit_strmatch_exit();
	KUNIT_EXPECT_FALSE(test, is_ours("kmp") || is_ours("fast"));
}

static void replace_refuses_other_names(struct kunit *test)
{
	static const char *const bad[] = { "fsm", "b", "bmx", "bm,fsm", ",bm", "bm,", "BM" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ(test, shim_param_replace->set(bad[i], NULL), -EINVAL);
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), 0);
	KUNIT_EXPECT_FALSE(test, is_ours("bm") || is_ours("kmp"));
	expect_param(test, shim_param_replace, "\n");
}

static void forced_path_outlasts_loading(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, shim_param_fast_path->set("scalar", NULL), 0);
	KUNIT_EXPECT_EQ(test, shim_param_fast_path->set("quick", NULL), -EINVAL);
	KUNIT_ASSERT_EQ(test, shim_init_strmatch_init(), 0);
	expect_param(test, shim_param_fast_path, "scalar\n");
}

static int unload(struct kunit *test)
{
	shim_exit_strmatch_exit();
	return 0;
}

static void load_afresh(struct kunit *test)
{
	shim_exit_strmatch_exit();
	squat(test, NULL);
	shim_sets.error = 0;
	KUNIT_EXPECT_EQ(test, shim_param_replace->set("", NULL), 0);
	KUNIT_EXPECT_EQ(test, shim_param_fast_path->set("auto\n", NULL), 0);
	KUNIT_EXPECT_EQ(test, shim_init_strmatch_init(), 0);
}

static struct kunit_case module_cases[] = {
	KUNIT_CASE(failed_registration_is_undone),
	KUNIT_CASE(failure_of_the_sets_undoes_the_backends),
	KUNIT_CASE(failed_load_outlives_an_early_rule),
	KUNIT_CASE(unloading_undoes_the_sets_only_if_they_came_up),
	KUNIT_CASE(replace_takes_only_free_names),
	KUNIT_CASE(replace_refuses_other_names),
	KUNIT_CASE(forced_path_outlasts_loading),
	{}
};

static struct kunit_suite module_suite = {
	.name = "strmatch-module",
	.init = unload,
	.exit = load_afresh,
	.test_cases = module_cases,
};

kunit_test_suite(module_suite);
