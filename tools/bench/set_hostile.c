// SPDX-License-Identifier: GPL-2.0
/* The tables of a set's search time on packets made to be slow.  A cell is the slowest case. */
#include "bench.h"
#include "traffic.h"

#define HOSTILE_ROUNDS		5

/* Too many for the branch predictor to learn. */
#define PACKETS			(quick ? 4 : 64)

/* The size of the lists that are themselves made to be slow. */
#define HOSTILE_PATTERNS	(quick ? 50 : 1000)

/* Packets are drawn from this many patterns or fields. */
#define PIECES			4000

#define DEEP_LABELS		100
#define MOST_LABELS		((STRMATCH_MAX_HOST_LEN + 1) / 2)

#define LITERAL(text)		{ text, sizeof(text) - 1 }

enum { WHOLE, IN_BLOCKS, LAYOUTS };

struct attack {
	enum list_kind kind;
	struct set_contest *contest;
	struct lineup kmp;
	struct timing worst[LAYOUTS], worst_kmp[LAYOUTS];
	u64 seed;
};

static void aim_at(struct attack *attack, struct spans list)
{
	if (attack->contest)
		set_contest_free(attack->contest);
	attack->contest = set_contest_new(set_engines(attack->kind, list.count), attack->kind, list,
					  false);
}

static struct workload cut_up(struct spans packets, unsigned int layout)
{
	unsigned int block = layout == IN_BLOCKS ? 8 : 0;

	return (struct workload){ "hostile to a set", packets, block, block };
}

static void try_kmp(struct attack *attack, struct spans packets, struct span pattern)
{
	unsigned int layout;

	for (layout = 0; layout < LAYOUTS; layout++) {
		struct workload w = cut_up(packets, layout);

		keep_worst(&attack->worst_kmp[layout],
			   time_together(&attack->kmp, &w, (struct spans){ &pattern, 1 }));
	}
}

/* Frees @packets. */
static void try_packets(struct attack *attack, struct spans packets)
{
	unsigned int layout;

	for (layout = 0; layout < LAYOUTS; layout++)
		keep_worst(&attack->worst[layout],
			   time_set(attack->contest, cut_up(packets, layout), HOSTILE_ROUNDS));
	try_kmp(attack, packets, attack->contest->patterns.items[0]);
	spans_free(&packets);
}

/* Packets full of @pieces, drawn at random. */
static void try_end_to_end(struct attack *attack, struct spans pieces)
{
	struct spans packets = {};
	u8 bytes[2 * TRAFFIC_MTU];
	unsigned int len;

	while (packets.count < PACKETS) {
		for (len = 0; len < TRAFFIC_MTU;) {
			struct span piece = pieces.items[random_below(&attack->seed, pieces.count)];

			memcpy(bytes + len, piece.bytes, piece.len);
			len += piece.len;
		}
		spans_add(&packets, bytes, TRAFFIC_MTU);
	}
	try_packets(attack, packets);
}

/* The first of @hosts over and over, and then all of them.  Frees @hosts. */
static void try_hosts(struct attack *attack, struct spans hosts)
{
	struct spans fields = as_fields(hosts, attack->kind);

	try_end_to_end(attack, (struct spans){ fields.items, 1 });
	try_end_to_end(attack, fields);
	spans_free(&fields);
	spans_free(&hosts);
}

/* What a sender who knows the list can do: get its first, middle or last byte wrong. */
static void near_misses(struct attack *attack, struct spans list)
{
	unsigned int flaw, i;

	aim_at(attack, list);
	for (flaw = 0; flaw <= 2; flaw++) {
		struct spans some = sample(attack->contest->patterns, PIECES);

		/* Flipping a low bit would often give another name of the list. */
		for (i = 0; i < some.count; i++)
			((u8 *)some.items[i].bytes)[(some.items[i].len - 1) * flaw / 2] ^= 0x40;
		try_hosts(attack, some);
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

/* Hosts of @labels labels: "a.a.a", and then random ones with up to @longest letters a label. */
static struct spans made_up_hosts(u64 *seed, unsigned int labels, unsigned int longest)
{
	char host[STRMATCH_MAX_HOST_LEN + 1];
	struct spans hosts = {};
	unsigned int len, i, left;

	while (hosts.count < PIECES) {
		for (len = 0, i = 0; i < labels; i++) {
			for (left = 1 + random_below(seed, hosts.count ? longest : 1); left; left--)
				host[len++] = 'a' + random_below(seed, hosts.count ? 26 : 1);
			host[len++] = '.';
		}
		spans_add(&hosts, host, len - 1);
	}
	return hosts;
}

/*
 * A table is not asked for a name longer than its longest.  This one has names up to the limit.
 * It holds each parent of the deep "a.a.a", but as that name alone, so that none decides.
 */
static void aim_at_nested_names(struct attack *attack)
{
	char entry[STRMATCH_MAX_HOST_LEN + sizeof("|^")] = "|";
	struct spans list = {};
	unsigned int labels;

	for (labels = 1; labels <= MOST_LABELS; labels++) {
		memcpy(entry + 2 * labels - 1, "a^", 2);
		if (labels != DEEP_LABELS)
			spans_add(&list, entry, 2 * labels + 1);
		entry[2 * labels] = '.';
	}
	aim_at(attack, list);
	spans_free(&list);
}

static void deep_fields(struct attack *attack, struct spans list)
{
	aim_at_nested_names(attack);
	try_hosts(attack, made_up_hosts(&attack->seed, DEEP_LABELS, 1));
}

static void short_fields(struct attack *attack, struct spans list)
{
	aim_at(attack, list);
	try_hosts(attack, made_up_hosts(&attack->seed, 1, 1));
	try_hosts(attack, made_up_hosts(&attack->seed, 1, 3));
}

/* Bytes that pass a finder's filter again and again, and hold no host name. */
static void false_starts(struct attack *attack, struct spans list)
{
	static struct span starts[] = {
		LITERAL("bbbb\0"), LITERAL("\0\0\377b"), LITERAL("\nHost:"), LITERAL("\nHosx:"),
	};
	struct spans lengths = coin_tosses(&attack->seed, PACKETS, SM_FIELD_MAX);
	unsigned int i, at;

	aim_at_nested_names(attack);
	for (i = 0; i < ARRAY_SIZE(starts); i++)
		try_end_to_end(attack, (struct spans){ &starts[i], 1 });

	/* Among ones and twos, a DNS label can start nearly anywhere. */
	for (i = 0; i < lengths.count; i++) {
		u8 *bytes = (u8 *)lengths.items[i].bytes;

		for (at = 0; at < SM_FIELD_MAX; at++)
			bytes[at] -= 'a' - 1;
		memcpy(bytes + SM_FIELD_MAX - sizeof("\1b"), "\1b", sizeof("\1b"));
	}
	try_end_to_end(attack, lengths);
	spans_free(&lengths);
}

/* Packets that are aimed at names are easy for kmp.  Its worst are those of two_letters(). */
static void add_worst_of_kmp(struct attack *attack)
{
	struct spans packets = coin_tosses(&attack->seed, PACKETS, TRAFFIC_MTU);
	struct spans pattern = coin_tosses(&attack->seed, 1, 32);

	try_kmp(attack, packets, pattern.items[0]);
	spans_free(&pattern);
	spans_free(&packets);
}

void bench_hostile_sets(enum list_kind kind, struct spans list)
{
	static const struct hostile_row {
		void (*cases)(struct attack *attack, struct spans list);
		const char *name;
	} for_patterns[] = {
		{ near_misses, "near misses" }, { periodic, "periodic" },
		{ two_letters, "two letters" }, {}
	}, for_names[] = {
		{ deep_fields, "100 labels" }, { short_fields, "shortest fields" },
		{ near_misses, "near misses" }, { false_starts, "false starts" }, {}
	};
	struct attack start = { kind, .kmp = lone_rule("one kmp rule", "kmp"), .seed = TRAFFIC_SEED };
	bool names = kind != KIND_PATTERN;
	const char *table = names ? "hostile-names" : "hostile-sets";
	const struct hostile_row *row;
	unsigned int layout;
	char name[ROW_SIZE];

	if (names)
		add_worst_of_kmp(&start);
	for (row = names ? for_names : for_patterns; row->cases; row++) {
		struct attack attack = start;

		row->cases(&attack, list);
		for (layout = 0; layout < LAYOUTS; layout++) {
			snprintf(name, sizeof(name), "%s%s%s%s", names ? kind_name(kind) : "",
				 names ? ", " : "", row->name,
				 layout == IN_BLOCKS ? ", 8-byte blocks" : "");
			emit_timing(table, name, &attack.contest->lineup, &attack.worst[layout]);
			emit(table, name, attack.kmp.engines[0].name, attack.worst_kmp[layout].ns[0]);
		}
		set_contest_free(attack.contest);
	}
}
