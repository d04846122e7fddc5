// SPDX-License-Identifier: GPL-2.0
/* The text index where sleeping is forbidden, and on two CPUs at once. */
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "index_rig.h"

enum { CPUS = 2, ROUNDS = 200, TEXT_LEN = 3000 };

static DEFINE_SPINLOCK(no_sleeping);

/* The debug kernel warns at any offer to sleep under the lock, and that fails the run. */
static void whole_life_under_a_spinlock(struct kunit *test)
{
	struct indexed t = index_text(test, random_text(test, TEXT_LEN, 4), TEXT_LEN);
	const char *wrong = "cannot build the index";
	struct strmatch_index *index;

	spin_lock_bh(&no_sleeping);
	index = strmatch_index_build(t.text, t.len, GFP_ATOMIC);
	t.index = index;
	if (!IS_ERR(index))
		wrong = check_pattern(&t, t.text, 3) ?: check_absent(&t, t.text, 2);
	strmatch_index_free(index);
	spin_unlock_bh(&no_sleeping);
	ASSERT_SOUND(test, wrong);
}

static void too_large_for_an_atomic_mask(struct kunit *test)
{
	u8 *text = large_buffer(test, SZ_1M);
	struct strmatch_index *index;

	spin_lock_bh(&no_sleeping);
	index = strmatch_index_build(text, SZ_1M, GFP_ATOMIC);
	spin_unlock_bh(&no_sleeping);
	KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(index), -ENOMEM);
	strmatch_index_free(index);
}

struct reader {
	struct work_struct work;
	struct indexed t;
	atomic_t *unfinished;
	unsigned int rounds;
	const char *wrong;
};

/* Goes on until the other CPU has finished too, so that the two must overlap. */
static void read_index(struct work_struct *work)
{
	struct reader *r = container_of(work, struct reader, work);

	while (atomic_read(r->unfinished)) {
		const u8 *piece = r->t.text + r->rounds % (TEXT_LEN - 8);
		unsigned int len = 1 + r->rounds % 8;

		local_bh_disable();
		r->wrong = r->wrong ?: check_pattern(&r->t, piece, len);
		r->wrong = r->wrong ?: check_absent(&r->t, piece, min(len, 2U));
		local_bh_enable();
		if (++r->rounds == ROUNDS)
			atomic_dec(r->unfinished);
		cond_resched();
	}
}

static void concurrent_readers(struct kunit *test)
{
	struct indexed t = index_text(test, random_text(test, TEXT_LEN, 8), TEXT_LEN);
	struct reader *readers = (void *)large_buffer(test, CPUS * sizeof(*readers));
	atomic_t unfinished = ATOMIC_INIT(CPUS);
	int cpu;

	for (cpu = 0; cpu < CPUS; cpu++) {
		KUNIT_ASSERT_TRUE(test, cpu_online(cpu));
		t.scratch = large_buffer(test, TEXT_LEN + 2);
		readers[cpu] = (struct reader){ .t = t, .unfinished = &unfinished };
		INIT_WORK(&readers[cpu].work, read_index);
	}
	for (cpu = 0; cpu < CPUS; cpu++)
		queue_work_on(cpu, system_long_wq, &readers[cpu].work);
	for (cpu = 0; cpu < CPUS; cpu++)
		flush_work(&readers[cpu].work);
	for (cpu = 0; cpu < CPUS; cpu++)
		ASSERT_SOUND(test, readers[cpu].wrong);
}

static struct kunit_case index_context_cases[] = {
	KUNIT_CASE(whole_life_under_a_spinlock),
	KUNIT_CASE(too_large_for_an_atomic_mask),
	KUNIT_CASE_SLOW(concurrent_readers),
	{}
};

static struct kunit_suite index_context_suite = {
	.name = "strmatch-index-context",
	.test_cases = index_context_cases,
};

kunit_test_suite(index_context_suite);
