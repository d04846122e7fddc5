/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_RESULTS_H
#define CLI_RESULTS_H

#include "hits.h"

/**
 * struct kind - the findings of one level and code
 * @rule: the rule of the first
 * @first: that finding
 * @count: their number
 * @lines: their lines, rising, each once
 * @line_count: the number of those
 * @capacity: the room in @lines
 */
struct kind {
	const struct rule *rule;
	const struct finding *first;
	size_t count;
	unsigned int *lines;
	size_t line_count, capacity;
};

/**
 * struct results - all that check has to tell
 * @file: the name of the rules file
 * @set: its rules
 * @counter: their hits, or NULL without captures
 * @summary: findings of one kind are folded
 * @string_rules: the number of rules that have a string match
 * @findings: the number of findings of each level
 * @kinds: their kinds, the gravest first
 * @kind_count: how many
 */
struct results {
	const char *file;
	struct rule_set set;
	struct hit_counter *counter;
	bool summary;
	size_t string_rules;
	u64 findings[LEVEL_COUNT];
	struct kind *kinds;
	size_t kind_count;
};

/* results.c */
extern const char hits_caveat[];
extern const char *const level_names[LEVEL_COUNT];

void results_tally(struct results *results);
bool results_hits(const struct results *results, size_t rule, struct packet_count *hits);
void results_release(struct results *results);

/* print_text.c, print_json.c */
void print_warnings(const struct results *results);
void print_text(const struct results *results);
void print_json(const struct results *results);

/* advice.c */
void advise(const struct results *results, const char *text, const struct named_set *listed);

#endif /* CLI_RESULTS_H */
