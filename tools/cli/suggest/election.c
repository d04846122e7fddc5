// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Finding a signature
 *
 * Call a string safe if it has the least length or more and is in no wanted
 * packet. The signature is the shortest safe string that is in the payloads of
 * at least k of the n unwanted packets.
 *
 * It misses at most n - k payloads, so it lies in one of any n - k + 1. Only
 * that many, the shortest, go into a suffix automaton: a single one if k is n.
 *
 * A state's strings are the suffixes of its longest one, down to some length.
 * The wanted packets are run over the automaton to mark, in each state, the
 * longest that they hold; the longer ones are safe.
 *
 * Then the unwanted payloads are run over it. Of the safe strings that end at a
 * position only the shortest can be the signature, since it is in every packet
 * that the others are in. So each position votes for one state, and the time is
 * linear however repetitive the data is. Strings that span two payloads in the
 * automaton's text do no harm: votes come from the packets themselves.
 */
#include "algos/automaton/automaton.h"
#include "signature.h"
#include "tools/cli/output/progress.h"
#include "tools/lib/memory.h"

/*
 * Each step through a large automaton waits for memory several times, so this
 * many packets are walked side by side, and wait together.
 */
#define LANES		16
#define PREFETCH_DEPTH	2

struct ballot {
	u32 votes;		/* packets that hold the state's shortest safe string */
	u32 batch;		/* the last batch of packets that voted here */
	u16 voters;		/* a bit for each lane of that batch that has voted */
	u16 wanted_len;		/* the longest of the state's strings in a wanted packet */
};

/* The last @len bytes read, which are one of @state's strings. */
struct cursor {
	u32 state, len;
};

/* One packet's walk: the bytes from @at to @end are still to be read. */
struct lane {
	const u8 *at, *end;
	struct cursor cursor;
};

struct candidate {
	const u8 *bytes;
	u32 len, votes;
};

struct election {
	struct sm_automaton automaton;
	struct ballot *ballots;
	size_t needed;
	unsigned int min_len;
	struct candidate best;
	struct lane lanes[LANES];
	u32 batch;
};

/* The part of a packet that a rule can search. */
static u32 reach(const struct piece *packet)
{
	return min_t(u32, packet->len, OFFSET_MAX);
}

size_t signature_payload_len(const struct piece *packet)
{
	return reach(packet) - min(reach(packet), packet->payload);
}

static int compare_payload_lens(const void *a, const void *b)
{
	return (int)signature_payload_len(a) - (int)signature_payload_len(b);
}

static int index_payloads(struct sm_automaton *automaton, const u8 *bytes,
			  const struct piece *packets, size_t count)
{
	size_t total = 0, i;
	int err;

	for (i = 0; i < count; i++)
		total += signature_payload_len(&packets[i]);
	err = sm_automaton_init(automaton, total, GFP_KERNEL);
	if (err)
		return err;

	progress_start("step 1 of 3: indexing unwanted packets", total);
	for (i = 0; i < count; i++) {
		size_t len = signature_payload_len(&packets[i]);

		sm_automaton_append(automaton, bytes + packets[i].start + packets[i].payload, len);
		progress_add(len);
	}
	return 0;
}

static int index_shortest_payloads(struct election *election, const struct corpus *unwanted)
{
	size_t size = unwanted->count * sizeof(struct piece);
	struct piece *sorted = memcpy(must(malloc(size)), unwanted->pieces, size);
	int err;

	qsort(sorted, unwanted->count, sizeof(*sorted), compare_payload_lens);
	err = index_payloads(&election->automaton, unwanted->bytes, sorted,
			     unwanted->count - election->needed + 1);
	free(sorted);
	return err;
}

static void follow_link(const struct sm_automaton *automaton, struct cursor *cursor)
{
	cursor->state = sm_state_link(automaton, cursor->state);
	cursor->len = sm_state_len(automaton, cursor->state);
}

/* Reads @byte, and drops bytes from the front until the rest is in the automaton. */
static void advance(const struct sm_automaton *automaton, struct cursor *cursor, u8 byte)
{
	u32 next;

	while ((next = sm_state_next(automaton, cursor->state, byte)) == SM_NO_EDGE) {
		if (cursor->state == SM_ROOT)
			return;
		follow_link(automaton, cursor);
	}
	cursor->state = next;
	cursor->len++;
}

/* A mark implies full marks along the suffix links, so this stops at the first. */
static void mark_wanted(struct election *election, struct lane *lane)
{
	struct cursor suffix = lane->cursor;

	while (election->ballots[suffix.state].wanted_len < suffix.len) {
		election->ballots[suffix.state].wanted_len = suffix.len;
		follow_link(&election->automaton, &suffix);
	}
}

static u32 least_safe_len(const struct election *election, u32 state)
{
	return max_t(u32, election->min_len, election->ballots[state].wanted_len + 1);
}

/* Shortens a safe string at @cursor to its shortest safe suffix. */
static void shorten(const struct election *election, struct cursor *cursor)
{
	for (;;) {
		struct cursor suffix = *cursor;

		follow_link(&election->automaton, &suffix);
		if (suffix.len < least_safe_len(election, suffix.state)) {
			cursor->len = max(suffix.len + 1, least_safe_len(election, cursor->state));
			return;
		}
		*cursor = suffix;
	}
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

static void vote(struct election *election, struct lane *lane)
{
	unsigned int voter = BIT(lane - election->lanes);
	struct cursor *cursor = &lane->cursor;
	struct candidate candidate;
	struct ballot *ballot;

	if (cursor->len < least_safe_len(election, cursor->state))
		return;
	shorten(election, cursor);

	ballot = &election->ballots[cursor->state];
	if (ballot->batch != election->batch)
		ballot->voters = 0;
	if (ballot->voters & voter)
		return;
	ballot->batch = election->batch;
	ballot->voters |= voter;
	candidate = (struct candidate){ lane->at - cursor->len, cursor->len, ++ballot->votes };
	if (candidate.votes >= election->needed && is_better(&candidate, &election->best) &&
	    pattern_fits_rule(candidate.bytes, candidate.len))
		election->best = candidate;
}

static void prefetch_state(const struct election *election, u32 state)
{
	prefetch(&election->automaton.states[state]);
	prefetch(&election->ballots[state]);
}

/* Fetches what the lanes' next steps will need: edges, down the suffix links. */
static void prefetch_steps(const struct election *election)
{
	const struct sm_automaton *automaton = &election->automaton;
	unsigned int depth, i;
	u32 states[LANES];

	for (i = 0; i < LANES; i++)
		states[i] = election->lanes[i].cursor.state;
	for (depth = 0; depth < PREFETCH_DEPTH; depth++) {
		for (i = 0; i < LANES; i++) {
			if (sm_state_degree(automaton, states[i]) > 1)
				prefetch(automaton->pool + automaton->states[states[i]].edges);
			states[i] = sm_state_link(automaton, states[i]);
			prefetch_state(election, states[i]);
		}
	}
}

static void step_lanes(struct election *election, bool wanted)
{
	struct lane *lane, *lanes = election->lanes;
	unsigned int moved = 0;

	for (lane = lanes; lane < lanes + LANES; lane++) {
		if (lane->at == lane->end)
			continue;
		advance(&election->automaton, &lane->cursor, *lane->at++);
		prefetch_state(election, lane->cursor.state);
		moved |= BIT(lane - lanes);
	}
	prefetch_steps(election);
	for (; moved; moved &= moved - 1)
		(wanted ? mark_wanted : vote)(election, &lanes[__ffs(moved)]);
}

/* Wanted packets are read from their headers on, unwanted ones from their payloads. */
static void walk(struct election *election, const struct corpus *corpus, bool wanted)
{
	size_t next = 0;

	while (next < corpus->count) {
		unsigned int i;
		u32 steps = 0;

		election->batch++;
		for (i = 0; i < LANES && next < corpus->count; i++) {
			const struct piece *packet = &corpus->pieces[next++];
			const u8 *bytes = corpus->bytes + packet->start;
			u32 end = reach(packet), start = wanted ? 0 : min(packet->payload, end);

			election->lanes[i] = (struct lane){ bytes + start, bytes + end };
			steps = max(steps, end - start);
			progress_add(packet->len);
		}
		while (steps--)
			step_lanes(election, wanted);
	}
}

/**
 * signature_find() - find the shortest string that tells two captures apart
 * @signature: receives it; its length is 0 if there is none that fits a rule
 * @unwanted: the packets to match, by their payloads
 * @wanted: the packets to spare, headers and all
 * @needed: how many of @unwanted must hold it, from 1 to all
 * @min_len: its least length, 1 or more
 *
 * Return: 0, -ENOMEM, or -E2BIG if too many bytes would have to be indexed.
 */
int signature_find(struct pattern *signature, const struct corpus *unwanted,
		   const struct corpus *wanted, size_t needed, unsigned int min_len)
{
	struct election election = { .needed = needed, .min_len = min_len, .best.len = U32_MAX };
	int err;

	err = index_shortest_payloads(&election, unwanted);
	if (err)
		return err;
	election.ballots = must(calloc(election.automaton.state_count, sizeof(struct ballot)));

	progress_start("step 2 of 3: ruling out wanted packets", wanted->len);
	walk(&election, wanted, true);
	progress_start("step 3 of 3: counting unwanted packets", unwanted->len);
	walk(&election, unwanted, false);

	signature->len = 0;
	if (election.best.bytes) {
		signature->len = election.best.len;
		memcpy(signature->bytes, election.best.bytes, signature->len);
	}
	free(election.ballots);
	sm_automaton_free(&election.automaton);
	progress_end();
	return 0;
}
