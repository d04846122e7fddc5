// SPDX-License-Identifier: GPL-2.0
/* Shares out each table's room for gates among its chains, and writes the new text. */
#include "memory_file.h"
#include "rewrite.h"

/* nf_tables refuses a chain that is more calls than this from a built-in one, -g included. */
#define CALL_DEPTH_MAX	15

/* Gates take no more, so that the user can still put calls in front. */
#define GATE_LEVELS_MAX	10

/*
 * At each change of a table, nf_tables of many kernels checks every rule once for
 * each way that leads to it. This many checks take it well under a second.
 */
#define RULE_CHECKS_MAX	(8 << 20)
#define WAYS_MIN	16

/* A packet that matches passes about this many rules, after the gates. */
#define LEAF_SIZE	24

/* Leaves grow in a huge rule set, so that the kernel can hold its old and its new sets. */
#define LEAVES_MAX	4096

/* Returns the number of rules that are not dropped. */
static size_t survey(struct rewrite *rewrite)
{
	size_t count = 0, t, r, s;

	for (t = 0; t < rewrite->input.count; t++) {
		const struct table *table = &rewrite->input.tables[t];

		for (r = 0; r < table->rule_count; r++) {
			const struct rule_line *rule = &table->rules[r];

			if (rule->replaced)
				continue;
			count++;
			rewrite->bm_count += rule->had_bm && !table->edited && !rule->verbatim;
			for (s = 0; s < rule->search_count; s++)
				if (rule_set_name(rule, s))
					dictionary_word(&rewrite->named_sets, rule_set_name(rule, s));
		}
	}
	return count;
}

static void keep_chain(struct chain *chain, enum stay why)
{
	size_t i;

	for (i = 0; i < chain->count; i++) {
		if (why == STAY_DONE)
			chain->rules[i]->stay = why;
		rule_stays(chain->rules[i], why, NULL);
	}
}

/* What is left for each chain and those under it, before any caller has taken its share. */
static struct room *first_rooms(const struct table *table)
{
	struct room *rooms = must(calloc(table->chain_count + 1, sizeof(*rooms)));
	u64 checks = 1;
	size_t i;

	for (i = 0; i < table->chain_count; i++)
		if (!table->chains[i].callers)
			checks = min(checks + table->chains[i].expanded, RULE_CHECKS_MAX);
	for (i = 0; i < table->chain_count; i++) {
		if (!table->loops)
			rooms[i].levels = CALL_DEPTH_MAX - !chain_is_built_in(&table->chains[i]);
		rooms[i].ways = max(RULE_CHECKS_MAX / checks, WAYS_MIN);
	}
	return rooms;
}

static size_t less(size_t levels, size_t used)
{
	return levels - min(levels, used);
}

/* A rule that calls chains needs their levels too. If that leaves too few, it stays. */
static size_t levels_for_gates(struct chain *chain, size_t levels)
{
	size_t least = min(levels, GATE_LEVELS_MAX), i;

	for (i = 0; i < chain->count; i++) {
		struct rule_line *rule = chain->rules[i];
		size_t left = rule->callee ? less(levels, rule->callee->height + 1) : levels;

		if (rule->callee && left < GATE_LEVELS_MIN)
			rule_stays(rule, STAY_DEPTH, NULL);
		if (!rule->stay)
			least = min(least, left);
	}
	return least;
}

static void rewrite_chains(struct table *table, struct gating *gating, struct tally *tally)
{
	struct room *rooms = first_rooms(table);
	size_t i, j;

	for (i = 0; i < table->chain_count; i++) {
		struct chain *chain = &table->chains[table->callers_first[i]];
		struct room room = rooms[chain - table->chains];

		gating->room.levels = levels_for_gates(chain, room.levels);
		gating->room.ways = room.ways;
		for (j = 0; j < chain->count; j++)
			chain->rules[j]->room = gating->room;
		gating->maker->parent = chain->name;
		if (is_made_chain(chain->name))
			keep_chain(chain, STAY_DONE);
		else if (table->edited || chain->inserted_into)
			keep_chain(chain, STAY_EDITED);
		else
			rewrite_chain(gating, chain, tally);

		for (j = 0; j < chain->count; j++) {
			const struct rule_line *rule = chain->rules[j];
			size_t levels_used = gating->room.levels - rule->room.levels + 1;
			struct room *below;

			if (!rule->callee)
				continue;
			below = &rooms[rule->callee - table->chains];
			below->levels = min(below->levels, less(room.levels, levels_used));
			below->ways = min(below->ways, rule->room.ways);
		}
	}
	free(rooms);
}

static bool declares_dropped_chain(const struct table *table, const char *line)
{
	const char *at = line + strspn(line, " \t");
	bool dropped;
	char *name;

	if (*at != ':')
		return false;
	at += 1 + strspn(at + 1, " \t");
	name = must(strndup(at, strcspn(at, " \t\n")));
	dropped = table_has_dropped(table, name);
	free(name);
	return dropped;
}

/* @copied and @end are the starts of lines. */
static void copy_lines(const struct table *table, FILE *out, const char **copied, const char *end)
{
	while (*copied < end) {
		size_t len = strcspn(*copied, "\n") + 1;

		if (!declares_dropped_chain(table, *copied))
			fwrite(*copied, 1, len, out);
		*copied += len;
	}
}

/* A command that deletes a rule must still name it as it was. Returns how many rules changed. */
static size_t write_rules(const struct table *table, FILE *out, const char **copied)
{
	size_t changed = 0, i;

	for (i = 0; i < table->rule_count && !table->edited; i++) {
		const struct rule_line *rule = &table->rules[i];
		size_t body_len = rule->len - rule->head_len;

		if (!rule->replaced &&
		    (rule->verbatim || (strlen(rule->body) == body_len &&
					!memcmp(rule->body, rule->text + rule->head_len, body_len))))
			continue;
		copy_lines(table, out, copied, rule->text);
		if (rule->replaced)
			fputs(rule->replacement ?: "", out);
		else
			fprintf(out, "%.*s%s\n", (int)rule->head_len, rule->text, rule->body);
		*copied = rule->text + rule->len + 1;
		changed += !table_has_dropped(table, rule->chain);
	}
	return changed;
}

static void rewrite_table(struct table *table, struct gating *gating, struct tally *tally,
			  FILE *out, const char **copied)
{
	struct memory_file declarations, rules;
	struct maker *maker = gating->maker;

	maker->table = table;
	maker->declarations = memory_file_open(&declarations);
	maker->rules = memory_file_open(&rules);
	rewrite_chains(table, gating, tally);
	dictionary_release(&maker->chain_names);

	copy_lines(table, out, copied, table->declared);
	fputs(memory_file_close(&declarations), out);
	tally->changed += write_rules(table, out, copied);
	copy_lines(table, out, copied, table->commit);
	fputs(memory_file_close(&rules), out);
	free(declarations.text);
	free(rules.text);
}

bool rewrite_rules_leaving(struct rewrite *rewrite, const char *text, bool keep_counters,
			   const char *const *chains)
{
	struct maker maker = { .sets = &rewrite->sets, .taken = &rewrite->named_sets };
	struct gating gating = { .maker = &maker, .may_merge = !keep_counters };
	struct memory_file out;
	size_t i;

	*rewrite = (struct rewrite){};
	if (!saved_rules_read(&rewrite->input, text)) {
		rewrite->error = rewrite->input.error;
		rewrite->error_line = rewrite->input.error_line;
		return false;
	}
	for (i = 0; i < rewrite->input.count; i++) {
		table_leave_chains(&rewrite->input.tables[i], chains);
		table_drop_uncalled(&rewrite->input.tables[i], &rewrite->uncalled);
	}
	gating.leaf_size = max(survey(rewrite) / LEAVES_MAX, LEAF_SIZE);

	memory_file_open(&out);
	for (i = 0; i < rewrite->input.count; i++) {
		struct table *table = &rewrite->input.tables[i];

		rewrite_table(table, &gating, &rewrite->tally, out.file, &text);
		rewrite->before += table_count_searches(table, false);
		rewrite->after += table_count_searches(table, true);
	}
	fputs(text, out.file);
	rewrite->text = memory_file_close(&out);
	rewrite->set_count = rewrite->sets.count;
	rewrite->chain_count = maker.chain_count;
	rewrite->error = maker.error;
	dictionary_release(&maker.set_names);
	return !rewrite->error;
}

void rewrite_release(struct rewrite *rewrite)
{
	saved_rules_release(&rewrite->input);
	saved_release(&rewrite->sets);
	dictionary_release(&rewrite->named_sets);
	free(rewrite->text);
}
