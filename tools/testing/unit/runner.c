// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the KUnit suites as a program, where the CPU's own vectors, sanitisers
 * and coverage are to be had. A case also fails if it leaks kernel memory.
 *
 * usage: unit [-x] [GLOB]   runs the cases whose SUITE.CASE.PARAMETER matches;
 *                           -x stops at the first failure
 */
#include <err.h>
#include <fnmatch.h>
#include <kunit/test.h>
#include <setjmp.h>
#include <stdarg.h>

struct action {
	void (*run)(void *context);
	void *context;
	struct action *next;
};

static struct kunit_suite *suites;
static struct action *actions;
static jmp_buf abort_case;
static unsigned int complaints, passed, failed;
static const char *selection = "*";
static bool stop_early;

void shim_kunit_register(struct kunit_suite *suite)
{
	suite->next = suites;
	suites = suite;
}

void shim_kunit_fail(bool fatal, const char *file, int line, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	printf("# %s:%d: expected ", file, line);
	vprintf(fmt, args);
	putchar('\n');
	va_end(args);
	if (++complaints == 10 || fatal)
		longjmp(abort_case, 1);
}

static void *zeroed(size_t size)
{
	void *p = calloc(1, size);

	if (!p)
		err(2, "cannot allocate %zu bytes", size);
	return p;
}

int kunit_add_action_or_reset(struct kunit *test, void (*run)(void *), void *context)
{
	struct action *action = zeroed(sizeof(*action));

	*action = (struct action){ run, context, actions };
	actions = action;
	return 0;
}

void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t gfp)
{
	void *p = zeroed(size);

	kunit_add_action_or_reset(test, free, p);
	return p;
}

static void clean_up(struct kunit_suite *suite, struct kunit *test)
{
	if (suite->exit)
		suite->exit(test);
	while (actions) {
		struct action *action = actions;

		actions = action->next;
		action->run(action->context);
		free(action);
	}
}

static void run(struct kunit_suite *suite, struct kunit_case *c, const void *param,
		const char *desc)
{
	static struct kunit test;	/* keeps its value over longjmp() */
	size_t live = shim_heap.live;
	char name[3 * KUNIT_PARAM_DESC_SIZE];

	snprintf(name, sizeof(name), "%s.%s%s%s", suite->name, c->name, param ? "." : "", desc);
	if (fnmatch(selection, name, 0) || (stop_early && failed))
		return;

	test = (struct kunit){ .name = c->name, .param_value = param };
	complaints = 0;
	if (!setjmp(abort_case)) {
		KUNIT_ASSERT_EQ(&test, suite->init ? suite->init(&test) : 0, 0);
		c->run_case(&test);
	}
	clean_up(suite, &test);
	if (shim_heap.live != live) {
		printf("# %zu bytes were not freed\n", shim_heap.live - live);
		complaints++;
	}
	printf("%s %s\n", complaints ? "not ok" : "ok", name);
	++*(complaints ? &failed : &passed);
}

int main(int argc, char **argv)
{
	struct kunit_suite *suite;
	struct kunit_case *c;

	while (*++argv) {
		if (!strcmp(*argv, "-x"))
			stop_early = true;
		else
			selection = *argv;
	}

	setlinebuf(stdout);
	for (suite = suites; suite; suite = suite->next) {
		for (c = suite->test_cases; c->run_case; c++) {
			char desc[KUNIT_PARAM_DESC_SIZE] = "";
			const void *param = NULL;

			if (!c->generate_params)
				run(suite, c, NULL, "");
			while (c->generate_params && (param = c->generate_params(param, desc)))
				run(suite, c, param, desc);
		}
	}
	printf("%u passed, %u failed\n", passed, failed);
	return failed || !passed;
}
