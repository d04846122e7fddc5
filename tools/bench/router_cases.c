// SPDX-License-Identifier: GPL-2.0
/*
 * Writes what "make bench-router" forwards and loads, and what the references say of it.
 * The file "traffic" has the packets. A case is named KIND-COUNT or rules-COUNT, and has these:
 *
 *   .sets     the set in its saved form, under the case's name; or else
 *   .rules    a pattern a line, in hex
 *   .probes   more packets, each with an entry in it, so that no expected count is zero
 *   .answers  a byte for each packet of the traffic and of the probes
 *   .hosts    for tls, names that the set lists
 */
#include <err.h>
#include <netinet/in.h>

#include "reference.h"
#include "router/feed.h"
#include "shapes.h"
#include "tools/lib/memory.h"

#define IPV4_HEADER	20
#define IPV6_HEADER	40
#define TCP_HEADER	20
#define UDP_HEADER	8
#define PROTOCOL_AT	9

#define PROBES		64
#define HOSTS		1000
#define LONGEST_CHAIN	1000

/* The bits of an answer: a rule searches all behind the IP header, and a watch the payload. */
#define IN_SEGMENT	1
#define IN_PAYLOAD	2

static const char *folder;

static FILE *create(const char *name, const char *suffix)
{
	char *path = format_text("%s/%s%s", folder, name, suffix);
	FILE *file = fopen(path, "w");

	if (!file)
		err(2, "%s", path);
	free(path);
	return file;
}

static void finish(FILE *file)
{
	if (ferror(file) || fclose(file))
		err(2, "cannot write in %s", folder);
}

static struct span behind(struct span packet, unsigned int len)
{
	return (struct span){ packet.bytes + len, packet.len - len };
}

/* The length of a segment's header, or 0 unless it is a whole one of TCP or UDP. */
static unsigned int header_len(u8 protocol, struct span segment)
{
	unsigned int len = protocol == IPPROTO_UDP ? UDP_HEADER : 0;

	if (protocol == IPPROTO_TCP && segment.len >= TCP_HEADER &&
	    segment.bytes[12] >> 4 >= TCP_HEADER / 4)
		len = 4 * (segment.bytes[12] >> 4);
	return len <= segment.len ? len : 0;
}

/* The guest makes the IP headers, so each packet keeps a blank one with only its protocol. */
static struct spans forwardable(struct spans packets)
{
	static u8 copy[GRO_SIZE];
	struct spans kept = {};
	unsigned int i;

	for (i = 0; i < packets.count; i++) {
		struct span packet = packets.items[i];
		const u8 *ip = packet.bytes;
		bool six = ip[0] >> 4 == 6;
		unsigned int len = six ? IPV6_HEADER : 4 * (ip[0] & 0xf);

		if (len < IPV4_HEADER || len > packet.len || packet.len > sizeof(copy) ||
		    (!six && (ip[6] & 0x3f || ip[7])))
			continue;
		copy[PROTOCOL_AT] = ip[six ? 6 : PROTOCOL_AT];
		packet = behind(packet, len);
		if (!header_len(copy[PROTOCOL_AT], packet))
			continue;
		memcpy(copy + IPV4_HEADER, packet.bytes, packet.len);
		spans_add(&kept, copy, IPV4_HEADER + packet.len);
	}
	if (!kept.count)
		errx(2, "the capture has no whole packet of TCP or UDP");
	if (kept.count < packets.count)
		warnx("leaving out %u packets that are fragments, too long, or neither TCP nor UDP",
		      packets.count - kept.count);
	return kept;
}

static void write_packets(FILE *file, struct spans packets)
{
	unsigned int i;

	for (i = 0; i < packets.count; i++) {
		struct span segment = behind(packets.items[i], IPV4_HEADER);
		struct feed_record record = { segment.len, packets.items[i].bytes[PROTOCOL_AT] };

		fwrite(&record, sizeof(record), 1, file);
		fwrite(segment.bytes, segment.len, 1, file);
	}
	finish(file);
}

static bool matches(const struct set_contest *c, struct span text)
{
	if (c->kind == KIND_PATTERN)
		return reference_first_end(text.bytes, text.len) != NO_MATCH;
	return first_listed_name(c, text) != NO_MATCH;
}

static void write_answers(FILE *file, const struct set_contest *c, struct spans packets)
{
	unsigned int i;

	for (i = 0; i < packets.count; i++) {
		struct span segment = behind(packets.items[i], IPV4_HEADER);
		unsigned int len = header_len(packets.items[i].bytes[PROTOCOL_AT], segment);

		fputc(IN_SEGMENT * matches(c, segment) | IN_PAYLOAD * matches(c, behind(segment, len)),
		      file);
	}
}

static void write_checks(const char *name, const struct set_contest *c, struct spans traffic)
{
	struct spans some = sample(c->patterns, PROBES), fields = as_fields(some, c->kind);
	struct spans probes = flood_of(traffic, fields, PROBES);
	struct strmatch_pattern *sorted = as_patterns(c->patterns);
	FILE *answers = create(name, ".answers");

	if (c->kind == KIND_PATTERN)
		reference_load(sorted, c->patterns.count, U8_MAX + 1);
	write_packets(create(name, ".probes"), probes);
	write_answers(answers, c, traffic);
	write_answers(answers, c, probes);
	finish(answers);
	free(sorted);
	spans_free(&probes);
	spans_free(&fields);
	spans_free(&some);
}

static void write_hosts(FILE *file, const struct set_contest *c)
{
	struct spans hosts = sample(c->patterns, HOSTS), fields = as_fields(hosts, c->kind);
	unsigned int i;

	for (i = 0; i < hosts.count; i++)
		if (matches(c, fields.items[i]))
			fprintf(file, "%s\n", hosts.items[i].bytes);
	finish(file);
	spans_free(&fields);
	spans_free(&hosts);
}

static void write_set(FILE *file, const char *name, const struct set_contest *c)
{
	struct named_set set = { .list = c->names };
	unsigned int i;

	snprintf(set.name, sizeof(set.name), "%s", name);
	for (i = 0; c->kind == KIND_PATTERN && i < c->patterns.count; i++) {
		struct span pattern = c->patterns.items[i];
		const char *error = list_add_bytes(&set.list, pattern.bytes, pattern.len, NULL);

		if (error)
			errx(2, "%s: %s", name, error);
	}
	saved_write(&(struct saved_sets){ &set, 1 }, file);
	finish(file);
	if (c->kind == KIND_PATTERN)
		list_release(&set.list);
}

/* As in the other tables: a sample of the user's list, or the start of a generated one. */
static struct spans shortened(const struct inputs *in, struct spans list, unsigned int count)
{
	if (!in->list.count)
		list.count = min(list.count, count);
	return sample(list, count);
}

static void set_case(const struct inputs *in, struct spans traffic, enum list_kind kind,
		     struct spans list, unsigned int count)
{
	char *name = format_text("%s-%u", kind_name(kind), count);
	struct spans entries = shortened(in, list, count);
	struct set_contest *c;
	unsigned int i;

	for (i = 0; i < in->exceptions.count; i++)
		spans_add(&entries, in->exceptions.items[i].bytes, in->exceptions.items[i].len);
	c = set_contest_new((struct lineup){}, kind, entries, true);
	write_set(create(name, ".sets"), name, c);
	write_checks(name, c, traffic);
	if (kind == KIND_TLS)
		write_hosts(create(name, ".hosts"), c);
	set_contest_free(c);
	spans_free(&entries);
	free(name);
}

static void set_cases(const struct inputs *in, struct spans traffic, enum list_kind kind,
		      struct spans list)
{
	unsigned int count;

	for (count = 10; count < list.count; count *= 10)
		set_case(in, traffic, kind, list, count);
	set_case(in, traffic, kind, list, list.count);
}

static void rules_case(const struct inputs *in, struct spans traffic, struct spans list,
		       unsigned int count)
{
	struct set_contest c = { .patterns = shortened(in, list, count) };
	char *name = format_text("rules-%u", c.patterns.count);
	FILE *file = create(name, ".rules");
	unsigned int i, at;

	for (i = 0; i < c.patterns.count; i++) {
		for (at = 0; at < c.patterns.items[i].len; at++)
			fprintf(file, "%02x", c.patterns.items[i].bytes[at]);
		fputc('\n', file);
	}
	finish(file);
	write_checks(name, &c, traffic);
	spans_free(&c.patterns);
	free(name);
}

/* Rules have a name as plain text, but for DNS as labels. The last case is for optimize. */
static void rules_cases(const struct inputs *in, struct spans traffic, struct spans list)
{
	struct set_contest *c = set_contest_new((struct lineup){}, in->kind, list, true);
	struct spans all = as_fields(c->patterns, in->kind == KIND_DNS ? KIND_DNS : KIND_PATTERN);
	struct spans fitting = {};
	unsigned int i;

	for (i = 0; i < all.count; i++)
		if (all.items[i].len <= PATTERN_MAX)
			spans_add(&fitting, all.items[i].bytes, all.items[i].len);
	if (fitting.count < all.count)
		warnx("only sets get the %u entries that are too long for a rule",
		      all.count - fitting.count);
	for (i = 1; fitting.count && i <= LONGEST_CHAIN; i *= 10)
		rules_case(in, traffic, fitting, i);
	if (fitting.count > LONGEST_CHAIN)
		rules_case(in, traffic, fitting, shapes[TRACKERS].rules);
	spans_free(&fitting);
	spans_free(&all);
	set_contest_free(c);
}

static void generated_cases(const struct inputs *in, struct spans traffic)
{
	struct spans names = make_names(quick ? 100 : 1000000), wildcards = as_wildcards(names);
	enum list_kind kind;

	rules_cases(in, traffic, names);
	for (kind = KIND_PATTERN; kind < KIND_END; kind++)
		set_cases(in, traffic, kind, kind == KIND_PATTERN ? names : wildcards);
	spans_free(&wildcards);
	spans_free(&names);
}

/* Leaves in @in only the packets that are forwarded. */
void write_router_cases(struct inputs *in, const char *path)
{
	struct spans traffic = forwardable(in->packets);

	folder = path;
	spans_free(&in->packets);
	in->packets = traffic;
	write_packets(create("traffic", ""), traffic);
	if (!in->list.count) {
		generated_cases(in, traffic);
		return;
	}
	rules_cases(in, traffic, in->list);
	set_cases(in, traffic, in->kind, in->list);
}
