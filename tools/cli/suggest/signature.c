// SPDX-License-Identifier: GPL-2.0
/*
 * The signature is the shortest safe string that is in the payloads of at least
 * k of the n unwanted packets. It misses at most n - k payloads, so it lies in
 * one of any n - k + 1. Only that many, the shortest, are indexed: a single one
 * if k is n.
 */
#include "algos/automaton/automaton.h"
#include "election.h"
#include "signature.h"
#include "tools/lib/memory.h"

struct ranking {
	size_t needed;
	struct candidate best;
};

static int compare_payload_lens(const void *a, const void *b)
{
	return (int)payload_len(a) - (int)payload_len(b);
}

/* Returns false if they are too much to index. The caller frees @source->pieces. */
static bool pick_shortest(struct corpus *source, const struct corpus *unwanted, size_t needed)
{
	size_t size = unwanted->count * sizeof(struct piece), total = 0, i;

	*source = (struct corpus){
		.bytes = unwanted->bytes,
		.pieces = memcpy(must(malloc(size)), unwanted->pieces, size),
		.count = unwanted->count - needed + 1,
	};
	qsort(source->pieces, unwanted->count, sizeof(struct piece), compare_payload_lens);
	for (i = 0; i < source->count; i++)
		total += payload_len(&source->pieces[i]);
	return total <= SM_AUTOMATON_MAX_LEN;
}

/* Whether signature_find() may be asked for @needed packets. */
bool signature_within_limit(const struct corpus *unwanted, size_t needed)
{
	struct corpus source;
	bool fits = pick_shortest(&source, unwanted, needed);

	free(source.pieces);
	return fits;
}

static int count_plain(const struct candidate *candidate)
{
	int count = 0;
	u32 i;

	for (i = 0; i < candidate->len; i++)
		count += byte_is_plain(candidate->bytes[i]);
	return count;
}

/* Shorter; then in more packets; then easier to read; then first in byte order. */
static bool is_better(const struct candidate *a, const struct candidate *b)
{
	int plainer;

	if (a->len != b->len)
		return a->len < b->len;
	if (a->votes != b->votes)
		return a->votes > b->votes;
	plainer = count_plain(a) - count_plain(b);
	return plainer ? plainer > 0 : memcmp(a->bytes, b->bytes, a->len) < 0;
}

static void keep_best(const struct candidate *candidate, void *arg)
{
	struct ranking *ranking = arg;

	if (candidate->votes >= ranking->needed && is_better(candidate, &ranking->best) &&
	    pattern_fits_rule(candidate->bytes, candidate->len))
		ranking->best = *candidate;
}

/**
 * signature_find() - find the shortest string that tells two captures apart
 * @signature: receives it; its length is 0 if there is none that fits a rule
 * @unwanted: the packets to match, by their payloads
 * @wanted: the packets to spare, headers and all
 * @needed: how many of @unwanted must hold it, from 1 to all
 * @min_len: its least length, 1 or more
 *
 * Return: false if too many bytes would have to be indexed.
 */
bool signature_find(struct pattern *signature, const struct corpus *unwanted,
		    const struct corpus *wanted, size_t needed, unsigned int min_len)
{
	struct ranking ranking = { .needed = needed, .best.len = U32_MAX };
	struct corpus source;
	bool fits = pick_shortest(&source, unwanted, needed);

	if (fits) {
		struct election *election = election_open(&source, wanted, min_len);

		election_count(election, unwanted, keep_best, &ranking);
		election_close(election);
	}
	free(source.pieces);

	signature->len = 0;
	if (ranking.best.bytes) {
		signature->len = ranking.best.len;
		memcpy(signature->bytes, ranking.best.bytes, signature->len);
	}
	return fits;
}

static void keep_most_votes(const struct candidate *candidate, void *arg)
{
	size_t *most = arg;

	if (candidate->votes > *most && pattern_fits_rule(candidate->bytes, candidate->len))
		*most = candidate->votes;
}

/*
 * Returns the most packets for which there is a signature. Unless @is_exact, the
 * strings came from a sample, and one that is not in it may do better.
 */
size_t signature_reach(const struct corpus *unwanted, const struct corpus *wanted,
		       unsigned int min_len, bool *is_exact)
{
	struct election *election;
	struct corpus sample;
	size_t most = 0;

	*is_exact = sample_payloads(&sample, unwanted);
	election = election_open(&sample, wanted, min_len);
	election_count(election, unwanted, keep_most_votes, &most);
	election_close(election);
	free(sample.pieces);
	return most;
}
