// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Covering packets with a list
 *
 * Each round takes the safe string that most of the uncovered packets hold, and
 * of several the one that widens furthest. Those packets then retract their
 * votes. To prefer long strings to common ones gives longer lists, which hit
 * fewer unseen packets of the same kind and more of others.
 */
#include "cover.h"
#include "election.h"
#include "strmatch.h"
#include "tools/cli/output/progress.h"
#include "tools/lib/memory.h"
#include "widen.h"

/* How many equally common strings a round widens. */
#define CONTENDERS	32
/* A string that one packet holds says little about the next: it may only round a list off. */
#define LONERS_MAX	8
/* Each sample costs a walk over both captures. */
#define SAMPLES_MAX	4

struct coverer {
	struct cover *cover;
	const struct cover_goal *goal;
	const struct corpus *wanted;
	struct corpus left;		/* uncovered, with payload enough */
	size_t covered;
	u32 least_votes;
	struct election *election;
	struct candidate *candidates;
	size_t count, capacity;
};

static void enlist(const struct candidate *candidate, void *arg)
{
	struct coverer *coverer = arg;

	if (candidate->votes != coverer->least_votes ||
	    candidate->len > STRMATCH_SET_MAX_PATTERN_LEN)
		return;
	coverer->candidates = make_room(coverer->candidates, &coverer->capacity,
					coverer->count + 1, sizeof(*candidate));
	coverer->candidates[coverer->count++] = *candidate;
}

/* Drops the candidates that have lost too many votes, and returns the most that one has. */
static u32 update_votes(struct coverer *coverer)
{
	size_t kept = 0, i;
	u32 most = 0;

	for (i = 0; i < coverer->count; i++) {
		struct candidate candidate = coverer->candidates[i];

		candidate.votes = election_votes(coverer->election, candidate.id);
		if (candidate.votes < coverer->least_votes)
			continue;
		coverer->candidates[kept++] = candidate;
		most = max(most, candidate.votes);
	}
	coverer->count = kept;
	return most;
}

static bool is_part_of_any(const struct candidate *candidate, const struct pattern *patterns,
			   size_t count)
{
	while (count--)
		if (memmem(patterns[count].bytes, patterns[count].len, candidate->bytes,
			   candidate->len))
			return true;
	return false;
}

static struct pattern choose(const struct coverer *coverer, u32 votes)
{
	struct pattern tried[CONTENDERS], best = {};
	size_t count = 0, i;

	for (i = 0; i < coverer->count && count < CONTENDERS; i++) {
		const struct candidate *candidate = &coverer->candidates[i];
		struct pattern *pattern = &tried[count];

		/* A part of a string, in as many packets, would only widen to that again. */
		if (candidate->votes != votes || is_part_of_any(candidate, tried, count))
			continue;
		pattern->len = candidate->len;
		memcpy(pattern->bytes, candidate->bytes, candidate->len);
		widen(pattern, &coverer->left);
		count++;
		if (pattern->len > best.len)
			best = *pattern;
		if (best.len == STRMATCH_SET_MAX_PATTERN_LEN)
			break;
	}
	return best;
}

static void take(struct coverer *coverer, struct pattern pattern)
{
	struct corpus *left = &coverer->left, gone = { .bytes = left->bytes };
	size_t kept = 0, i;

	for (i = 0; i < left->count; i++) {
		if (payload_find(left, i, &pattern))
			corpus_add(&gone, &left->pieces[i]);
		else
			left->pieces[kept++] = left->pieces[i];
	}
	left->count = kept;
	left->len -= gone.len;
	coverer->covered += gone.count;
	coverer->cover->strings[coverer->cover->count++].pattern = pattern;
	progress_add(gone.count);
	if (kept)
		election_retract(coverer->election, &gone);
	free(gone.pieces);
}

static bool is_done(const struct coverer *coverer)
{
	return coverer->covered >= coverer->goal->needed || !coverer->left.count ||
	       coverer->cover->count == COVER_MAX;
}

/* Takes strings that @least_votes packets hold; of a large capture, a sample at a time. */
static void take_all(struct coverer *coverer, u32 least_votes)
{
	unsigned int samples = 0;
	bool may_find_more = true;

	coverer->least_votes = least_votes;
	while (may_find_more && !is_done(coverer) && samples++ < SAMPLES_MAX) {
		size_t before = coverer->covered;
		struct corpus sample;
		u32 votes;

		may_find_more = !sample_payloads(&sample, &coverer->left);
		coverer->count = 0;
		coverer->election = election_open(&sample, coverer->wanted, coverer->goal->min_len);
		election_count(coverer->election, &coverer->left, enlist, coverer);

		progress_start("choosing strings", coverer->left.count);
		while (!is_done(coverer) && (votes = update_votes(coverer)))
			take(coverer, choose(coverer, votes));
		election_close(coverer->election);
		free(sample.pieces);
		may_find_more &= coverer->covered > before;
	}
}

/* Counts each string's packets, and drops one whose packets all hold another too. */
static void prune(struct cover *cover, const struct corpus *unwanted)
{
	u8 *held = must(calloc(unwanted->count, 1));
	size_t kept = 0, i, packet;

	for (i = 0; i < cover->count; i++)
		for (packet = 0; packet < unwanted->count; packet++)
			held[packet] += !!payload_find(unwanted, packet, &cover->strings[i].pattern);

	for (i = 0; i < cover->count; i++) {
		struct cover_string string = { .pattern = cover->strings[i].pattern };
		bool is_needed = false;

		for (packet = 0; packet < unwanted->count; packet++) {
			if (payload_find(unwanted, packet, &string.pattern)) {
				string.packets++;
				is_needed |= held[packet] == 1;
			}
		}
		if (is_needed)
			cover->strings[kept++] = string;
		for (packet = 0; !is_needed && packet < unwanted->count; packet++)
			held[packet] -= !!payload_find(unwanted, packet, &string.pattern);
	}
	cover->count = kept;
	free(held);
}

void cover_find(struct cover *cover, const struct corpus *unwanted, const struct corpus *wanted,
		const struct cover_goal *goal)
{
	struct coverer coverer = {
		.cover = cover,
		.goal = goal,
		.wanted = wanted,
		.left.bytes = unwanted->bytes,
	};
	size_t i;

	*cover = (struct cover){ .end = COVER_UNSHARED };
	for (i = 0; i < unwanted->count; i++)
		if (payload_len(&unwanted->pieces[i]) >= goal->min_len)
			corpus_add(&coverer.left, &unwanted->pieces[i]);

	take_all(&coverer, 2);
	if (goal->insist || coverer.left.count <= LONERS_MAX) {
		take_all(&coverer, 1);
		cover->end = COVER_UNSAFE;
	}
	if (cover->count == COVER_MAX)
		cover->end = COVER_FULL;
	if (coverer.covered < goal->needed)
		cover->left = coverer.left.count;
	prune(cover, unwanted);
	free(coverer.candidates);
	free(coverer.left.pieces);
}
