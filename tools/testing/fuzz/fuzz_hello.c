// SPDX-License-Identifier: GPL-2.0
/*
 * The reader of a ClientHello and the reassembly, against the model of a server.
 *
 * An input is a head, some moves, and the client's stream. The stream is read as it lies, sent
 * by those moves, and shown to the reader of captures.
 */
#include <assert.h>
#include <netinet/in.h>

#include "kunit/hello_path.h"
#include "tools/lib/capture/hellos.h"
#include "tools/lib/memory.h"

#define MOVES_MAX	32
#define HEADS_LEN	(SM_RECORD_HEAD_LEN + SM_MESSAGE_HEAD_LEN)

/* So that a short input can reach the limits, its last @period bytes go on for @more bytes. */
struct head {
	u8 settings, moves, period, more[2];
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static struct route path;

/* The input ends where its allocation does, which a connection's copy does not. */
static void check_parser(const u8 *stream, u32 len)
{
	struct sm_hello_name got, expected;
	struct sm_hello_records walk = {};
	u8 text[SM_HELLO_TEXT_MAX], *body = must(malloc(len / 2));
	bool named;

	sm_hello_walk(&walk, stream, len);
	assert(walk.end <= len);
	sm_hello_join(stream, len, body, len / 2);
	free(body);
	if (len < HEADS_LEN)
		return;
	named = model_parse(stream + HEADS_LEN, len - HEADS_LEN, &expected);
	assert((sm_hello_parse(stream + HEADS_LEN, len - HEADS_LEN, &got) == SM_HELLO_NAMED) ==
	       named);
	assert(!named || same_name(&got, &expected));
	assert(!named || sm_hello_spell(&got, text) <= sizeof(text));
}

static void check_moves(u8 settings, const struct move *moves, u32 count, u8 *stream, u32 len)
{
	u32 i;

	path.server.last_copy_wins = settings & 1;
	path_connect(&path, (settings & 2 ? 1u << 31 : 0) - settings);
	for (i = 0; i < count; i++)
		play(&path, &moves[i], stream, len);
	path_expire(&path);
}

/* Leaves the model's reading of the whole stream in path.wire. */
static void check_honest_client(const u8 *stream, u32 len, u32 step)
{
	u32 at;

	path_connect(&path, -step);
	for (at = 0; at < len; at += step)
		assert(!sm_hello_is_drop(send_part(&path, stream, at, min(at + step, len), 0)));
	assert((path.mark == MARK_NAMED) == (path.wire.reading == READ_NAME));
	path_expire(&path);
}

static bool count_names(const struct found_hello *found, void *names)
{
	assert(found->result == SM_HELLO_NAMED || sm_hello_is_unreadable(found->result));
	if (found->result == SM_HELLO_NAMED && same_name(&found->name, &path.wire.name))
		++*(u32 *)names;
	return true;
}

static void capture(struct hellos *hellos, u32 seq, u8 flags, const u8 *data, u32 len)
{
	u8 *bytes = must(calloc(1, 40 + len));
	struct packet packet;

	bytes[0] = 0x45;
	bytes[9] = IPPROTO_TCP;
	seq = htonl(seq);
	memcpy(bytes + 24, &seq, 4);
	bytes[32] = 5 << 4;
	bytes[33] = flags;
	memcpy(bytes + 40, data, len);
	assert(packet_parse(&packet, bytes, 40 + len, false));
	hellos_add(&packet, 1, hellos);
	free(bytes);
}

/* The moves pick parts in any order. Then comes the whole stream, and last it is a packet. */
static void check_capture(const struct move *moves, u32 count, const u8 *stream, u32 len)
{
	u32 names = 0, start, i;
	struct hellos *hellos = hellos_begin(count_names, &names);
	struct packet packet;

	capture(hellos, -1, SM_TCP_SYN, stream, 0);
	for (i = 0; i < count; i++) {
		start = number_at(moves[i].start, 2) % len;
		capture(hellos, start, SM_TCP_ACK, stream + start,
			min(number_at(moves[i].len, 2), len - start));
	}
	capture(hellos, 0, SM_TCP_ACK, stream, len);
	assert(names == (path.wire.reading == READ_NAME));
	if (packet_parse(&packet, stream, len, false))
		hellos_add(&packet, 1, hellos);
	hellos_end(hellos);
}

static u8 *make_stream(const struct head *head, const u8 *given, u32 given_len, u32 *len)
{
	u32 more = head->period && head->period <= given_len ? number_at(head->more, 2) : 0, i;
	u8 *stream;

	*len = min(given_len + more, STREAM_MAX);
	stream = must(malloc(*len));
	for (i = 0; i < *len; i++)
		stream[i] = i < given_len ? given[i] : stream[i - head->period];
	return stream;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct head *head = (const void *)data;
	const struct move *moves;
	u32 count, skip, len;
	u8 *stream;

	if (size < sizeof(*head))
		return 0;
	count = head->moves % MOVES_MAX;
	skip = sizeof(*head) + count * sizeof(*moves);
	if (size <= skip)
		return 0;
	moves = (const void *)(head + 1);
	stream = make_stream(head, data + skip, size - skip, &len);

	check_parser(stream, len);
	check_moves(head->settings, moves, count, stream, len);
	check_honest_client(stream, len, 1 + head->settings + len / 16);
	check_capture(moves, count, stream, len);
	free(stream);
	if (path.fault)
		fprintf(stderr, "%s\n", path.fault);
	assert(!path.fault && !shim_heap.live);
	return 0;
}
