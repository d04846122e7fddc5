// SPDX-License-Identifier: GPL-2.0
/* Prints check's results for people. */
#include "results.h"
#include "tools/lib/message.h"
#include "tools/lib/text/text.h"

#define RANGES_MAX 8

static void print_place(const struct results *results, const struct rule *rule)
{
	print_escaped(results->file);
	printf(":%u: ", rule->line);
}

static void print_finding(const struct results *results, const struct rule *rule,
			  const struct finding *finding)
{
	print_place(results, rule);
	printf("%s: ", level_names[finding->level]);
	if (rule->binding)
		printf("with %s, ", rule->binding);
	printf("%s%s%s\n", finding->cause, finding->mend ? "; use " : "", finding->mend ?: "");
}

static void print_lines(const struct kind *kind)
{
	size_t first = 0, last, ranges;

	printf("line%s ", plural(kind->line_count));
	for (ranges = 0; first < kind->line_count && ranges < RANGES_MAX; ranges++) {
		last = first;
		while (last + 1 < kind->line_count && kind->lines[last + 1] == kind->lines[last] + 1)
			last++;
		printf("%s%u", ranges ? ", " : "", kind->lines[first]);
		if (last > first)
			printf("-%u", kind->lines[last]);
		first = last + 1;
	}
	if (first < kind->line_count)
		printf(" and %zu more", kind->line_count - first);
}

static void print_kinds(const struct results *results)
{
	size_t i;

	for (i = 0; i < results->kind_count; i++) {
		const struct kind *kind = &results->kinds[i];

		if (kind->first->level == LEVEL_WARNING)
			continue;
		print_finding(results, kind->rule, kind->first);
		if (kind->count == 1)
			continue;
		printf("  %zu of this kind (%s), on ", kind->count, kind->first->code);
		print_lines(kind);
		putchar('\n');
	}
}

static void print_hits(const struct results *results, const struct rule *rule,
		       struct packet_count hits)
{
	print_place(results, rule);
	printf("hits %llu of %llu packets", total(hits), total(hit_counter_packets(results->counter)));
	if (hits.ipv6)
		printf(" (%llu IPv4, %llu IPv6)", hits.ipv4, hits.ipv6);
	if (rule->binding)
		printf(" with %s", rule->binding);
	putchar('\n');
}

static void print_rules(const struct results *results)
{
	size_t idle = 0, i, j;

	for (i = 0; i < results->set.count; i++) {
		const struct rule *rule = &results->set.rules[i];
		struct packet_count hits;

		for (j = 0; !results->summary && j < rule->finding_count; j++)
			if (rule->findings[j].level != LEVEL_WARNING)
				print_finding(results, rule, &rule->findings[j]);
		if (!results_hits(results, i, &hits))
			continue;
		if (results->summary && !total(hits))
			idle++;
		else
			print_hits(results, rule, hits);
	}
	if (idle)
		printf("%zu rule%s none of %llu packets\n", idle, idle == 1 ? " hits" : "s hit",
		       total(hit_counter_packets(results->counter)));
}

void print_text(const struct results *results)
{
	const u64 *findings = results->findings;

	if (results->summary)
		print_kinds(results);
	print_rules(results);
	if (results->counter)
		puts(hits_caveat);
	printf("%zu string rule%s: %llu fault%s, %llu notice%s", results->string_rules,
	       plural(results->string_rules), findings[LEVEL_FAULT], plural(findings[LEVEL_FAULT]),
	       findings[LEVEL_NOTICE], plural(findings[LEVEL_NOTICE]));
	if (findings[LEVEL_SKIPPED])
		printf(", %llu skipped", findings[LEVEL_SKIPPED]);
	putchar('\n');
}

/* Warnings go to standard error, with JSON too. */
void print_warnings(const struct results *results)
{
	size_t i, j;

	for (i = 0; results->summary && i < results->kind_count; i++) {
		const struct kind *kind = &results->kinds[i];

		if (kind->first->level == LEVEL_WARNING)
			complain_later("%s:%u: %s (on %zu line%s)", results->file, kind->rule->line,
				       kind->first->cause, kind->line_count,
				       plural(kind->line_count));
	}
	for (i = 0; !results->summary && i < results->set.count; i++) {
		const struct rule *rule = &results->set.rules[i];

		for (j = 0; j < rule->finding_count; j++)
			if (rule->findings[j].level == LEVEL_WARNING)
				complain_later("%s:%u: %s", results->file, rule->line,
					       rule->findings[j].cause);
	}
}
