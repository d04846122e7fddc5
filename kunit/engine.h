/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a test case once for each backend, and for each code path of fast or of sets. */
#ifndef _STRMATCH_ENGINE_H
#define _STRMATCH_ENGINE_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "oracle.h"
#include "strmatch.h"

struct engine {
	const char *backend;
	const char *path;
	unsigned int max_len;
};

/* What test->priv points to, between engine_init() and engine_exit(). */
struct rig {
	struct ts_config *conf;
	struct search search;
	struct rnd_state random;
	const char *path_before;
};

const void *engine_params(const void *prev, char *desc);
const void *set_engine_params(const void *prev, char *desc);
int engine_init(struct kunit *test);
void engine_exit(struct kunit *test);

#define ENGINE_CASE(f)		KUNIT_CASE_PARAM(f, engine_params)
#define SET_CASE(f)		KUNIT_CASE_PARAM(f, set_engine_params)
#define ENGINE_SUITE(suite_name, cases)	\
	{ .name = suite_name, .init = engine_init, .exit = engine_exit, .test_cases = cases }

static inline const struct engine *engine_of(struct kunit *test)
{
	return test->param_value;
}

static inline struct rig *rig_of(struct kunit *test)
{
	return test->priv;
}

struct ts_config *prepare_with(struct kunit *test, const char *backend, const void *pattern,
			       unsigned int len, int flags);
struct ts_config *prepare(struct kunit *test, const void *pattern, unsigned int len, int flags);
struct ts_config *prepare_set(struct kunit *test, const struct strmatch_pattern *patterns,
			      unsigned int count, int flags);
unsigned int find_flat(struct ts_config *conf, const void *text, unsigned int len);
unsigned int check_blocks(struct kunit *test, const void *text, unsigned int len,
			  unsigned int first_block, unsigned int later_blocks);
unsigned int check_search(struct kunit *test);

u8 *test_buffer(struct kunit *test, size_t size);
u8 *guarded_buffer(struct kunit *test);
unsigned int random_below(struct kunit *test, unsigned int limit);

#endif /* _STRMATCH_ENGINE_H */
