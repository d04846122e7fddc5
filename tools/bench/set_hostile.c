// SPDX-License-Identifier: GPL-2.0
/* The table of a set's search time on packets made to be slow.  A cell is the slowest case. */
#include "bench.h"
#include "traffic.h"

#define HOSTILE_ROUNDS		5

/* Too many for the branch predictor to learn. */
#define PACKETS			(quick ? 4 : 64)

/* The size of the lists that are themselves made to be slow. */
#define HOSTILE_PATTERNS	(quick ? 50 : 1000)

enum { WHOLE, IN_BLOCKS, LAYOUTS };

struct attack {
	struct set_contest *contest;
	struct lineup lineup, kmp;
	struct timing worst[LAYOUTS], worst_kmp[LAYOUTS];
	u64 seed;
};

static void aim_at(struct attack *attack, struct spans patterns)
{
	if (attack->contest)
		set_contest_free(attack->contest);
	attack->lineup = set_engines(patterns.count);
	attack->contest = set_contest_new(attack->lineup, patterns, false);
}

/* Frees @packets. */
static void try_packets(struct attack *attack, struct spans packets)
{
	struct spans one = { attack->contest->patterns.items, 1 };
	unsigned int layout;

	for (layout = 0; layout < LAYOUTS; layout++) {
		unsigned int block = layout == IN_BLOCKS ? 8 : 0;
		struct workload w = { "hostile to a set", packets, block, block };

		keep_worst(&attack->worst[layout], time_set(attack->contest, w, HOSTILE_ROUNDS));
		keep_worst(&attack->worst_kmp[layout], time_together(&attack->kmp, &w, one));
	}
	spans_free(&packets);
}

/* Packets full of random patterns from the first @choice, each with a byte at @flaw halves wrong. */
static struct spans near_miss_packets(u64 *seed, struct spans list, unsigned int choice,
				      unsigned int flaw)
{
	u8 bytes[TRAFFIC_MTU + STRMATCH_SET_MAX_PATTERN_LEN];
	struct spans packets = {};
	unsigned int len;

	while (packets.count < PACKETS) {
		for (len = 0; len < TRAFFIC_MTU;) {
			struct span pattern = list.items[random_below(seed, choice)];

			memcpy(bytes + len, pattern.bytes, pattern.len);
			/* Flipping a low bit would often give another name of the list. */
			bytes[len + (pattern.len - 1) * flaw / 2] ^= 0x40;
			len += pattern.len;
		}
		spans_add(&packets, bytes, TRAFFIC_MTU);
	}
	return packets;
}

/* What a sender who knows the list can do. */
static void near_misses(struct attack *attack, struct spans list)
{
	unsigned int flaw;

	aim_at(attack, list);
	for (flaw = 0; flaw <= 2; flaw++) {
		try_packets(attack, near_miss_packets(&attack->seed, list, 1, flaw));
		try_packets(attack, near_miss_packets(&attack->seed, list, list.count, flaw));
	}
}

/* A periodic text, and patterns of 8 to 64 bytes that follow it but for one byte. */
static void periodic(struct attack *attack, struct spans list)
{
	static const char * const units[] = { "a", "ab", "abaab" };
	unsigned int unit;

	for (unit = 0; unit < ARRAY_SIZE(units); unit++) {
		struct spans period = { &(struct span){ units[unit], strlen(units[unit]) }, 1 };
		struct spans text = recut(period, TRAFFIC_MTU, 1), patterns = {}, packets = {};
		u8 bytes[64];

		while (patterns.count < HOSTILE_PATTERNS) {
			unsigned int len = 8 + random_below(&attack->seed, sizeof(bytes) - 7);
			unsigned int flaw = random_below(&attack->seed, len);

			memcpy(bytes, text.items[0].bytes, len);
			bytes[flaw] = 'c' + random_below(&attack->seed, 24);
			spans_add(&patterns, bytes, len);
		}
		/* All are alike, and Hyperscan takes long over each. */
		while (packets.count < 4)
			spans_add(&packets, text.items[0].bytes, TRAFFIC_MTU);
		aim_at(attack, patterns);
		try_packets(attack, packets);
		spans_free(&patterns);
		spans_free(&text);
	}
}

/* No filter helps, and no branch is predictable.  Patterns of 32 bytes still seldom match. */
static void two_letters(struct attack *attack, struct spans list)
{
	struct spans patterns = coin_tosses(&attack->seed, HOSTILE_PATTERNS, 32);

	aim_at(attack, patterns);
	try_packets(attack, coin_tosses(&attack->seed, PACKETS, TRAFFIC_MTU));
	spans_free(&patterns);
}

void bench_hostile_sets(struct spans list)
{
	static const struct {
		void (*cases)(struct attack *attack, struct spans list);
		const char *names[LAYOUTS];
	} rows[] = {
		{ near_misses, { "near misses", "near misses, 8-byte blocks" } },
		{ periodic, { "periodic", "periodic, 8-byte blocks" } },
		{ two_letters, { "two letters", "two letters, 8-byte blocks" } },
	};
	unsigned int i, layout;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct attack attack = { .kmp = lone_rule("one kmp rule", "kmp"), .seed = TRAFFIC_SEED };

		rows[i].cases(&attack, list);
		for (layout = 0; layout < LAYOUTS; layout++) {
			const char *row = rows[i].names[layout];

			emit_timing("hostile-sets", row, &attack.lineup, &attack.worst[layout]);
			emit("hostile-sets", row, attack.kmp.engines[0].name,
			     attack.worst_kmp[layout].ns[0]);
		}
		set_contest_free(attack.contest);
	}
}
