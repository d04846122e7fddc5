// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded rule sets in the shapes of five public ones. Modelled on those are the
 * number of rules, the least, median and greatest length of a pattern, and how
 * the rules differ. The ports are a guess.
 */
#include <math.h>

#include "names.h"
#include "shapes.h"
#include "tools/lib/memory.h"
#include "traffic.h"

#define SHAPE_SEED	3
#define DNS_NAME_AT	40	/* behind the IPv4, UDP and DNS headers */
#define GAME_PATTERNS	51

static bool chance(u64 *seed, unsigned int percent)
{
	return random_below(seed, 100) < percent;
}

/* Roughly log-normal: twelve even draws add up to a normal one. */
static unsigned int draw_length(u64 *seed, unsigned int least, unsigned int median,
				unsigned int most)
{
	double normal = -6;
	unsigned int i;

	for (i = 0; i < 12; i++)
		normal += random_below(seed, 1000) / 1000.0;
	return clamp(lround(median * pow((double)most / median, normal / 3)), least, most);
}

/* Any bytes, or words with marks between them: misspelt, since the clean traffic has the same. */
static struct pattern draw_pattern(u64 *seed, unsigned int len, bool binary)
{
	struct pattern pattern = {};
	char word[NAME_SIZE];
	const char *at;

	while (pattern.len < len) {
		next_crawler(seed, word);
		for (at = word; *at && pattern.len < len; at++)
			pattern.bytes[pattern.len++] = binary ? random_below(seed, 256) : *at;
		if (pattern.len < len)
			pattern.bytes[pattern.len++] = "/._-= "[random_below(seed, 6)];
	}
	if (!binary)
		pattern.bytes[random_below(seed, len)] = 'a' + random_below(seed, 26);
	return pattern;
}

static void write_search(FILE *out, const u8 *bytes, unsigned int len, bool invert)
{
	char *text = pattern_format(bytes, len);

	fprintf(out, " -m string %s--hex-string \"%s\" --algo fast", invert ? "! " : "", text);
	free(text);
}

/* Each has a window of its own. */
static void write_dns_names(FILE *out, unsigned int count)
{
	struct spans names = make_short_names(count), wire = as_fields(names, KIND_DNS);
	unsigned int i;

	for (i = 0; i < count; i++) {
		fputs("-A INPUT -p udp -m udp --dport 53", out);
		write_search(out, wire.items[i].bytes, wire.items[i].len, false);
		fprintf(out, " --from %u --to %u -j DROP\n", DNS_NAME_AT,
			DNS_NAME_AT + wire.items[i].len + i % 8);
	}
	spans_free(&names);
	spans_free(&wire);
}

static void write_sip_scanners(FILE *out, unsigned int count)
{
	u64 seed = SHAPE_SEED;

	while (count--) {
		struct pattern name = draw_pattern(&seed, draw_length(&seed, 9, 19, 30), false);

		fputs("-A INPUT -p udp -m udp --dport 5060", out);
		write_search(out, name.bytes, name.len, false);
		fputs(" --icase -j DROP\n", out);
	}
}

/* A run for UDP, one for TCP, and then rules for single ports, all from one list. */
static void write_game_host(FILE *out, unsigned int count)
{
	struct pattern patterns[GAME_PATTERNS];
	unsigned int run = count * 3 / 8, i;
	u64 seed = SHAPE_SEED;

	for (i = 0; i < GAME_PATTERNS; i++)
		patterns[i] = draw_pattern(&seed, draw_length(&seed, 3, 10, 120), i % 2);
	for (i = 0; i < count; i++) {
		if (i < 2 * run)
			fprintf(out, "-A INPUT -p %s", i < run ? "udp" : "tcp");
		else
			fprintf(out, "-A INPUT -p udp -m udp --dport %u", 27015 + i % 3);
		write_search(out, patterns[i % GAME_PATTERNS].bytes, patterns[i % GAME_PATTERNS].len,
			     false);
		fprintf(out, " -j %s\n", i < 2 * run || i % 2 ? "DROP" : "REJECT");
	}
}

static void write_trackers(FILE *out, unsigned int count)
{
	struct spans names = make_names(count);
	unsigned int i;

	for (i = 0; i < count; i++) {
		fputs("-A INPUT", out);
		write_search(out, names.items[i].bytes, names.items[i].len, false);
		fputs(" -j DROP\n", out);
	}
	spans_free(&names);
}

static void write_service(FILE *out, u64 *seed)
{
	static const unsigned int udp_ports[] = { 53, 53, 69, 161, 5060 };
	unsigned int pick = random_below(seed, 100);

	if (pick < 55)
		fputs(" -p tcp -m tcp --dport 80", out);
	else if (pick < 70)
		fputs(" -p tcp -m tcp --sport 80", out);
	else if (pick < 85)
		fprintf(out, " -p tcp -m tcp --dport %u", 21 + random_below(seed, 25));
	else if (pick < 90)
		fputs(" -p tcp", out);
	else
		fprintf(out, " -p udp -m udp --dport %u", udp_ports[pick % ARRAY_SIZE(udp_ports)]);
}

/*
 * Returns the offset behind the search's window. The shortest patterns always have
 * one, and are no letters, or their rules would match most of the clean traffic.
 */
static unsigned int write_content(FILE *out, u64 *seed, bool invert, unsigned int from)
{
	unsigned int len = draw_length(seed, 1, 9, 120), to = from + len + random_below(seed, 2 * len);
	struct pattern pattern = draw_pattern(seed, len, len <= 2 || chance(seed, 30));

	write_search(out, pattern.bytes, pattern.len, invert);
	if (chance(seed, 40))
		fputs(" --icase", out);
	if (pattern.len > 3 && !chance(seed, 12))
		return from;
	fprintf(out, " --from %u --to %u", from, to);
	return to;
}

/*
 * Half have several matches, often with a keyword first; a third have a window,
 * and 3% a negation, which is their last match. All log, as fwsnort's do.
 */
static void write_signatures(FILE *out, unsigned int count, bool lone_negations)
{
	static const char *const keywords[] = { "GET ", "POST ", "User-Agent: ", "Host: ", ".html" };
	u64 seed = SHAPE_SEED;

	while (count--) {
		unsigned int matches = chance(&seed, 50) ? 1 : 2 + random_below(&seed, 2);
		unsigned int from = TRAFFIC_HEADERS + 4 * random_below(&seed, 4);
		bool negation = lone_negations ? chance(&seed, 3) : chance(&seed, 6) && matches > 1;

		fputs("-A INPUT", out);
		write_service(out, &seed);
		if (matches > 1 + negation && chance(&seed, 40)) {
			const char *keyword = keywords[random_below(&seed, ARRAY_SIZE(keywords))];

			write_search(out, (const u8 *)keyword, strlen(keyword), false);
			matches--;
		}
		while (matches--)
			from = write_content(out, &seed, negation && !matches, from);
		fprintf(out, " -m comment --comment \"sid:%u\" -j LOG --log-prefix \"SID%u \"\n", count,
			count);
	}
}

/* A negation narrows what another match has found. */
static void write_fwsnort(FILE *out, unsigned int count)
{
	write_signatures(out, count, false);
}

/* Half of the negations stand alone. Those rules stay, and each cuts a stretch in two. */
static void write_lone_negations(FILE *out, unsigned int count)
{
	write_signatures(out, count, true);
}

const struct shape shapes[SHAPE_COUNT] = {
	[DNS_NAMES] = { "DNS flood names", 131, write_dns_names },
	[SIP_SCANNERS] = { "SIP scanners", 54, write_sip_scanners },
	[GAME_HOST] = { "rules of a game host", 120, write_game_host },
	[TRACKERS] = { "tracker names", 4634, write_trackers },
	[FWSNORT] = { "fwsnort-like rules", 2305, write_fwsnort },
	[LONE_NEGATIONS] = { "of those, 1.5% only negated", 2305, write_lone_negations },
};

/* Returns text as from iptables-save, for the caller to free. */
char *shape_text(const struct shape *shape, unsigned int rules)
{
	char *text;
	size_t len;
	FILE *out = must(open_memstream(&text, &len));

	fputs("*filter\n:INPUT ACCEPT [0:0]\n", out);
	shape->write(out, rules);
	fputs("COMMIT\n", out);
	return must(fclose(out) ? NULL : text);
}
