// SPDX-License-Identifier: GPL-2.0
/* Hyperscan as a contestant, in block mode: a database for one pattern, or for a whole set. */
#include <err.h>
#include <hs/hs.h>
#include <stdio.h>

#include "bench.h"

static hs_scratch_t *scratch;

/* The regular expression that matches just these bytes. */
static char *escaped(struct span pattern)
{
	char *text = allocate(4 * pattern.len + 1, 1);
	size_t i;

	for (i = 0; i < pattern.len; i++)
		sprintf(text + 4 * i, "\\x%02x", pattern.bytes[i]);
	return text;
}

/* Hyperscan 5.4.2 refuses a literal that starts with a zero byte, but not its expression. */
static hs_database_t *compile_escaped(const struct span *patterns, const unsigned int *flags,
				      const unsigned int *ids, unsigned int count)
{
	char **expressions = allocate(count, sizeof(*expressions));
	hs_compile_error_t *error;
	hs_database_t *database;
	unsigned int i;

	for (i = 0; i < count; i++)
		expressions[i] = escaped(patterns[i]);
	if (hs_compile_multi((const char **)expressions, flags, ids, count, HS_MODE_BLOCK, NULL,
			     &database, &error))
		errx(2, "Hyperscan cannot compile the patterns: %s", error->message);
	for (i = 0; i < count; i++)
		free(expressions[i]);
	free(expressions);
	return database;
}

/* Each pattern has an id of its own: with one for all, a long list compiles for minutes. */
static size_t make_database(struct rule *rule, const struct span *patterns, unsigned int count,
			    bool icase)
{
	unsigned int *flags = allocate(count, sizeof(*flags)), *ids = allocate(count, sizeof(*ids));
	const char **literals = allocate(count, sizeof(*literals));
	size_t *lens = allocate(count, sizeof(*lens)), size;
	hs_compile_error_t *error;
	hs_database_t *database;
	unsigned int i;

	for (i = 0; i < count; i++) {
		literals[i] = (const char *)patterns[i].bytes;
		lens[i] = patterns[i].len;
		flags[i] = icase ? HS_FLAG_CASELESS : 0;
		ids[i] = i;
	}
	if (hs_compile_lit_multi(literals, flags, ids, lens, count, HS_MODE_BLOCK, NULL, &database,
				 &error)) {
		hs_free_compile_error(error);
		database = compile_escaped(patterns, flags, ids, count);
	}
	if (hs_alloc_scratch(database, &scratch) || hs_database_size(database, &size))
		errx(2, "Hyperscan cannot allocate its scratch space");
	free(lens);
	free(literals);
	free(ids);
	free(flags);
	rule->prepared = database;
	return size;
}

static size_t prepare(const struct engine *engine, struct rule *rule, bool icase)
{
	if (rule->set)
		return make_database(rule, rule->set->items, rule->set->count, icase);
	return make_database(rule, &rule->pattern, 1, icase);
}

static void release(struct rule *rule)
{
	hs_free_database(rule->prepared);
}

static int stop_at_match(unsigned int id, unsigned long long from, unsigned long long to,
			 unsigned int flags, void *match_end)
{
	*(unsigned int *)match_end = to;
	return true;
}

/* A set's rule has a pattern of no length, so for it this is the match's end. */
static unsigned int search(const struct rule *rule, const struct workload *w, struct span packet)
{
	unsigned int end = 0;

	hs_scan(rule->prepared, (const char *)packet.bytes, packet.len, 0, scratch, stop_at_match,
		&end);
	return end ? end - rule->pattern.len : NO_MATCH;
}

const struct engine hyperscan = {
	.name = "Hyperscan",
	.standard = ASCII_CASE,
	.prepare = prepare,
	.release = release,
	.search = search,
};
