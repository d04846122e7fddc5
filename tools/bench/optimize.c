// SPDX-License-Identifier: GPL-2.0
/* What strmatch optimize gains on five kinds of rule set, and how long it takes. */
#include <err.h>

#include "shapes.h"
#include "tools/lib/memory.h"

#define PACKETS		1000
#define QUICK_PACKETS	20

/* A quick run has no more rules in a set. */
#define QUICK_RULES	150

static void rewrite_or_die(struct rewrite *rewrite, const char *text)
{
	if (!rewrite_rules(rewrite, text, false))
		errx(2, "cannot rewrite the rules: %s", rewrite->error);
}

static char *count_and_name(unsigned int count, const char *name)
{
	if (count < 1000)
		return format_text("%u %s", count, name);
	return format_text("%u,%03u %s", count / 1000, count % 1000, name);
}

static void compare_forms(const struct rewrite *rewrite, const char *row, const char *traffic,
			  struct spans packets)
{
	struct saved_rules output;
	const struct saved_rules *forms[] = { &rewrite->input, &output };
	u64 *fates = allocate(packets.count, 2 * sizeof(*fates));
	unsigned int i;

	saved_rules_read(&output, rewrite->text);
	for (i = 0; i < ARRAY_SIZE(forms); i++) {
		char *column = format_text("%s%s", traffic, i ? "after" : "before");

		emit("optimize", row, column, time_routes(forms[i]->tables, &rewrite->sets, packets,
							  fates + i * packets.count));
		free(column);
	}
	for (i = 0; i < packets.count; i++)
		if (fates[i] != fates[packets.count + i])
			errx(1, "wrong answer: %s, %spacket %u meets other targets once optimized",
			     row, traffic, i + 1);
	pass_checks(1);
	saved_rules_release(&output);
	free(fates);
}

static void time_shape(const struct shape *shape, struct spans clean)
{
	unsigned int rules = quick ? min(shape->rules, QUICK_RULES) : shape->rules;
	char *text = shape_text(shape, rules), *row = count_and_name(rules, shape->name);
	struct rewrite rewrite;
	struct spans flood;

	rewrite_or_die(&rewrite, text);
	flood = flood_for(rewrite.input.tables, clean);
	compare_forms(&rewrite, row, "", clean);
	compare_forms(&rewrite, row, "flood: ", flood);
	spans_free(&flood);
	rewrite_release(&rewrite);
	free(row);
	free(text);
}

/* All that the command does but read and write its files. */
static void time_rewriting(const struct shape *shape, unsigned int rules)
{
	char *text = shape_text(shape, rules), *row = count_and_name(rules, "rules");
	FILE *nowhere = must(fopen("/dev/null", "w"));
	double start = cpu_ns();
	struct rewrite rewrite;

	rewrite_or_die(&rewrite, text);
	saved_write(&rewrite.sets, nowhere);
	rewrite_release(&rewrite);
	emit("optimize-time", row, shape->name, (cpu_ns() - start) / 1e6);
	fclose(nowhere);
	free(row);
	free(text);
}

void bench_optimize(const struct inputs *in)
{
	struct spans clean = sample(in->packets, quick ? QUICK_PACKETS : PACKETS);
	unsigned int rules = quick ? 30 : 30000, i;

	/* An earlier table may have forced another code path. */
	path_in_use();
	for (i = 0; i < SHAPE_COUNT; i++)
		time_shape(&shapes[i], clean);
	for (i = TRACKERS; i <= FWSNORT; i++) {
		time_rewriting(&shapes[i], rules);
		time_rewriting(&shapes[i], 10 * rules);
	}
	spans_free(&clean);
}
