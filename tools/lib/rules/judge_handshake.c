// SPDX-License-Identifier: GPL-2.0
/*
 * Finds allow-lists that no connection gets through. They let a packet pass for its
 * text, but a connection starts with a SYN, which has none. So this follows such a
 * SYN through the chain. It reports only where a rule surely drops it, and no rule
 * before that may let it pass.
 */
#include "steps.h"
#include "tools/lib/memory.h"

/* The levels of calls that are followed up to a built-in chain. */
#define CALLS_MAX	16

/* Each kind of SYN passes the rules once, and a file may have very many of both. */
#define VISITS_MAX	(1 << 24)

#define PORT_MAX	65535

enum answer {
	NO,
	PERHAPS,
	YES,
};

/**
 * struct syn - the first packet of a connection that an allow-list is meant for
 * @path: the list's rule, and then each that leads to the chain of the one before
 * @chains: their chains
 * @depth: how many
 * @port: its destination port, or list of them, or NULL
 * @is_tcp: one of the rules says so
 */
struct syn {
	const struct step *path[CALLS_MAX];
	const struct step_chain *chains[CALLS_MAX];
	size_t depth;
	const char *port;
	bool is_tcp;
};

/* Moves @list past its first port or range. Returns false unless that is in numbers. */
static bool take_range(const char **list, unsigned long *first, unsigned long *last)
{
	char *end;

	*first = strtoul(*list, &end, 10);
	*last = *first;
	if (*end == ':')
		*last = strtoul(end + 1, &end, 10) ?: PORT_MAX;
	if (end == *list || (*end && *end != ','))
		return false;
	*list = end + !!*end;
	return true;
}

/* The SYN is for the first of its ports. */
static enum answer takes_port(const char *list, const char *ports)
{
	unsigned long port, first, last;

	if (!list || (ports && !strcmp(list, ports)))
		return YES;
	if (!ports || !take_range(&ports, &port, &last))
		return PERHAPS;
	while (*list) {
		if (!take_range(&list, &first, &last))
			return PERHAPS;
		if (first <= port && port <= last)
			return YES;
	}
	return NO;
}

static bool has_end(const struct syn *syn, const char *end, size_t len)
{
	size_t i;

	for (i = 0; i < syn->depth; i++)
		if (memmem(syn->path[i]->ends, strlen(syn->path[i]->ends), end, len))
			return true;
	return false;
}

static enum answer takes_ends(const char *ends, const struct syn *syn)
{
	enum answer answer = YES;
	size_t len;

	for (; ends[1]; ends += len - 1) {
		len = strcspn(ends + 1, "\n") + strlen("\n\n");
		if (has_end(syn, ends, len))
			continue;
		/* Nearly every rule set accepts all on loopback, and no allow-list is for that. */
		if (!strncmp(ends, "\n-i lo\n", len) || !strncmp(ends, "\n-o lo\n", len))
			return NO;
		answer = PERHAPS;
	}
	return answer;
}

static enum answer takes(const struct step *step, const struct syn *syn)
{
	enum answer port, ends;

	if (step->shuns_syn || (step->transport && step->transport != TRANSPORT_TCP))
		return NO;
	port = takes_port(step->ports, syn->port);
	ends = takes_ends(step->ends, syn);
	if (port == NO || ends == NO)
		return NO;
	return port == YES && ends == YES && !step->doubtful ? YES : PERHAPS;
}

/* Returns the first rule that drops the SYN for sure or may let it pass, or NULL. */
static const struct step *first_verdict(const struct step_chain *chain, const struct syn *syn)
{
	const struct step *step;

	for (step = chain->steps; step != chain->steps + chain->count; step++)
		if (step->verdict != VERDICT_NONE &&
		    takes(step, syn) >= (step->verdict == VERDICT_DROP ? YES : PERHAPS))
			return step;
	return NULL;
}

static int compare_places(const void *first, const void *second)
{
	const struct step *a = first, *b = second;

	return (a->place > b->place) - (a->place < b->place);
}

/* Returns false unless just one way leads from a built-in chain to @step. */
static bool trace_back(struct syn *syn, const struct steps *steps, const struct step_chain *chain,
		       const struct step *step)
{
	while (syn->depth < CALLS_MAX && !step->has_source_port) {
		struct step caller = { .place = chain->caller_place };

		syn->chains[syn->depth] = chain;
		syn->path[syn->depth++] = step;
		syn->port = syn->port ?: step->ports;
		syn->is_tcp |= step->transport == TRANSPORT_TCP;
		if (chain->built_in || chain->callers != 1)
			return chain->built_in;
		chain = &steps->chains[chain->caller_chain];
		step = bsearch(&caller, chain->steps, chain->count, sizeof(caller), compare_places);
	}
	return false;
}

/* Returns the line that drops the SYN, or 0. */
static unsigned int find_drop(const struct syn *syn)
{
	const struct step *step;
	size_t i;

	for (i = 1; i < syn->depth; i++)
		if (first_verdict(syn->chains[i], syn) != syn->path[i] || takes(syn->path[i], syn) != YES)
			return 0;
	step = first_verdict(syn->chains[0], syn);
	if (step)
		return step->verdict == VERDICT_DROP ? step->line : 0;
	/* A rule for any port may be meant for the replies to connections that others let in. */
	return syn->port ? syn->chains[0]->drop_policy : 0;
}

static int compare_lines(const void *line, const void *rule)
{
	unsigned int a = *(const unsigned int *)line, b = ((const struct rule *)rule)->line;

	return (a > b) - (a < b);
}

static void report(struct rule_set *set, unsigned int line, unsigned int drop)
{
	struct rule *rule = bsearch(&line, set->rules, set->count, sizeof(*rule), compare_lines);
	char *culprit = drop == line ? must(strdup("this rule")) : format_text("line %u", drop);

	while (rule && rule > set->rules && rule[-1].line == line)
		rule--;
	if (rule)
		rule_report(rule, LEVEL_NOTICE, "drops-syn", NULL,
			    "this allow-list lets packets pass for their text, but %s also drops the SYN, which has none, so no connection opens; let the handshake pass, and mark a connection with CONNMARK once it has shown the text",
			    culprit);
	free(culprit);
}

static bool is_allow_list(const struct step *step)
{
	if (step->transport && step->transport != TRANSPORT_TCP)
		return false;
	return step->verdict == VERDICT_ACCEPT ? step->needs_text :
	       step->verdict == VERDICT_DROP && step->shuns_text && !step->needs_text;
}

/* A list of many rules is reported once, at its first. */
static bool is_new(struct dictionary *seen, const struct step *step)
{
	char *key = format_text("%d%d%s%s", step->transport, step->has_source_port, step->ends,
				step->ports ?: "");
	bool known = (*dictionary_word(seen, key))++;

	free(key);
	return !known;
}

static void judge_chain(struct rule_set *set, const struct steps *steps,
			const struct step_chain *chain, size_t *visits)
{
	struct dictionary seen = {};
	const struct step *step;
	unsigned int drop;
	size_t i;

	for (step = chain->steps; step != chain->steps + chain->count; step++) {
		struct syn syn = {};

		if (*visits > VISITS_MAX || !is_allow_list(step) || !is_new(&seen, step) ||
		    !trace_back(&syn, steps, chain, step) || !syn.is_tcp)
			continue;
		for (i = 0; i < syn.depth; i++)
			*visits += syn.chains[i]->count;
		drop = find_drop(&syn);
		if (drop)
			report(set, step->line, drop);
	}
	dictionary_release(&seen);
}

void judge_handshakes(struct rule_set *set, struct steps *steps)
{
	size_t visits = 0, i;

	if (steps->blind || !set->count)
		return;
	for (i = 0; i < steps->index.count; i++)
		if (steps->chains[i].count)
			qsort(steps->chains[i].steps, steps->chains[i].count, sizeof(struct step),
			      compare_places);
	for (i = 0; i < steps->index.count; i++)
		judge_chain(set, steps, &steps->chains[i], &visits);
}
