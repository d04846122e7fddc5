// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Counting the packets that hold each string
 *
 * Call a string safe if it has the least length or more and is in no wanted
 * packet. Some unwanted payloads go into a suffix automaton, and the safe
 * strings in them are the candidates.
 *
 * A state's strings are the suffixes of its longest one, down to some length.
 * The wanted packets are run over the automaton to mark, in each state, the
 * longest that they hold; the longer ones are safe.
 *
 * Then the unwanted payloads are run over it. Of the safe strings that end at a
 * position only the shortest is worth counting, since it is in every packet
 * that the others are in. So each position votes for one state, and the time is
 * linear however repetitive the data is. Strings that span two payloads in the
 * automaton's text do no harm: votes come from the packets themselves.
 */
#include "algos/automaton/automaton.h"
#include "election.h"
#include "tools/cli/output/progress.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

/*
 * Each step through a large automaton waits for memory several times, so this
 * many packets are walked side by side, and wait together.
 */
#define LANES		16
#define PREFETCH_DEPTH	2

/* An index takes some 50 times as much memory. */
#define SAMPLE_SIZE	(2 * MIB)
#define GOLDEN_RATIO_32	0x61c88647U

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

struct election {
	struct sm_automaton automaton;
	struct ballot *ballots;
	unsigned int min_len;
	vote_observer observe;	/* NULL while votes are retracted */
	void *arg;
	struct lane lanes[LANES];
	u32 batch;
};

/* The part of a packet that a rule can search. */
static u32 reach(const struct piece *packet)
{
	return min_t(u32, packet->len, OFFSET_MAX);
}

size_t payload_len(const struct piece *packet)
{
	return reach(packet) - min(reach(packet), packet->payload);
}

/*
 * Picks packets from all over @corpus, about as many as are quick to index, and
 * returns whether that is all. The caller frees @sample->pieces.
 */
bool sample_payloads(struct corpus *sample, const struct corpus *corpus)
{
	size_t total = 0, taken = 0, i;
	u64 share;

	for (i = 0; i < corpus->count; i++)
		total += payload_len(&corpus->pieces[i]);
	share = ((u64)SAMPLE_SIZE << 32) / max(total, SAMPLE_SIZE);

	*sample = (struct corpus){ .bytes = corpus->bytes };
	/* An even stride could fall in step with the traffic. */
	for (i = 0; i < corpus->count && taken <= 2 * SAMPLE_SIZE; i++) {
		if ((u32)(i * GOLDEN_RATIO_32) < share) {
			corpus_add(sample, &corpus->pieces[i]);
			taken += payload_len(&corpus->pieces[i]);
		}
	}
	return sample->count == corpus->count;
}

static void index_payloads(struct sm_automaton *automaton, const struct corpus *source)
{
	size_t total = 0, i;

	for (i = 0; i < source->count; i++)
		total += payload_len(&source->pieces[i]);
	must(sm_automaton_init(automaton, total, GFP_KERNEL) ? NULL : automaton);

	progress_start("step 1 of 3: indexing unwanted packets", total);
	for (i = 0; i < source->count; i++) {
		const struct piece *packet = &source->pieces[i];

		sm_automaton_append(automaton, source->bytes + packet->start + packet->payload,
				    payload_len(packet));
		progress_add(payload_len(packet));
	}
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
	if (!election->observe) {
		ballot->votes--;
		return;
	}
	candidate = (struct candidate){
		lane->at - cursor->len, cursor->len, ++ballot->votes, cursor->state
	};
	election->observe(&candidate, election->arg);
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
			if (wanted || election->observe)
				progress_add(packet->len);
		}
		while (steps--)
			step_lanes(election, wanted);
	}
}

/* The candidates come from the payloads of @source, at most SM_AUTOMATON_MAX_LEN bytes. */
struct election *election_open(const struct corpus *source, const struct corpus *wanted,
			       unsigned int min_len)
{
	struct election *election = must(calloc(1, sizeof(*election)));

	election->min_len = min_len;
	index_payloads(&election->automaton, source);
	election->ballots = must(calloc(election->automaton.state_count, sizeof(struct ballot)));
	progress_start("step 2 of 3: ruling out wanted packets", wanted->len);
	walk(election, wanted, true);
	return election;
}

void election_count(struct election *election, const struct corpus *unwanted,
		    vote_observer observe, void *arg)
{
	election->observe = observe;
	election->arg = arg;
	progress_start("step 3 of 3: counting unwanted packets", unwanted->len);
	walk(election, unwanted, false);
}

/* Takes back the votes of packets that were counted. */
void election_retract(struct election *election, const struct corpus *unwanted)
{
	election->observe = NULL;
	walk(election, unwanted, false);
}

u32 election_votes(const struct election *election, u32 id)
{
	return election->ballots[id].votes;
}

void election_close(struct election *election)
{
	free(election->ballots);
	sm_automaton_free(&election->automaton);
	free(election);
	progress_end();
}
