// SPDX-License-Identifier: GPL-2.0
/*
 * Works out the searches that each packet meets in a table, and then times those
 * alone. Of the plain matches it knows what shapes.c writes: a protocol and a port.
 */
#include <err.h>
#include <math.h>
#include <netinet/in.h>

#include "shapes.h"
#include "tools/lib/memory.h"
#include "tools/lib/search.h"
#include "traffic.h"

#define ROUNDS		5
#define IPV6_HEADER	40

/* One -m string, ready to search. */
struct station {
	struct rule rule;
	unsigned int from, to, len;
};

/**
 * struct router - a table's searches, and those that the packets so far have met
 * @table: the table
 * @stations: the searches of all its rules
 * @first: each rule's first in @stations
 * @source_ports: each rule's --sport, or %NO_PORT
 * @steps: places in @stations
 * @count: how many
 * @capacity: the room in @steps
 * @fate: a hash of the targets that the latest packet has met
 */
struct router {
	const struct table *table;
	struct station *stations;
	u32 *first;
	int *source_ports;
	u32 *steps;
	size_t count, capacity;
	u64 fate;
};

struct header {
	unsigned int protocol_at, ports_at;
};

static struct header header_of(struct span packet)
{
	if (packet.bytes[0] >> 4 == 6)
		return (struct header){ 6, IPV6_HEADER };
	return (struct header){ 9, 4 * (packet.bytes[0] & 0xf) };
}

static int source_port(const struct rule_line *rule)
{
	const char *option = strstr(rule->guard ?: "", "--sport ");

	return option ? atoi(option + strlen("--sport ")) : NO_PORT;
}

static u8 protocol_number(const struct rule_line *rule)
{
	return rule->protocol == PROTOCOL_TCP ? IPPROTO_TCP : IPPROTO_UDP;
}

static bool port_is(int port, const u8 *bytes)
{
	return port == NO_PORT || port == (bytes[0] << 8 | bytes[1]);
}

static bool passes_guard(const struct rule_line *rule, int from_port, struct span packet)
{
	struct header header = header_of(packet);

	if (rule->protocol == PROTOCOL_ANY)
		return true;
	return packet.len >= max(header.protocol_at, header.ports_at) + 4 &&
	       packet.bytes[header.protocol_at] == protocol_number(rule) &&
	       port_is(from_port, packet.bytes + header.ports_at) &&
	       port_is(rule->port, packet.bytes + header.ports_at + 2);
}

/* As skb_find_text() does, it searches on to the block's end, and then holds a match to --to. */
static bool finds(const struct station *station, struct span packet)
{
	static const struct workload one_block;
	unsigned int from = min(station->from, packet.len);
	unsigned int at = backend_search(&station->rule, &one_block,
					 (struct span){ packet.bytes + from, packet.len - from });

	return at != NO_MATCH && at + station->len <= station->to - station->from;
}

static bool matches(struct router *router, const struct rule_line *rule, struct span packet)
{
	size_t place = rule - router->table->rules;
	unsigned int i;

	if (!passes_guard(rule, router->source_ports[place], packet))
		return false;
	for (i = 0; i < rule->search_count; i++) {
		u32 step = router->first[place] + i;

		router->steps = make_room(router->steps, &router->capacity, router->count + 1,
					  sizeof(step));
		router->steps[router->count++] = step;
		if (finds(&router->stations[step], packet) == rule->searches[i].invert)
			return false;
	}
	return true;
}

/* Returns whether the packet got its verdict. */
static bool walk(struct router *router, const struct chain *chain, struct span packet)
{
	const char *at;
	size_t i;

	for (i = 0; i < chain->count; i++) {
		const struct rule_line *rule = chain->rules[i];

		if (!matches(router, rule, packet))
			continue;
		if (rule->callee) {
			if (walk(router, rule->callee, packet))
				return true;
			if (rule->is_goto)
				break;
			continue;
		}
		for (at = rule->back; *at; at++)
			router->fate = router->fate * 131 + *at;
		if (rule->known_target->conduct == TARGET_ENDS)
			return true;
	}
	return false;
}

static struct station build_station(const struct search *search, const struct saved_sets *sets)
{
	int flags = search->icase ? TS_IGNORECASE : 0;
	struct ts_config *conf;

	if (search->names_set) {
		const struct list *list = &saved_find(sets, (char *)search->bytes)->list;

		conf = search_prepare_list(list, search->icase);
	} else {
		conf = textsearch_prepare("fast", search->bytes, search->len, GFP_KERNEL, flags);
	}
	if (IS_ERR(conf))
		errx(2, "cannot prepare a rule: %s", strerror(-PTR_ERR(conf)));
	conf->get_next_block = next_block;
	return (struct station){ { .prepared = conf }, search->from, search->to,
				 textsearch_get_pattern_len(conf) };
}

static void router_init(struct router *router, const struct table *table,
			const struct saved_sets *sets)
{
	size_t capacity = 0, i, j;

	*router = (struct router){
		.table = table,
		.first = allocate(table->rule_count + 1, sizeof(*router->first)),
		.source_ports = allocate(table->rule_count, sizeof(*router->source_ports)),
	};
	for (i = 0; i < table->rule_count; i++) {
		const struct rule_line *rule = &table->rules[i];

		router->source_ports[i] = source_port(rule);
		router->first[i + 1] = router->first[i] + rule->search_count;
		router->stations = make_room(router->stations, &capacity, router->first[i + 1],
					     sizeof(*router->stations));
		for (j = 0; j < rule->search_count; j++)
			router->stations[router->first[i] + j] =
				build_station(&rule->searches[j], sets);
	}
}

static void router_release(struct router *router)
{
	u32 i;

	for (i = 0; i < router->first[router->table->rule_count]; i++)
		textsearch_destroy(router->stations[i].rule.prepared);
	free(router->stations);
	free(router->first);
	free(router->source_ports);
	free(router->steps);
}

/* Returns the nanoseconds in searches for a packet, and in @fates what each one met. */
double time_routes(const struct table *table, const struct saved_sets *sets, struct spans packets,
		   u64 *fates)
{
	size_t *ends = allocate(packets.count, sizeof(*ends)), step;
	unsigned int round, i;
	struct router router;
	double best = INFINITY;

	router_init(&router, table, sets);
	for (i = 0; i < packets.count; i++) {
		router.fate = 0;
		walk(&router, table->chains, packets.items[i]);
		fates[i] = router.fate;
		ends[i] = router.count;
	}
	for (round = 0; round < (quick ? 1 : ROUNDS); round++) {
		double start = cpu_ns();

		for (step = 0, i = 0; i < packets.count; i++)
			for (; step < ends[i]; step++)
				finds(&router.stations[router.steps[step]], packets.items[i]);
		best = fmin(best, cpu_ns() - start);
	}
	router_release(&router);
	free(ends);
	return best / packets.count;
}

static void put_port(u8 *at, int port)
{
	if (port != NO_PORT) {
		at[0] = port >> 8;
		at[1] = port;
	}
}

/* Gives @packet the rule's protocol, ports and patterns. Returns its new length. */
static unsigned int aim_at(const struct rule_line *rule, u8 *packet, unsigned int len)
{
	struct header header = header_of((struct span){ packet, len });
	unsigned int next = TRAFFIC_HEADERS, i;

	if (rule->protocol != PROTOCOL_ANY)
		packet[header.protocol_at] = protocol_number(rule);
	put_port(packet + header.ports_at, source_port(rule));
	put_port(packet + header.ports_at + 2, rule->port);

	/* Patterns without a window go to the packet's middle, behind all windows. */
	for (i = 0; i < rule->search_count; i++)
		if (rule->searches[i].to < OFFSET_MAX)
			next = max(next, rule->searches[i].to);
	next = max(next, len / 2);
	for (i = 0; i < rule->search_count; i++) {
		const struct search *search = &rule->searches[i];
		unsigned int at = search->to < OFFSET_MAX ? search->from : next;

		if (search->invert)
			continue;
		memcpy(packet + at, search->bytes, search->len);
		next = max(next, at + search->len);
		len = max(len, at + search->len);
	}
	return len;
}

/* Each of the @clean packets, changed so that it matches a rule drawn from all. */
struct spans flood_for(const struct table *table, struct spans clean)
{
	struct spans flood = {};
	u64 seed = TRAFFIC_SEED;
	unsigned int i;

	for (i = 0; i < clean.count; i++) {
		const struct rule_line *rule = &table->rules[random_below(&seed, table->rule_count)];
		struct span packet = clean.items[i];
		u8 *bytes = memcpy(allocate(packet.len + SZ_4K, 1), packet.bytes, packet.len);

		spans_add(&flood, bytes, aim_at(rule, bytes, packet.len));
		free(bytes);
	}
	return flood;
}
