// SPDX-License-Identifier: GPL-2.0
/* One config, searched at once from tasks, softirqs and hardirqs on two CPUs. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/workqueue.h>

#include "engine.h"
#include "vectors.h"

enum context { TASK, SOFTIRQ, HARDIRQ, HARDIRQ_OVER_VECTORS, CONTEXTS };
enum { CPUS = 2, SEARCHES = 50, TEXT_LEN = 400, TIMER_NS = 2 * NSEC_PER_MSEC, GIVE_UP_S = 60 };

static const char needle[] = "A needle, longer than its two ends";

struct cpu_run;

struct ticker {
	struct hrtimer timer;
	struct cpu_run *run;
};

struct cpu_run {
	struct work_struct work;
	struct ticker soft, hard;
	struct ts_config *conf;
	atomic_t *unfinished;
	bool holds_vectors;
	atomic_t searches[CONTEXTS];
	atomic_t wrong, clobbered;
	u8 text[CONTEXTS][TEXT_LEN];
};

/* Each context has its match elsewhere, so that shared state would show. */
static unsigned int needle_pos(enum context context)
{
	return 130 + 70 * context;
}

static void search(struct cpu_run *run, enum context context)
{
	unsigned int answer = find_flat(run->conf, run->text[context], TEXT_LEN);

	if (answer + textsearch_get_pattern_len(run->conf) != needle_pos(context) + strlen(needle))
		atomic_inc(&run->wrong);
	atomic_inc(&run->searches[context]);
}

static enum hrtimer_restart tick(struct hrtimer *timer)
{
	struct cpu_run *run = container_of(timer, struct ticker, timer)->run;

	if (in_hardirq())
		search(run, READ_ONCE(run->holds_vectors) ? HARDIRQ_OVER_VECTORS : HARDIRQ);
	else
		search(run, SOFTIRQ);
	hrtimer_forward_now(timer, TIMER_NS);
	return HRTIMER_RESTART;
}

static void start_ticker(struct ticker *ticker, struct cpu_run *run, enum hrtimer_mode mode)
{
	ticker->run = run;
	hrtimer_init(&ticker->timer, CLOCK_MONOTONIC, mode);
	ticker->timer.function = tick;
	hrtimer_start(&ticker->timer, TIMER_NS, mode);
}

static void hold_vectors_a_while(struct cpu_run *run)
{
	u8 after[HELD_BYTES];

	hold_vectors(run->text[TASK] + needle_pos(TASK));
	WRITE_ONCE(run->holds_vectors, true);
	udelay(500);
	WRITE_ONCE(run->holds_vectors, false);
	release_vectors(after);
	if (memcmp(after, run->text[TASK] + needle_pos(TASK), HELD_BYTES))
		atomic_inc(&run->clobbered);
}

static int fewest_searches(struct cpu_run *run)
{
	int context, fewest = INT_MAX;

	for (context = 0; context < CONTEXTS; context++)
		fewest = min(fewest, atomic_read(&run->searches[context]));
	return fewest;
}

static void run_on_cpu(struct work_struct *work)
{
	struct cpu_run *run = container_of(work, struct cpu_run, work);
	unsigned long give_up = jiffies + GIVE_UP_S * HZ;
	bool finished = false;
	int i;

	start_ticker(&run->soft, run, HRTIMER_MODE_REL_PINNED_SOFT);
	start_ticker(&run->hard, run, HRTIMER_MODE_REL_PINNED_HARD);
	while (atomic_read(run->unfinished) && time_before(jiffies, give_up)) {
		for (i = 0; i < 20; i++)
			search(run, TASK);
		hold_vectors_a_while(run);
		if (!finished && fewest_searches(run) >= SEARCHES) {
			finished = true;
			atomic_dec(run->unfinished);
		}
		cond_resched();
	}
	hrtimer_cancel(&run->soft.timer);
	hrtimer_cancel(&run->hard.timer);
}

static void search_from_all_contexts(struct kunit *test, struct ts_config *conf)
{
	struct cpu_run *runs = (void *)test_buffer(test, CPUS * sizeof(*runs));
	atomic_t unfinished = ATOMIC_INIT(CPUS);
	int cpu, context;

	KUNIT_ASSERT_TRUE(test, cpu_online(0) && cpu_online(1));
	for (cpu = 0; cpu < CPUS; cpu++) {
		runs[cpu].conf = conf;
		runs[cpu].unfinished = &unfinished;
		for (context = 0; context < CONTEXTS; context++)
			memcpy(runs[cpu].text[context] + needle_pos(context), needle,
			       sizeof(needle));
		INIT_WORK(&runs[cpu].work, run_on_cpu);
		queue_work_on(cpu, system_long_wq, &runs[cpu].work);
	}

	for (cpu = 0; cpu < CPUS; cpu++) {
		flush_work(&runs[cpu].work);
		KUNIT_EXPECT_GE(test, fewest_searches(&runs[cpu]), SEARCHES);
		KUNIT_EXPECT_EQ(test, atomic_read(&runs[cpu].wrong), 0);
		KUNIT_EXPECT_EQ(test, atomic_read(&runs[cpu].clobbered), 0);
	}
}

static void all_contexts_share_one_config(struct kunit *test)
{
	search_from_all_contexts(test, prepare(test, needle, strlen(needle), TS_IGNORECASE));
}

static void all_contexts_share_one_set(struct kunit *test)
{
	static const struct strmatch_pattern set[] = { { "hay", 3 }, { needle, sizeof(needle) - 1 } };

	search_from_all_contexts(test, prepare_set(test, set, ARRAY_SIZE(set), TS_IGNORECASE));
}

static struct kunit_case context_cases[] = {
	SET_CASE(all_contexts_share_one_set),
	ENGINE_CASE(all_contexts_share_one_config),
	{}
};

static struct kunit_suite context_suite = ENGINE_SUITE("strmatch-context", context_cases);
kunit_test_suite(context_suite);
