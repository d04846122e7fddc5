// SPDX-License-Identifier: GPL-2.0
/*
 * Follows the TCP connections of a capture to their ClientHello, with the code of a watch.
 *
 * A watch drops some segments and counts on their sender to repeat them. Nobody does that in
 * a capture, so data on a SYN is taken, and a segment beyond a gap is held until its turn.
 * The handshake may not have been captured either, so the watch is shown one that is made up.
 * Of two copies of a byte the first counts. IP fragments are not joined.
 */
#include <search.h>

#include "hellos.h"
#include "tools/lib/memory.h"

/* Of one connection. This bounds the work of keeping them in order. */
#define HELD_MAX	4096

/* With no SYN to tell, a hello this far from the last is a new connection's, not a retry. */
#define RETRY_REACH	(4 * SM_HELLO_MAX_KEPT)

struct held {
	struct held *next;
	u32 offset, len;
	u8 data[];
};

enum progress { NOT_STARTED, FOLLOWED, DECIDED };

/**
 * struct connection - the latest one between two ends
 * @ends: the tree's key, in either direction; the client's direction once that is known
 * @later: the next in the order of their first packets
 * @progress: see there
 * @had_syn: its start is known from the handshake, and not guessed
 * @number: that of its last packet with data, or 0
 * @hello: the watch's state, unless it is NOT_STARTED
 * @held: segments beyond the gap, by offset
 * @held_count: their number
 */
struct connection {
	struct tcp_ends ends;
	struct connection *later;
	enum progress progress;
	bool had_syn;
	u64 number;
	struct sm_hello hello;
	struct held *held;
	unsigned int held_count;
};

struct hellos {
	void *tree;
	struct connection *first, **last;
	hello_visitor visit;
	void *arg;
	bool stopped;
};

static bool fetch(const struct sm_segment *segment, u32 offset, void *to, u32 len)
{
	memcpy(to, container_of(segment, struct tcp_packet, segment)->data + offset, len);
	return true;
}

static bool charge_nothing(struct sm_hello *hello, int bytes)
{
	return true;
}

static const struct sm_hello_ops ops = { fetch, charge_nothing, GFP_KERNEL };

static struct tcp_ends reversed(struct tcp_ends ends)
{
	swap(ends.from, ends.to);
	return ends;
}

static struct tcp_ends lower_first(const struct tcp_ends *ends)
{
	return memcmp(&ends->from, &ends->to, sizeof(ends->to)) < 0 ? *ends : reversed(*ends);
}

static int compare_ends(const void *a, const void *b)
{
	struct tcp_ends left = lower_first(a), right = lower_first(b);

	return memcmp(&left, &right, sizeof(left));
}

static struct connection *connection_of(struct hellos *hellos, const struct tcp_ends *ends)
{
	struct connection **known = tfind(ends, &hellos->tree, compare_ends), *c;

	if (known)
		return *known;
	c = must(calloc(1, sizeof(*c)));
	c->ends = *ends;
	must(tsearch(c, &hellos->tree, compare_ends));
	*hellos->last = c;
	hellos->last = &c->later;
	return c;
}

static void drop_first_held(struct connection *c)
{
	struct held *first = c->held;

	c->held = first->next;
	c->held_count--;
	free(first);
}

static void decide(struct hellos *hellos, struct connection *c, struct found_hello *found)
{
	found->ends = c->ends;
	found->number = c->number;
	if (c->number && !hellos->stopped)
		hellos->stopped = !hellos->visit(found, hellos->arg);
	while (c->held)
		drop_first_held(c);
	sm_hello_release(&c->hello);
	c->progress = DECIDED;
}

static void give_up(struct hellos *hellos, struct connection *c)
{
	struct found_hello found = {
		.result = c->progress == FOLLOWED ? SM_HELLO_UNFINISHED : SM_HELLO_NO_START,
	};

	if (c->progress != DECIDED)
		decide(hellos, c, &found);
}

static bool goes_to_server(const struct connection *c, const struct tcp_ends *ends)
{
	return !memcmp(&c->ends, ends, sizeof(*ends));
}

/* The client's first byte has the number @first. The made-up server's has 0. */
static void start(struct hellos *hellos, struct connection *c, struct tcp_ends ends, u32 first,
		  bool had_syn)
{
	struct sm_segment syn = { .seq = first - 1, .flags = SM_TCP_SYN };
	struct sm_segment answer = { .seq = -1, .ack = first, .flags = SM_TCP_SYN | SM_TCP_ACK };

	if (had_syn || c->progress != NOT_STARTED)
		give_up(hellos, c);
	c->ends = ends;
	c->progress = FOLLOWED;
	c->had_syn = had_syn;
	c->number = 0;
	sm_hello_init(&c->hello, &ops, false);
	sm_hello_from_client(&c->hello, &syn, NULL);
	sm_hello_from_server(&c->hello, &answer);
}

/* A handshake record, and in it a ClientHello, as far as there are bytes to tell. */
static bool begins_hello(const struct tcp_packet *tcp)
{
	const u8 *data = tcp->data;
	u32 len = tcp->segment.len;
	struct sm_hello_records walk = {};

	if (!len || (len > SM_RECORD_HEAD_LEN && data[SM_RECORD_HEAD_LEN] != 1))
		return false;
	return sm_hello_walk(&walk, data, min_t(u32, len, SM_RECORD_HEAD_LEN)) == SM_HELLO_PASS;
}

static void start_if_new(struct hellos *hellos, struct connection *c, const struct tcp_packet *tcp)
{
	const struct sm_segment *segment = &tcp->segment;
	bool started = c->progress != NOT_STARTED, onward = goes_to_server(c, &tcp->ends);
	u32 first = c->hello.first;

	if (!(segment->flags & SM_TCP_SYN)) {
		if (started && (c->had_syn || !onward ||
				segment->seq - first + RETRY_REACH <= 2 * RETRY_REACH))
			return;
		if (begins_hello(tcp))
			start(hellos, c, tcp->ends, segment->seq, false);
	} else if (!(segment->flags & SM_TCP_ACK)) {
		if (!started || !onward || segment->seq + 1 != first)
			start(hellos, c, tcp->ends, segment->seq + 1, true);
	} else if (!started || segment->ack - first > SM_HELLO_MAX_KEPT) {
		/* It is not the answer to the known SYN, nor to that and its data. */
		start(hellos, c, reversed(tcp->ends), segment->ack, true);
	}
}

static void hold(struct connection *c, u32 offset, const u8 *data, u32 len)
{
	struct held **place = &c->held, *held;

	if (offset > SM_HELLO_MAX_KEPT || c->held_count == HELD_MAX)
		return;
	while (*place && (*place)->offset <= offset)
		place = &(*place)->next;
	held = must(malloc(struct_size(held, data, len)));
	*held = (struct held){ *place, offset, len };
	memcpy(held->data, data, len);
	*place = held;
	c->held_count++;
}

static enum sm_hello_result feed(struct connection *c, u32 offset, const u8 *data, u32 len,
				 struct sm_hello_name *name)
{
	struct tcp_packet tcp = {
		.segment = { .seq = c->hello.first + offset, .len = len, .flags = SM_TCP_ACK },
		.data = data,
	};

	return sm_hello_from_client(&c->hello, &tcp.segment, name);
}

static void follow(struct hellos *hellos, struct connection *c, const struct tcp_packet *tcp)
{
	const struct sm_segment *segment = &tcp->segment;
	u32 offset = segment->seq + !!(segment->flags & SM_TCP_SYN) - c->hello.first;
	struct found_hello found = {};

	if (segment->flags & SM_TCP_URG)
		return;
	found.result = feed(c, offset, tcp->data, segment->len, &found.name);
	if (found.result == SM_HELLO_DROP_GAP)
		hold(c, offset, tcp->data, segment->len);
	while (c->hello.phase == SM_HELLO_READING && c->held && c->held->offset <= c->hello.len) {
		found.result = feed(c, c->held->offset, c->held->data, c->held->len, &found.name);
		drop_first_held(c);
	}
	if (c->hello.phase != SM_HELLO_READING)
		decide(hellos, c, &found);
}

struct hellos *hellos_begin(hello_visitor visit, void *arg)
{
	struct hellos *hellos = must(malloc(sizeof(*hellos)));

	*hellos = (struct hellos){ .last = &hellos->first, .visit = visit, .arg = arg };
	return hellos;
}

bool hellos_add(const struct packet *packet, u64 number, void *arg)
{
	struct hellos *hellos = arg;
	struct connection *c;
	struct tcp_packet tcp;

	if (!tcp_parse(&tcp, packet) || tcp.segment.flags & SM_TCP_RST)
		return true;
	c = connection_of(hellos, &tcp.ends);
	start_if_new(hellos, c, &tcp);

	/* A connection counts even if the capture's snap length has left none of its data. */
	if (!tcp.segment.len && !packet->incomplete)
		return !hellos->stopped;
	c->number = number;
	if (c->progress == FOLLOWED && goes_to_server(c, &tcp.ends))
		follow(hellos, c, &tcp);
	return !hellos->stopped;
}

void hellos_end(struct hellos *hellos)
{
	struct connection *c;

	for (c = hellos->first; c; c = c->later)
		give_up(hellos, c);
	tdestroy(hellos->tree, free);
	free(hellos);
}
