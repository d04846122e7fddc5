/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites for the automaton and the index share. */
#ifndef _SM_INDEX_RIG_H
#define _SM_INDEX_RIG_H

#include <kunit/test.h>
#include <linux/err.h>
#include <linux/prandom.h>
#include <linux/slab.h>

#include "index_oracle.h"
#include "platform.h"

#define ASSERT_SOUND(test, check) do {					\
	const char *fault = (check);					\
									\
	KUNIT_ASSERT_TRUE_MSG(test, !fault, "%s", fault ?: "");		\
} while (0)

static inline void free_large(void *buffer)
{
	kvfree(buffer);
}

static inline void free_index(void *index)
{
	strmatch_index_free(index);
}

/* Zeroed, and freed when the case ends. */
static inline u8 *large_buffer(struct kunit *test, size_t size)
{
	u8 *buffer = kvzalloc(size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, buffer);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_large, buffer), 0);
	return buffer;
}

/* Seeded, over the bytes from 0 to @letters - 1. */
static inline u8 *random_text(struct kunit *test, unsigned int len, unsigned int letters)
{
	u8 *text = large_buffer(test, len);
	struct rnd_state random;

	prandom_seed_state(&random, len + letters);
	while (len--)
		text[len] = prandom_u32_state(&random) % letters;
	return text;
}

/* The index is freed when the case ends. */
static inline struct indexed index_text(struct kunit *test, const void *text, unsigned int len)
{
	struct strmatch_index *index = strmatch_index_build(text, len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, index);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_index, index), 0);
	return (struct indexed){ index, text, len, large_buffer(test, len + 2) };
}

/* Builds with the @nth allocation failing, and tells whether that gave -ENOMEM. */
static inline bool is_refused(struct kunit *test, struct indexed *t, const void *source,
			      struct strmatch_index *(*build)(const void *source, gfp_t gfp),
			      unsigned int nth, bool *struck)
{
	struct strmatch_index *index;

	ALLOCATIONS_UNTIL_FAILURE = nth;
	index = build(source, GFP_ATOMIC | __GFP_NOWARN);
	*struck = !ALLOCATIONS_UNTIL_FAILURE;
	ALLOCATIONS_UNTIL_FAILURE = 0;

	if (IS_ERR(index)) {
		KUNIT_EXPECT_EQ(test, PTR_ERR(index), -ENOMEM);
		KUNIT_EXPECT_TRUE(test, *struck);
		return true;
	}
	t->index = index;
	KUNIT_EXPECT_NULL(test, check_pattern(t, t->text, 1));
	strmatch_index_free(index);
	return false;
}

/*
 * Lets each allocation of @build fail in turn, and returns how many gave -ENOMEM.  A leak
 * shows in the runner's accounts, or to kmemleak.
 *
 * An allocation of the kernel's own can take a failure's turn, and a sweep then misses one. Slabs
 * run out at a steady beat, so a varying number of builds before each turn keeps them out of step.
 */
static inline unsigned int fail_each(struct kunit *test, struct indexed *t, const void *source,
				     struct strmatch_index *(*build)(const void *source, gfp_t gfp))
{
	unsigned int sweep, nth, i, most = 0;

	for (sweep = 0; sweep < 32; sweep++) {
		unsigned int refusals = 0;
		bool struck = true;

		for (nth = 1; struck; nth++) {
			for (i = 0; i < (sweep + sweep / 5 * nth) % 5; i++)
				strmatch_index_free(build(source, GFP_KERNEL));
			refusals += is_refused(test, t, source, build, nth, &struck);
		}
		most = max(most, refusals);
	}
	return most;
}

#endif /* _SM_INDEX_RIG_H */
