// SPDX-License-Identifier: GPL-2.0
/* Generated lists, and traffic that matches them. */
#include "bench.h"
#include "names.h"
#include "traffic.h"

#define FIELD_SIZE	(U8_MAX + sizeof("\nHost: \r"))

/* The slot that has @name, or else the free one for it.  <search.h> clashes with list.h. */
static const u8 **slot_for(const u8 **slots, unsigned int count, const char *name)
{
	unsigned int at;
	u64 mix = 0;

	for (at = 0; name[at]; at++)
		mix = mix * 131 + name[at];
	for (at = random_below(&mix, count); slots[at] && strcmp(slots[at], name);)
		at = (at + 1) % count;
	return &slots[at];
}

/* Repeats are left out, since they would make a long list cheaper than it looks. */
static struct spans distinct(void (*next)(u64 *seed, char name[NAME_SIZE]), unsigned int count)
{
	const u8 **slots = allocate(2 * count, sizeof(*slots)), **slot;
	struct spans list = {};
	u64 seed = NAME_SEED;
	char name[NAME_SIZE];

	while (list.count < count) {
		next(&seed, name);
		slot = slot_for(slots, 2 * count, name);
		if (*slot)
			continue;
		spans_add(&list, name, strlen(name));
		*slot = list.items[list.count - 1].bytes;
	}
	free(slots);
	return list;
}

/* Host names, as in a list of advertising servers.  A shorter list is the start of a longer one. */
struct spans make_names(unsigned int count)
{
	return distinct(next_host, count);
}

struct spans make_short_names(unsigned int count)
{
	return distinct(next_domain, count);
}

struct spans make_words(unsigned int count)
{
	return distinct(next_crawler, count);
}

/* Each of @names as most block lists spell it: the name and those under it. */
struct spans as_wildcards(struct spans names)
{
	char entry[NAME_SIZE + sizeof("||^")];
	struct spans entries = {};

	while (entries.count < names.count)
		spans_add(&entries, entry, sprintf(entry, "||%s^", names.items[entries.count].bytes));
	return entries;
}

static unsigned int put_field(char *field, enum list_kind kind, struct span host)
{
	unsigned int at;

	switch (kind) {
	case KIND_DNS:
		sprintf(field, ".%s", host.bytes);
		for (at = 0; at <= host.len; at += 1 + (u8)field[at])
			field[at] = strcspn(field + at + 1, ".");
		return host.len + 2;
	case KIND_TLS:
		return sprintf(field, "%c%c%c%s", 0, 0, host.len, host.bytes);
	case KIND_HTTP:
		return sprintf(field, "\nHost: %s\r", host.bytes);
	default:
		memcpy(field, host.bytes, host.len);
		return host.len;
	}
}

/* Each of @hosts as a packet holds it.  Patterns stay as they are. */
struct spans as_fields(struct spans hosts, enum list_kind kind)
{
	struct spans fields = {};
	char field[FIELD_SIZE];

	while (fields.count < hosts.count)
		spans_add(&fields, field, put_field(field, kind, hosts.items[fields.count]));
	return fields;
}

/* At most @most of @packets, each with a pattern written over a random place behind its headers. */
struct spans flood_of(struct spans packets, struct spans patterns, unsigned int most)
{
	struct spans clean = sample(packets, most), flood = {};
	u64 seed = TRAFFIC_SEED;
	unsigned int i;

	for (i = 0; i < clean.count; i++) {
		struct span pattern = patterns.items[random_below(&seed, patterns.count)];
		struct span packet = clean.items[i];
		unsigned int headers = min(packet.len, TRAFFIC_HEADERS);
		unsigned int len = max(packet.len, headers + pattern.len);
		unsigned int at = headers + random_below(&seed, len - headers - pattern.len + 1);
		u8 *bytes = memcpy(allocate(len, 1), packet.bytes, packet.len);

		memcpy(bytes + at, pattern.bytes, pattern.len);
		spans_add(&flood, bytes, len);
		free(bytes);
	}
	spans_free(&clean);
	return flood;
}
