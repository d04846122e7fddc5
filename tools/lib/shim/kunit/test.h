/* SPDX-License-Identifier: GPL-2.0 */
/* As much of KUnit as the suites in kunit/ use. tools/testing/unit/runner.c runs them. */
#ifndef _SHIM_KUNIT_TEST_H
#define _SHIM_KUNIT_TEST_H

#define KUNIT_PARAM_DESC_SIZE	128

struct kunit {
	const char *name;
	const void *param_value;
	void *priv;
};

struct kunit_case {
	void (*run_case)(struct kunit *test);
	const char *name;
	const void *(*generate_params)(const void *prev, char *desc);
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	void (*exit)(struct kunit *test);
	struct kunit_case *test_cases;
	struct kunit_suite *next;
};

void shim_kunit_register(struct kunit_suite *suite);
void __printf(4, 5) shim_kunit_fail(bool fatal, const char *file, int line, const char *fmt, ...);
int kunit_add_action_or_reset(struct kunit *test, void (*action)(void *), void *context);
void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t gfp);

#define kunit_kcalloc(test, n, size, gfp)	kunit_kzalloc(test, size_mul(n, size), gfp)

#define KUNIT_CASE(f)			{ f, #f }
#define KUNIT_CASE_SLOW			KUNIT_CASE
#define KUNIT_CASE_PARAM(f, params)	{ f, #f, params }

#define kunit_test_suite(suite)							\
	static __attribute__((__constructor__)) void register_##suite(void)	\
	{									\
		shim_kunit_register(&(suite));					\
	}									\
	_Static_assert(1, "")

#define SHIM_CHECK(fatal, test, ok, fmt, ...) do {					\
	(void)(test);									\
	if (!(ok))									\
		shim_kunit_fail(fatal, __FILE__, __LINE__, "%s " fmt, #ok, ##__VA_ARGS__); \
} while (0)

#define SHIM_COMPARE(fatal, test, a, op, b, fmt, ...) do {				\
	typeof((a) + 0) _left = (a);							\
	typeof((b) + 0) _right = (b);							\
											\
	SHIM_CHECK(fatal, test, _left op _right, "(%s is %lld, %s is %lld) " fmt,	\
		   #a, (s64)_left, #b, (s64)_right, ##__VA_ARGS__);			\
} while (0)

#define KUNIT_FAIL(t, ...)			SHIM_CHECK(false, t, false, __VA_ARGS__)
#define KUNIT_EXPECT_TRUE_MSG(t, ok, ...)	SHIM_CHECK(false, t, ok, __VA_ARGS__)
#define KUNIT_ASSERT_TRUE_MSG(t, ok, ...)	SHIM_CHECK(true, t, ok, __VA_ARGS__)
#define KUNIT_EXPECT_EQ_MSG(t, a, b, ...)	SHIM_COMPARE(false, t, a, ==, b, __VA_ARGS__)
#define KUNIT_ASSERT_EQ_MSG(t, a, b, ...)	SHIM_COMPARE(true, t, a, ==, b, __VA_ARGS__)
#define KUNIT_EXPECT_LE_MSG(t, a, b, ...)	SHIM_COMPARE(false, t, a, <=, b, __VA_ARGS__)
#define KUNIT_ASSERT_LE_MSG(t, a, b, ...)	SHIM_COMPARE(true, t, a, <=, b, __VA_ARGS__)

#define KUNIT_EXPECT_TRUE(t, ok)	SHIM_CHECK(false, t, ok, "")
#define KUNIT_ASSERT_TRUE(t, ok)	SHIM_CHECK(true, t, ok, "")
#define KUNIT_EXPECT_FALSE(t, bad)	SHIM_CHECK(false, t, !(bad), "")
#define KUNIT_ASSERT_FALSE(t, bad)	SHIM_CHECK(true, t, !(bad), "")
#define KUNIT_EXPECT_EQ(t, a, b)	SHIM_COMPARE(false, t, a, ==, b, "")
#define KUNIT_ASSERT_EQ(t, a, b)	SHIM_COMPARE(true, t, a, ==, b, "")
#define KUNIT_EXPECT_NE(t, a, b)	SHIM_COMPARE(false, t, a, !=, b, "")
#define KUNIT_ASSERT_NE(t, a, b)	SHIM_COMPARE(true, t, a, !=, b, "")
#define KUNIT_EXPECT_LT(t, a, b)	SHIM_COMPARE(false, t, a, <, b, "")
#define KUNIT_ASSERT_LT(t, a, b)	SHIM_COMPARE(true, t, a, <, b, "")
#define KUNIT_EXPECT_LE(t, a, b)	SHIM_COMPARE(false, t, a, <=, b, "")
#define KUNIT_ASSERT_LE(t, a, b)	SHIM_COMPARE(true, t, a, <=, b, "")
#define KUNIT_EXPECT_GT(t, a, b)	SHIM_COMPARE(false, t, a, >, b, "")
#define KUNIT_ASSERT_GT(t, a, b)	SHIM_COMPARE(true, t, a, >, b, "")
#define KUNIT_EXPECT_GE(t, a, b)	SHIM_COMPARE(false, t, a, >=, b, "")
#define KUNIT_ASSERT_GE(t, a, b)	SHIM_COMPARE(true, t, a, >=, b, "")
#define KUNIT_EXPECT_PTR_EQ(t, a, b)	KUNIT_EXPECT_TRUE(t, (a) == (b))
#define KUNIT_EXPECT_NULL		KUNIT_EXPECT_FALSE
#define KUNIT_ASSERT_NOT_NULL		KUNIT_ASSERT_TRUE
#define KUNIT_EXPECT_MEMEQ(t, a, b, n)	KUNIT_EXPECT_FALSE(t, memcmp(a, b, n))
#define KUNIT_ASSERT_MEMEQ(t, a, b, n)	KUNIT_ASSERT_FALSE(t, memcmp(a, b, n))
#define KUNIT_EXPECT_STREQ(t, a, b)	KUNIT_EXPECT_FALSE(t, strcmp(a, b))
#define KUNIT_ASSERT_NOT_ERR_OR_NULL(t, p)	KUNIT_ASSERT_FALSE(t, IS_ERR_OR_NULL(p))

#endif /* _SHIM_KUNIT_TEST_H */
