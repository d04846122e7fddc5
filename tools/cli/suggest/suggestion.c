// SPDX-License-Identifier: GPL-2.0
/* Counts and prints what a rule and a list have in common. */
#include "election.h"
#include "suggestion.h"
#include "tools/cli/output/json.h"

/* How many packets make up @share of @corpus. */
size_t share_of(const struct corpus *corpus, u64 share)
{
	return DIV_ROUND_UP(corpus->count * share, WHOLE_SHARE);
}

size_t total_hits(const struct side *side)
{
	return side->hits[FAMILY_IPV4] + side->hits[FAMILY_IPV6];
}

/* The counts come from the matcher that a rule would use, not from the automaton. */
static void count_hits(struct side *side, struct ts_config *config)
{
	size_t i;

	for (i = 0; i < side->corpus.count; i++) {
		const struct piece *packet = &side->corpus.pieces[i];

		side->hits[packet->ipv6 ? FAMILY_IPV6 : FAMILY_IPV4] +=
			search_hits(config, side->corpus.bytes + packet->start, packet->len, 0,
				    OFFSET_MAX);
	}
}

/* Destroys @config. */
void count_both_sides(struct suggestion *suggestion, struct ts_config *config)
{
	count_hits(&suggestion->unwanted, config);
	count_hits(&suggestion->wanted, config);
	textsearch_destroy(config);
}

void print_hits(const struct suggestion *suggestion)
{
	const struct side *unwanted = &suggestion->unwanted, *wanted = &suggestion->wanted;

	printf("# matches %zu of %zu unwanted packets and %zu of %zu wanted packets\n",
	       total_hits(unwanted), unwanted->corpus.count, total_hits(wanted),
	       wanted->corpus.count);
}

void print_short_payloads(const struct suggestion *suggestion)
{
	const struct corpus *corpus = &suggestion->unwanted.corpus;
	size_t count = 0, i;

	for (i = 0; i < corpus->count; i++)
		count += payload_len(&corpus->pieces[i]) < suggestion->options->min_length;
	if (count)
		printf("# unwanted packets with less payload than --min-length (bare ACKs, say): %zu\n",
		       count);
}

static void json_side(const char *key, const struct side *side)
{
	json_open(key, '{');
	json_number("packets", side->corpus.count);
	json_number("hits", total_hits(side));
	json_close('}');
}

void json_sides(const struct suggestion *suggestion)
{
	json_side("unwanted", &suggestion->unwanted);
	json_side("wanted", &suggestion->wanted);
}
