// SPDX-License-Identifier: GPL-2.0
/* Tells what a rewrite gained, and which rules it left alone. */
#include "optimize.h"
#include "tools/cli/output/json.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

/* In words, each reason names this many lines. JSON names all. */
#define LINES_SHOWN	10

/* A reason's words are @before, the culprit if it has one, and @after. */
static const struct {
	const char *code, *before, *after;
} reasons[STAY_END] = {
	[STAY_FEW] = { "few", "too few rules like it stand together for a set to pay" },
	[STAY_NEGATED] = { "negated", "its string match is negated, so it needs no pattern" },
	[STAY_STATE] = { "state", "-m ", " keeps state in front of the string match" },
	[STAY_SHARED_STATE] = { "shared-state",
		"rules give one recent or hashlimit name different settings, so their order counts" },
	[STAY_RETURNS] = { "returns", "", " would mean something else in a new chain" },
	[STAY_MATCH] = { "unknown-match", "the match ", " is not known" },
	[STAY_TARGET] = { "unknown-target", "the target ", " is not known" },
	[STAY_OPTION] = { "unknown-option", "", " is not known, or not as iptables-save writes it" },
	[STAY_ALGORITHM] = { "unknown-algorithm", "the algorithm ", " is not known" },
	[STAY_FORM] = { "form", "iptables may read it otherwise than it looks; see 'strmatch check'" },
	[STAY_DEPTH] = { "depth", "the calls of chains around it go too deep, or in a loop, for a gate" },
	[STAY_EDITED] = { "edited", "the file also inserts or deletes rules there; load it, and save it" },
	[STAY_WINDOW] = { "short-window",
		"its window is shorter than its pattern, which works on kernels such as Linux 5.10, but not in a set" },
	[STAY_FAIL2BAN] = { "fail2ban", "fail2ban must find it again, to lift a ban" },
	[STAY_LEFT] = { "leave", "--leave names its chain" },
};

static bool is_left_alone(const struct rule_line *rule)
{
	return !rule->replaced && reasons[rule->stay].code;
}

static char *explain(const struct rule_line *rule)
{
	const char *after = reasons[rule->stay].after;

	return format_text("%s%s%s", reasons[rule->stay].before, after ? rule->culprit : "",
			   after ?: "");
}

typedef void (*rule_visitor)(const struct table *table, const struct rule_line *rule, void *arg);

static void visit_left_alone(const struct rewrite *rewrite, rule_visitor visit, void *arg)
{
	size_t t, r;

	for (t = 0; t < rewrite->input.count; t++) {
		const struct table *table = &rewrite->input.tables[t];

		for (r = 0; r < table->rule_count; r++)
			if (is_left_alone(&table->rules[r]))
				visit(table, &table->rules[r], arg);
	}
}

typedef void (*chain_visitor)(const char *table, const char *chain, u64 before, u64 after);

/* A packet starts in a chain that no other calls. */
static void visit_first_chains(const struct rewrite *rewrite, chain_visitor visit)
{
	size_t t, c;

	for (t = 0; t < rewrite->input.count; t++) {
		const struct table *table = &rewrite->input.tables[t];

		for (c = 0; c < table->chain_count; c++) {
			const struct chain *chain = &table->chains[c];

			if (!chain->callers && chain->searches[false])
				visit(table->name, chain->name, chain->searches[false],
				      chain->searches[true]);
		}
	}
}

/* The rules that stay for one reason. */
struct fold {
	char *reason;
	size_t count;
	char lines[LINES_SHOWN * sizeof(", 4294967295")];
};

struct folds {
	struct fold *folds;
	size_t capacity;
	struct dictionary index;
};

static void fold_rule(const struct table *table, const struct rule_line *rule, void *arg)
{
	struct folds *all = arg;
	char *reason = explain(rule);
	size_t known = all->index.count, place = dictionary_index(&all->index, reason);
	struct fold *fold;

	all->folds = make_room(all->folds, &all->capacity, place + 1, sizeof(*fold));
	fold = &all->folds[place];
	if (place == known)
		*fold = (struct fold){ reason };
	else
		free(reason);
	if (fold->count++ < LINES_SHOWN)
		sprintf(strchr(fold->lines, '\0'), "%s%u", *fold->lines ? ", " : "", rule->number);
}

static void say_chain(const char *table, const char *chain, u64 before, u64 after)
{
	complain("  %s %s: %llu before, %llu after", table, chain, before, after);
}

static void say_note(const char *code, char *text)
{
	complain("note: %s", text);
	free(text);
}

void summarize_in_words(const struct outcome *outcome)
{
	const struct rewrite *rewrite = &outcome->rewrite;
	const struct tally *tally = &rewrite->tally;
	struct folds all = {};
	size_t i;

	complain("a packet without a match passes at most %llu search%s before, %llu after",
		 rewrite->before, rewrite->before == 1 ? "" : "es", rewrite->after);
	visit_first_chains(rewrite, say_chain);
	complain("%zu rules merged, %zu behind gates; %zu new set%s, %zu new chain%s",
		 tally->merged, tally->gated, rewrite->set_count, plural(rewrite->set_count),
		 rewrite->chain_count, plural(rewrite->chain_count));

	visit_left_alone(rewrite, fold_rule, &all);
	for (i = 0; i < all.index.count; i++) {
		const struct fold *fold = &all.folds[i];

		complain("%zu rule%s left alone (line%s %s%s): %s", fold->count,
			 plural(fold->count), plural(fold->count), fold->lines,
			 fold->count > LINES_SHOWN ? ", ..." : "", fold->reason);
		free(fold->reason);
	}
	free(all.folds);
	dictionary_release(&all.index);
	visit_notes(outcome, say_note);
}

static void chain_in_json(const char *table, const char *chain, u64 before, u64 after)
{
	json_open(NULL, '{');
	json_string("table", table);
	json_string("chain", chain);
	json_number("before", before);
	json_number("after", after);
	json_close('}');
}

static void rule_in_json(const struct table *table, const struct rule_line *rule, void *arg)
{
	char *reason = explain(rule);

	json_open(NULL, '{');
	json_number("line", rule->number);
	json_string("table", table->name);
	json_string("chain", rule->chain);
	json_string("code", reasons[rule->stay].code);
	json_string("reason", reason);
	json_close('}');
	free(reason);
}

static void note_in_json(const char *code, char *text)
{
	json_open(NULL, '{');
	json_string("code", code);
	json_string("text", text);
	json_close('}');
	free(text);
}

void summarize_in_json(const struct outcome *outcome)
{
	const struct rewrite *rewrite = &outcome->rewrite;

	json_open(NULL, '{');
	json_number("searches_before", rewrite->before);
	json_number("searches_after", rewrite->after);
	json_open("chains", '[');
	visit_first_chains(rewrite, chain_in_json);
	json_close(']');
	json_number("merged", rewrite->tally.merged);
	json_number("gated", rewrite->tally.gated);
	json_number("new_sets", rewrite->set_count);
	json_number("new_chains", rewrite->chain_count);
	json_open("left_alone", '[');
	visit_left_alone(rewrite, rule_in_json, NULL);
	json_close(']');
	json_open("notes", '[');
	visit_notes(outcome, note_in_json);
	json_close(']');
	json_string("rules", rewrite->text);
	json_close('}');
}
