// SPDX-License-Identifier: GPL-2.0
/* An x86 CPU that announces vector instructions, but whose registers are not enabled. */
#include <asm/fpu/xcr.h>
#include <kunit/test.h>

#include "algos/simd/path.h"

static void expect_refused(struct kunit *test, u64 withheld, const char *path)
{
	shim_xfeatures_withheld = withheld;
	KUNIT_EXPECT_EQ(test, sm_path_select(path), -ENODEV);
	KUNIT_EXPECT_EQ(test, sm_path_select(NULL), 0);
	KUNIT_EXPECT_TRUE(test, strcmp(sm_path_name(), path));

	shim_xfeatures_withheld = 0;
	sm_path_select(NULL);
}

static void path_needs_its_registers(struct kunit *test)
{
	expect_refused(test, XFEATURE_MASK_YMM, "avx2");
	expect_refused(test, XFEATURE_MASK_YMM, "avx512");
	expect_refused(test, XFEATURE_MASK_AVX512, "avx512");
}

static struct kunit_case xstate_cases[] = {
	KUNIT_CASE(path_needs_its_registers),
	{}
};

static struct kunit_suite xstate_suite = { .name = "strmatch-xstate", .test_cases = xstate_cases };
kunit_test_suite(xstate_suite);
