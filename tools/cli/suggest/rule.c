// SPDX-License-Identifier: GPL-2.0
/* suggest's answer as a rule with one string, or as the coverage that has one. */
#include <unistd.h>

#include "signature.h"
#include "suggestion.h"
#include "tools/cli/output/json.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/memory.h"
#include "tools/lib/text/input.h"
#include "widen.h"

#define ONE_PERCENT (WHOLE_SHARE / 100)

struct answer {
	struct pattern signature;
	/* With no signature: the most packets that have one, as signature_reach() tells. */
	size_t reach;
	bool reach_is_exact;
};

/* Prints a rule for each IP version that has packets to drop. */
static void print_rules(const struct suggestion *suggestion, const struct answer *answer)
{
	static const char *const programs[FAMILY_COUNT] = { "iptables", "ip6tables" };
	char *pattern = pattern_format(answer->signature.bytes, answer->signature.len);
	enum family family;

	for (family = 0; family < FAMILY_COUNT; family++) {
		char *rule;

		if (!suggestion->unwanted.hits[family])
			continue;
		rule = format_text("%s -A INPUT -m string --algo %s --hex-string \"%s\" -j DROP",
				   programs[family], DEFAULT_ALGORITHM, pattern);
		if (given(suggestion->options, OPT_JSON))
			json_string(NULL, rule);
		else
			puts(rule);
		free(rule);
	}
	free(pattern);
}

/* Returns the highest --coverage that has an answer, for the caller to free, or NULL. */
static char *best_coverage(const struct suggestion *suggestion, const struct answer *answer)
{
	const struct corpus *unwanted = &suggestion->unwanted.corpus;
	u64 share = (u64)answer->reach * WHOLE_SHARE / unwanted->count;

	if (share >= ONE_PERCENT)
		share -= share % ONE_PERCENT;
	if (!share || !signature_within_limit(unwanted, share_of(unwanted, share)))
		return NULL;
	return format_text("%g%%", (double)share / ONE_PERCENT);
}

static void print_advice(const struct suggestion *suggestion, const struct answer *answer)
{
	size_t count = suggestion->unwanted.corpus.count;
	char *coverage = best_coverage(suggestion, answer);

	if (!answer->reach && answer->reach_is_exact) {
		if (suggestion->needed > 1)
			puts("# no coverage has an answer: not even one unwanted packet holds such a string");
		return;
	}
	if (suggestion->needed > 1)
		puts("# a lower --coverage may find one");
	if (coverage)
		printf("# --coverage %s has one, in %zu of %zu unwanted packets; --list may cover more, with several\n",
		       coverage, answer->reach, count);
	else if (answer->reach)
		printf("# one is in %zu of %zu unwanted packets, too few for --coverage in so large a capture; use --list\n",
		       answer->reach, count);
	free(coverage);
}

/* All but the rules is a comment, so that the output can be run or checked. */
static void print_text(const struct suggestion *suggestion, const struct answer *answer)
{
	if (answer->signature.len) {
		print_hits(suggestion);
		print_rules(suggestion, answer);
		return;
	}
	printf("# no such string: none of %u to %u bytes is in %zu of %zu unwanted packets and in 0 of %zu wanted packets\n",
	       suggestion->options->min_length, PATTERN_MAX, suggestion->needed,
	       suggestion->unwanted.corpus.count, suggestion->wanted.corpus.count);
	print_short_payloads(suggestion);
	print_advice(suggestion, answer);
}

static void print_json(const struct suggestion *suggestion, const struct answer *answer)
{
	const struct pattern *signature = &answer->signature;

	json_open(NULL, '{');
	if (signature->len)
		json_bytes("pattern", signature->bytes, signature->len);
	else
		json_string("pattern", NULL);
	json_number("length", signature->len);
	json_sides(suggestion);
	json_open("rules", '[');
	print_rules(suggestion, answer);
	json_close(']');
	if (!signature->len) {
		char *coverage = best_coverage(suggestion, answer);

		json_string("best_coverage", coverage);
		free(coverage);
	}
	json_close('}');
}

/* For a person only: a script gets the shortest string that it asked for, and no more. */
static void hint_at_list(const struct suggestion *suggestion, const struct answer *answer)
{
	struct pattern wide = answer->signature;

	if (!wide.len || !isatty(STDERR_FILENO))
		return;
	widen(&wide, &suggestion->unwanted.corpus);
	if (wide.len > answer->signature.len)
		complain_later("these packets agree on %u bytes there; --list prints such wider strings, which hit less by chance",
			       wide.len);
}

enum status suggest_rule(struct suggestion *suggestion)
{
	const struct corpus *unwanted = &suggestion->unwanted.corpus;
	const struct corpus *wanted = &suggestion->wanted.corpus;
	const struct options *options = suggestion->options;
	struct answer answer = {};
	struct pattern *signature = &answer.signature;

	if (!signature_find(signature, unwanted, wanted, suggestion->needed, options->min_length)) {
		complain_later("%s: the packets that --coverage may leave out exceed the limit of 16 MiB; raise it",
			       input_name(options->match));
		return STATUS_ERROR;
	}
	if (signature->len)
		count_both_sides(suggestion, search_prepare(DEFAULT_ALGORITHM, signature, false));
	else
		answer.reach = signature_reach(unwanted, wanted, options->min_length,
					       &answer.reach_is_exact);

	if (given(options, OPT_JSON))
		print_json(suggestion, &answer);
	else
		print_text(suggestion, &answer);
	hint_at_list(suggestion, &answer);
	return signature->len ? STATUS_FOUND : STATUS_NOT_FOUND;
}
