// SPDX-License-Identifier: GPL-2.0
/* The table of search time on packets made to be slow.  A cell is that engine's slowest case. */
#include "bench.h"
#include "traffic.h"

/* Enough packets for the clock to resolve, and for random ones to defeat branch prediction. */
#define REPEATS		8
#define RANDOM_PACKETS	128

struct attack {
	struct lineup lineup;
	struct workload layout;
	struct timing worst;
};

static void repeat(u8 *out, unsigned int len, const void *unit, unsigned int unit_len)
{
	unsigned int i;

	for (i = 0; i < len; i++)
		out[i] = ((const u8 *)unit)[i % unit_len];
}

static void try_packets(struct attack *attack, struct span pattern, struct spans packets)
{
	attack->layout.packets = packets;
	keep_worst(&attack->worst,
		   time_together(&attack->lineup, &attack->layout, (struct spans){ &pattern, 1 }));
}

static void try_repeated(struct attack *attack, struct span pattern, const void *unit,
			 unsigned int unit_len)
{
	struct span packets[REPEATS];
	u8 text[TRAFFIC_MTU];
	unsigned int i;

	repeat(text, sizeof(text), unit, unit_len);
	for (i = 0; i < REPEATS; i++)
		packets[i] = (struct span){ text, sizeof(text) };
	try_packets(attack, pattern, (struct spans){ packets, REPEATS });
}

/* A periodic text, and a pattern that follows it but for one byte. */
static void periodic(struct attack *attack, struct spans patterns)
{
	static const char * const units[] = { "a", "ab", "abb", "abc", "aaab", "abaab" };
	unsigned int unit, len, flaw;
	u8 bytes[PATTERN_MAX];

	for (unit = 0; unit < ARRAY_SIZE(units); unit++) {
		for (len = 4; len <= PATTERN_MAX; len *= 2) {
			for (flaw = 0; flaw <= 3; flaw++) {
				repeat(bytes, len, units[unit], strlen(units[unit]));
				bytes[(len - 1) * flaw / 3] ^= 'a' ^ 'b';
				try_repeated(attack, (struct span){ bytes, len }, units[unit],
					     strlen(units[unit]));
			}
		}
	}
}

/* What a sender who knows the rule can do: repeat its pattern with one byte wrong. */
static void near_misses(struct attack *attack, struct spans patterns)
{
	unsigned int i, flaw;
	u8 unit[PATTERN_MAX];

	for (i = 0; i < patterns.count; i++) {
		struct span pattern = patterns.items[i];

		for (flaw = 0; flaw <= 2; flaw++) {
			memcpy(unit, pattern.bytes, pattern.len);
			unit[(pattern.len - 1) * flaw / 2] ^= 1;
			try_repeated(attack, pattern, unit, pattern.len);
		}
	}
}

/* Random text and patterns over two letters: no filter helps, and no branch is predictable. */
static void two_letters(struct attack *attack, struct spans patterns)
{
	u64 seed = TRAFFIC_SEED;
	struct spans packets = coin_tosses(&seed, quick ? REPEATS : RANDOM_PACKETS, TRAFFIC_MTU);
	unsigned int len;

	for (len = 16; len <= PATTERN_MAX; len *= 2) {
		struct spans pattern = coin_tosses(&seed, 1, len);

		try_packets(attack, pattern.items[0], packets);
		spans_free(&pattern);
	}
	spans_free(&packets);
}

void bench_hostile(const struct inputs *in)
{
	static const struct {
		void (*cases)(struct attack *attack, struct spans patterns);
		struct workload layout;
	} rows[] = {
		{ periodic, { "periodic" } },
		{ periodic, { "periodic, icase", .icase = true } },
		{ periodic, { "periodic, 8-byte blocks", .head = 8, .block = 8 } },
		{ near_misses, { "near misses" } },
		{ two_letters, { "two letters" } },
	};
	struct spans some = sample(in->patterns, MAX_TIMED_PATTERNS);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct attack attack = { .lineup = all_engines(), .layout = rows[i].layout };

		rows[i].cases(&attack, some);
		emit_timing("hostile", attack.layout.name, &attack.lineup, &attack.worst);
	}
	spans_free(&some);
}
