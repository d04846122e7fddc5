/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A watch and a server behind it, for the suites and the fuzzer. Each segment that passes is
 * held to the promise, and the first breach is noted.
 */
#ifndef _STRMATCH_HELLO_PATH_H
#define _STRMATCH_HELLO_PATH_H

#include <linux/gfp.h>
#include <linux/kernel.h>

#include "hello_model.h"

/* Beside a segment's TCP flags: it passes the watch, but does not reach the server. */
#define EXPIRES		0x80

#define SERVER_FIRST	0xfffffff0u

enum mark { MARK_WAITING, MARK_UNREADABLE, MARK_NAMED };
enum server_state { SERVER_CLOSED, SERVER_SENT_COOKIE, SERVER_OPEN };

struct route {
	struct sm_hello hello;
	bool followed, gave_up, fetch_fails;
	enum mark mark;
	struct sm_hello_name name;
	int charged, room;
	u32 fetched;
	const char *fault;

	/* The wire gets all that passes, and the server what does not expire. */
	struct receiver wire, server;
	enum server_state state;
	u32 server_first, server_next;
};

struct path_segment {
	struct sm_segment segment;
	struct route *path;
	const u8 *data;
};

static inline void require(struct route *p, bool ok, const char *fault)
{
	if (!ok && !p->fault)
		p->fault = fault;
}

static inline bool path_fetch(const struct sm_segment *segment, u32 offset, void *to, u32 len)
{
	const struct path_segment *s = container_of(segment, struct path_segment, segment);

	require(s->path, offset + len <= segment->len, "a fetch beyond the segment");
	if (s->path->fault || s->path->fetch_fails)
		return false;
	s->path->fetched += len;
	memcpy(to, s->data + offset, len);
	return true;
}

static inline bool path_charge(struct sm_hello *hello, int bytes)
{
	struct route *p = container_of(hello, struct route, hello);

	if (p->charged + bytes > p->room) {
		p->gave_up = true;
		return false;
	}
	p->charged += bytes;
	require(p, p->charged >= 0, "more given back than was charged");
	require(p, p->charged <= SM_HELLO_MAX_KEPT + SM_HELLO_MAX, "too much charged");
	return true;
}

static const struct sm_hello_ops path_ops = { path_fetch, path_charge, GFP_ATOMIC | __GFP_NOWARN };

/* The watch's time is up. */
static inline void path_expire(struct route *p)
{
	if (p->followed && !sm_hello_release(&p->hello)) {
		p->mark = MARK_UNREADABLE;
		p->gave_up = true;
	}
	p->followed = false;
	require(p, !p->charged, "bytes still charged");
}

/* @p is zeroed, or was used before. */
static inline void path_reset(struct route *p)
{
	path_expire(p);
	p->mark = MARK_WAITING;
	p->room = INT_MAX;
	p->fetched = 0;
	p->state = SERVER_CLOSED;
	p->server_first = SERVER_FIRST - 1000;
	p->server_next = p->server_first;
}

static inline enum sm_hello_result path_note(struct route *p, enum sm_hello_result result)
{
	if (result == SM_HELLO_WAITING)
		p->mark = MARK_WAITING;
	else if (result == SM_HELLO_NAMED)
		p->mark = MARK_NAMED;
	else if (sm_hello_is_unreadable(result))
		p->mark = MARK_UNREADABLE;
	require(p, p->charged == p->hello.size, "the charge is not what is held");
	p->followed = !sm_hello_is_over(&p->hello);
	return result;
}

static inline enum sm_hello_result server_sends(struct route *p, u32 seq, u32 ack, u32 len, u8 flags)
{
	struct sm_segment segment = { seq, ack, len, flags };

	return p->followed ? path_note(p, sm_hello_from_server(&p->hello, &segment)) :
			     SM_HELLO_PASS;
}

/* It acknowledges what it has, and sends @len bytes. */
static inline void server_answers(struct route *p, u32 len)
{
	if (p->state != SERVER_OPEN)
		return;
	server_sends(p, p->server_next, p->server.first + p->server.in_order, len, SM_TCP_ACK);
	p->server_next += len;
}

static inline void server_gets_syn(struct route *p, u32 seq)
{
	if (p->state == SERVER_OPEN) {
		server_answers(p, 0);
		return;
	}
	p->state = SERVER_SENT_COOKIE;
	p->server_first += 1000;
	p->server_next = p->server_first;
	p->gave_up = false;
	receiver_open(&p->wire, seq + 1);
	receiver_open(&p->server, seq + 1);
	server_sends(p, p->server_first - 1, seq + 1, 0, SM_TCP_SYN | SM_TCP_ACK);
}

static inline void server_gets(struct route *p, const struct sm_segment *segment, const u8 *data)
{
	if (segment->flags & SM_TCP_SYN) {
		server_gets_syn(p, segment->seq);
		return;
	}
	if (segment->flags & SM_TCP_RST)
		p->state = SERVER_CLOSED;
	if (p->state == SERVER_SENT_COOKIE) {
		/* The cookie is just as good for a stream that starts elsewhere. */
		p->server.first += segment->ack - p->server_first;
		p->state = SERVER_OPEN;
	}
	if (p->state == SERVER_OPEN)
		receive(&p->server, segment->seq, data, segment->len);
}

static inline void check_promise(struct route *p, const struct sm_segment *segment, bool was_taken)
{
	const struct receiver *wire = &p->wire, *server = &p->server;

	require(p, !(segment->flags & SM_TCP_SYN), "data passed on a SYN");
	if (p->mark == MARK_UNREADABLE) {
		require(p, p->gave_up || wire->reading != READ_NAME, "a sound hello is unreadable");
		return;
	}
	require(p, was_taken || !(segment->flags & SM_TCP_URG), "urgent data passed");
	if (p->mark == MARK_WAITING) {
		require(p, wire->reading == READ_MORE && server->reading == READ_MORE,
			"a hello passed with no verdict");
		require(p, segment->seq - wire->first < wire->in_order &&
			wire->in_order == wire->furthest, "bytes passed out of order");
		return;
	}
	require(p, wire->reading == READ_NAME && same_name(&wire->name, &p->name),
		"a name that was not sent");
	require(p, server->reading == READ_MORE ||
		(server->reading == READ_NAME && same_name(&server->name, &p->name)),
		"the server read something else");
}

static inline enum sm_hello_result client_sends(struct route *p, u32 seq, u32 ack, const void *data,
						u32 len, u8 flags)
{
	struct path_segment s = { { seq, ack, len, flags & ~EXPIRES }, p, data };
	bool was_taken = p->server.reading != READ_MORE;
	enum sm_hello_result result = SM_HELLO_PASS;

	if (flags & SM_TCP_SYN && !p->followed) {
		sm_hello_init(&p->hello, &path_ops, p->mark != MARK_WAITING);
		p->followed = true;
	}
	if (p->followed)
		result = path_note(p, sm_hello_from_client(&p->hello, &s.segment, &p->name));
	if (sm_hello_is_drop(result))
		return result;

	receive(&p->wire, seq, data, len);
	if (!(flags & EXPIRES))
		server_gets(p, &s.segment, data);
	if (len)
		check_promise(p, &s.segment, was_taken);
	return result;
}

/* The client's first byte will have the number @first. */
static inline void path_connect(struct route *p, u32 first)
{
	path_reset(p);
	client_sends(p, first - 1, 0, NULL, 0, SM_TCP_SYN);
}

/* Sends @stream from @start to @end, under the right numbers. */
static inline enum sm_hello_result send_part(struct route *p, const u8 *stream, u32 start, u32 end,
					     u8 flags)
{
	return client_sends(p, p->wire.first + start, p->server_next, stream + start, end - start,
			    flags | SM_TCP_ACK);
}

/* One move of a hostile client, or of its surroundings. Any bytes make a move. */
struct move {
	u8 kind, flags, start[2], len[2], twist[2];
};

static inline void play_data(struct route *p, const struct move *m, u8 *stream, u32 stream_len)
{
	u32 start = m->kind & 0x10 ? number_at(m->start, 2) % stream_len :
				     min(p->wire.in_order, stream_len - 1);
	u32 len = min(number_at(m->len, 2) % (2 * stream_len), stream_len - start);
	u32 twist = number_at(m->twist, 2), shift = m->kind & 0x20 ? (s16)twist : 0;
	u8 *altered = stream + twist % stream_len, change = m->kind & 0x40 ? 1 : 0;
	u8 flags = m->kind & 0x80 ? m->flags : SM_TCP_ACK | (m->flags & EXPIRES);

	*altered ^= change;
	client_sends(p, p->wire.first + start + shift, p->server_next + (m->flags & 8 ? shift : 0),
		     stream + start, len, flags);
	*altered ^= change;
}

static inline void play(struct route *p, const struct move *m, u8 *stream, u32 stream_len)
{
	u32 first = p->wire.first;

	switch (m->kind & 15) {
	case 0:
		client_sends(p, first - 1 + (s8)m->twist[0] / 32, 0, NULL, 0,
			     SM_TCP_SYN | (m->flags & EXPIRES));
		break;
	case 1:
		client_sends(p, first, 0, NULL, 0, SM_TCP_RST | (m->flags & EXPIRES));
		break;
	case 2:
		if (m->flags < 32)
			path_expire(p);
		else if (m->flags < 64)
			p->room = SM_HELLO_MIN_KEPT + m->len[0];
		else
			server_sends(p, 0, first + stream_len, 0, SM_TCP_RST | SM_TCP_ACK);
		break;
	case 3:
	case 4:
		server_answers(p, m->len[0] / 64);
		break;
	default:
		play_data(p, m, stream, stream_len);
	}
}

#endif /* _STRMATCH_HELLO_PATH_H */
