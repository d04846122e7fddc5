// SPDX-License-Identifier: GPL-2.0
/* Times engines in turns on the same work, and checks their answers against a naive search. */
#include <err.h>
#include <linux/ctype.h>
#include <math.h>

#include "bench.h"

/* Noise only adds time, so the best round is the truest. */
#define ROUNDS	5

static unsigned long passed;

void pass_checks(unsigned long count)
{
	passed += count;
}

unsigned long checks_passed(void)
{
	return passed;
}

static u8 fold(u8 byte, unsigned int fold_below)
{
	return byte < fold_below ? toupper(byte) : byte;
}

static unsigned int naive_search(struct span pattern, struct span text, unsigned int fold_below)
{
	unsigned int start, i;

	for (start = 0; start + pattern.len <= text.len; start++) {
		for (i = 0; i < pattern.len; i++)
			if (fold(text.bytes[start + i], fold_below) !=
			    fold(pattern.bytes[i], fold_below))
				break;
		if (i == pattern.len)
			return start;
	}
	return NO_MATCH;
}

/* The right answers, in the order of run(). */
static unsigned int *solve(const struct workload *w, struct spans patterns, unsigned int fold_below)
{
	unsigned int *answers = allocate(w->packets.count, patterns.count * sizeof(*answers));
	unsigned int *next = answers, packet, rule;

	for (packet = 0; packet < w->packets.count; packet++)
		for (rule = 0; rule < patterns.count; rule++)
			*next++ = naive_search(patterns.items[rule], w->packets.items[packet],
					       fold_below);
	return answers;
}

/*
 * Each packet meets every rule, as in a chain.  Returns nanoseconds a packet.
 * Wall time counts other programs' turns, which no round of a slow engine
 * escapes; CPU time counts the system call that reads it.  The lesser is truer.
 */
static double run(const struct engine *engine, const struct rule *rules, unsigned int rule_count,
		  const struct workload *w, unsigned int *answers)
{
	const struct span *packet = w->packets.items, *end = packet + w->packets.count;
	const struct rule *rule;
	double cpu_start, start, wall;

	select_path(engine);
	cpu_start = cpu_ns();
	start = now_ns();
	for (; packet < end; packet++)
		for (rule = rules; rule < rules + rule_count; rule++)
			*answers++ = engine->search(rule, w, *packet);
	wall = now_ns() - start;
	return fmin(wall, cpu_ns() - cpu_start) / w->packets.count;
}

/* Stops the program at a wrong answer, unless the engine is known to give some: then counts. */
static unsigned long check(const struct engine *engine, const struct workload *w,
			   const struct rule *rules, unsigned int rule_count,
			   const unsigned int *got, const unsigned int *want)
{
	size_t count = (size_t)w->packets.count * rule_count, i;
	unsigned long wrong = 0;

	if (engine->standard == NO_ANSWER)
		return 0;
	for (i = 0; i < count; i++) {
		const struct rule *rule;

		if (got[i] == want[i] ||
		    (engine->standard == VERDICT && got[i] != NO_MATCH && want[i] != NO_MATCH))
			continue;
		rule = &rules[i % rule_count];
		if (engine->standard != FALLIBLE)
			errx(1, "wrong answer: %s gives %d, not %d (%s, packet %zu, %u %s)",
			     engine->name, got[i], want[i], w->name, i / rule_count + 1,
			     rule->set ? rule->set->count : rule->pattern.len,
			     rule->set ? "entries" : "bytes of pattern");
		wrong += got[i] == NO_MATCH;
	}
	if (engine->standard != FALLIBLE)
		pass_checks(1);
	return wrong;
}

/*
 * The best of @rounds for each engine, which has @rule_count of its own in @rules.
 * @want has the right answers, and @want_ascii those where only ASCII letters fold.
 */
struct timing compete(const struct lineup *lineup, struct rule *const *rules,
		      unsigned int rule_count, const struct workload *w, const unsigned int *want,
		      const unsigned int *want_ascii, unsigned int rounds)
{
	struct timing timing = { .searches = (size_t)w->packets.count * rule_count };
	unsigned int *got = allocate(timing.searches, sizeof(*got));
	unsigned int round, e;
	size_t i;

	for (i = 0; i < timing.searches; i++)
		timing.matches += want[i] != NO_MATCH;
	for (e = 0; e < lineup->count; e++)
		timing.ns[e] = NAN;

	for (round = 0; round < (quick ? 1 : rounds); round++) {
		for (e = 0; e < lineup->count; e++) {
			const struct engine *engine = &lineup->engines[e];
			bool ascii = w->icase && engine->standard == ASCII_CASE;
			unsigned long missed;

			if (w->icase && engine->standard == NO_CASE)
				continue;
			timing.ns[e] = fmin(timing.ns[e], run(engine, rules[e], rule_count, w, got));
			missed = check(engine, w, rules[e], rule_count, got, ascii ? want_ascii : want);
			timing.missed_by_bm = max(timing.missed_by_bm, missed);
		}
	}
	shim_simd_forbidden = false;
	free(got);
	return timing;
}

static struct rule *prepare_rules(const struct engine *engine, struct spans patterns, bool icase)
{
	struct rule *rules = allocate(patterns.count, sizeof(*rules));
	unsigned int i;

	select_path(engine);
	for (i = 0; i < patterns.count; i++) {
		rules[i].pattern = patterns.items[i];
		engine->prepare(engine, &rules[i], icase);
	}
	return rules;
}

static void release_rules(const struct engine *engine, struct rule *rules, unsigned int count)
{
	while (count--)
		engine->release(&rules[count]);
	free(rules);
}

/* The time for a packet to pass all of @patterns. */
struct timing time_together(const struct lineup *lineup, const struct workload *w,
			    struct spans patterns)
{
	unsigned int *want = solve(w, patterns, w->icase ? 256 : 0);
	unsigned int *want_ascii = w->icase ? solve(w, patterns, 128) : NULL;
	struct rule *rules[MAX_ENGINES];
	struct timing timing;
	unsigned int e;

	for (e = 0; e < lineup->count; e++)
		rules[e] = prepare_rules(&lineup->engines[e], patterns, w->icase);
	timing = compete(lineup, rules, patterns.count, w, want, want_ascii, ROUNDS);
	for (e = 0; e < lineup->count; e++)
		release_rules(&lineup->engines[e], rules[e], patterns.count);
	free(want_ascii);
	free(want);
	return timing;
}

static void add_counts(struct timing *sum, const struct timing *part)
{
	sum->searches += part->searches;
	sum->matches += part->matches;
	sum->missed_by_bm += part->missed_by_bm;
}

/* @worst starts as zeros. */
void keep_worst(struct timing *worst, struct timing timing)
{
	unsigned int e;

	add_counts(worst, &timing);
	for (e = 0; e < MAX_ENGINES; e++)
		if (!(timing.ns[e] <= worst->ns[e]))
			worst->ns[e] = timing.ns[e];
}

/* The time for a packet to pass one rule: the geometric mean over @patterns. */
struct timing time_each(const struct lineup *lineup, const struct workload *w,
			struct spans patterns)
{
	struct timing mean = {};
	unsigned int i, e;

	for (i = 0; i < patterns.count; i++) {
		struct timing one = time_together(lineup, w, (struct spans){ &patterns.items[i], 1 });

		add_counts(&mean, &one);
		for (e = 0; e < lineup->count; e++)
			mean.ns[e] += log(one.ns[e]) / patterns.count;
	}
	for (e = 0; e < lineup->count; e++)
		mean.ns[e] = exp(mean.ns[e]);
	return mean;
}

void emit_timing(const char *table, const char *row, const struct lineup *lineup,
		 const struct timing *timing)
{
	unsigned int e;

	for (e = 0; e < lineup->count; e++)
		emit(table, row, lineup->engines[e].name, timing->ns[e]);
	emit(table, row, "#searches", timing->searches);
	emit(table, row, "#matches", timing->matches);
	emit(table, row, "#missed", timing->missed_by_bm);
}
