// SPDX-License-Identifier: GPL-2.0
/* Says on standard error what concerns a rules file as a whole, and no one rule. */
#include "results.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/optimize/rewrite.h"

/* A set costs as much as several plain searches, so fewer rules leave little to gain. */
#define RULES_WORTH_A_SET	24
/* With so many in a chain, a trial would take longer than all the rest of the check. */
#define RULES_BEYOND_DOUBT	10000

static bool could_join_a_set(const struct rule *rule)
{
	size_t i;

	for (i = 0; rule->chain && !rule_names_set(rule) && i < rule->match_count; i++)
		if (!rule->matches[i].invert)
			return true;
	return false;
}

static int compare_strings(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Returns the most such rules that one chain has. */
static size_t longest_chain(const struct rule_set *set)
{
	const char **chains = must(calloc(set->count + 1, sizeof(*chains)));
	size_t count = 0, longest = 0, run = 0, i;

	for (i = 0; i < set->count; i++)
		if (could_join_a_set(&set->rules[i]))
			chains[count++] = set->rules[i].chain;
	qsort(chains, count, sizeof(*chains), compare_strings);
	for (i = 0; i < count; i++) {
		run = i && !strcmp(chains[i - 1], chains[i]) ? run + 1 : 1;
		longest = max(longest, run);
	}
	free(chains);
	return longest;
}

/* Returns false if @text is not what iptables-save writes. */
static bool suggest_by_trial(const struct results *results, const char *text)
{
	struct rewrite rewrite;
	bool rewritten;

	rewritten = rewrite_rules(&rewrite, text, false);
	if (rewritten && rewrite_pays(&rewrite))
		complain_later("%s: a packet without a match passes up to %llu searches; 'strmatch optimize' would leave %llu",
			       results->file, rewrite.before, rewrite.after);
	rewrite_release(&rewrite);
	return rewritten;
}

static void suggest_optimize(const struct results *results, const char *text)
{
	size_t searches = longest_chain(&results->set);

	if (!searches || results->string_rules < RULES_WORTH_A_SET)
		return;
	if (searches < RULES_BEYOND_DOUBT && suggest_by_trial(results, text))
		return;
	if (searches < RULES_WORTH_A_SET)
		return;
	complain_later("%s: one chain has %zu string rules, and each searches the packet again; 'strmatch optimize' turns them into sets, from the output of iptables-save",
		       results->file, searches);
}

static void warn_of_unread(const struct results *results, const char *text)
{
	if (!*text)
		complain_later("%s: the file is empty; did iptables-save fail?", results->file);
	if (strstr(text, "tables-legacy tables present"))
		complain_later("%s: the legacy tables are not in this file; check the output of iptables-legacy-save too",
			       results->file);
	if (strstr(text, "' is incompatible, use 'nft' tool"))
		complain_later("%s: iptables-save left out a table that it cannot read, so that is not checked",
			       results->file);
}

static bool is_judged_by(const struct rule_set *set, const struct named_set *listed)
{
	const struct rule *rule;
	size_t i;

	for (rule = set->rules; rule != set->rules + set->count; rule++)
		for (i = 0; i < rule->match_count; i++)
			if (rule->matches[i].set == listed)
				return true;
	return false;
}

/* @listed is the set of --patterns, or NULL. */
void advise(const struct results *results, const char *text, const struct named_set *listed)
{
	size_t set_rules = 0, i;

	warn_of_unread(results, text);
	if (listed && !is_judged_by(&results->set, listed))
		complain_later("%s: no rule that could be judged names the set %s of --patterns",
			       results->file, listed->name);
	for (i = 0; i < results->set.count; i++)
		set_rules += results->set.rules[i].match_count &&
			     !rule_is_countable(&results->set.rules[i]);
	if (set_rules)
		complain_later("%s: %zu rule%s a set, whose entries were not judged; give --sets the output of 'strmatch set save'",
			       results->file, set_rules, set_rules == 1 ? " names" : "s name");
	suggest_optimize(results, text);
}
