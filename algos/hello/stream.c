// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Following a connection to the end of its ClientHello
 *
 * A segment that passes here may never reach the server: its sender can give it too few hops.
 * So nothing that the client sends is taken as a fact about the server. The server's SYN-ACK
 * says where the stream starts, and its acknowledgement says when the hello has arrived.
 *
 * Between those two, one thing holds: every byte that has passed, up to the hello's end, is in
 * the copy. New bytes are taken only in order, and repeated ones only if they are the same.
 * Whichever segments arrive, and whichever copy of a byte the server prefers, it can read no
 * other first hello than this one. An honest client sends again what was dropped.
 *
 * Only the first hello is read. One that follows a HelloRetryRequest is not.
 */
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "hello.h"

/* Early data may be this far behind a hello that is not acknowledged: a SYN-ACK's window. */
#define EARLY_DATA_MAX	65535

/* Repeated bytes are compared through a buffer of this size on the stack. */
#define COMPARE_STEP	128

void sm_hello_init(struct sm_hello *hello, const struct sm_hello_ops *ops, bool judged)
{
	*hello = (struct sm_hello){
		.ops = ops,
		.phase = judged ? SM_HELLO_SETTLED : SM_HELLO_OPENING,
	};
}

static u8 *allocate(struct sm_hello *hello, int size)
{
	u8 *bytes;

	if (!hello->ops->charge(hello, size))
		return NULL;
	bytes = kmalloc(size, hello->ops->gfp);
	if (!bytes)
		hello->ops->charge(hello, -size);
	return bytes;
}

static void give_back(struct sm_hello *hello, u8 *bytes, int size)
{
	kfree(bytes);
	hello->ops->charge(hello, -size);
}

bool sm_hello_release(struct sm_hello *hello)
{
	bool settled = hello->phase == SM_HELLO_SETTLED;

	if (hello->bytes)
		give_back(hello, hello->bytes, hello->size);
	hello->bytes = NULL;
	hello->size = 0;
	hello->len = 0;
	hello->records = (struct sm_hello_records){};
	hello->phase = SM_HELLO_SETTLED;
	return settled;
}

static bool grow(struct sm_hello *hello)
{
	u32 size = hello->size ? 2 * hello->size : SM_HELLO_MIN_KEPT;
	u8 *bytes = allocate(hello, size);

	if (!bytes)
		return false;
	if (hello->bytes) {
		memcpy(bytes, hello->bytes, hello->len);
		give_back(hello, hello->bytes, hello->size);
	}
	hello->bytes = bytes;
	hello->size = size;
	return true;
}

/* A hello in one record is read where it lies. */
static enum sm_hello_result read_name(struct sm_hello *hello, struct sm_hello_name *name)
{
	u32 len = hello->records.payload - SM_MESSAGE_HEAD_LEN;
	u32 heads = hello->len - len;
	enum sm_hello_result result;
	u8 *body;

	if (heads == SM_RECORD_HEAD_LEN + SM_MESSAGE_HEAD_LEN || !len)
		return sm_hello_parse(hello->bytes + heads, len, name);

	body = allocate(hello, len);
	if (!body)
		return SM_HELLO_NO_ROOM;
	sm_hello_join(hello->bytes, hello->len, body, len);
	result = sm_hello_parse(body, len, name);
	give_back(hello, body, len);
	return result;
}

/* Copies the segment from @offset on, until the hello is whole or unreadable. */
static enum sm_hello_result append(struct sm_hello *hello, const struct sm_segment *segment,
				   u32 offset, struct sm_hello_name *name)
{
	enum sm_hello_result result = SM_HELLO_PASS;
	u32 len;

	for (; offset < segment->len && result == SM_HELLO_PASS; offset += len) {
		if (hello->len == SM_HELLO_MAX_KEPT)
			return SM_HELLO_TOO_LONG;
		if (hello->len == hello->size && !grow(hello))
			return SM_HELLO_NO_ROOM;
		len = min(segment->len - offset, hello->size - hello->len);
		if (!hello->ops->fetch(segment, offset, hello->bytes + hello->len, len))
			return SM_HELLO_DROP_NO_BYTES;
		hello->len += len;
		result = sm_hello_walk(&hello->records, hello->bytes, hello->len);
	}
	if (result != SM_HELLO_NAMED)
		return result;

	hello->len = hello->records.end;
	hello->phase = SM_HELLO_GUARDING;
	return read_name(hello, name);
}

/* Holds the segment's first @len bytes against the copy from @start on. */
static enum sm_hello_result compare(const struct sm_hello *hello, const struct sm_segment *segment,
				    u32 start, u32 len)
{
	u8 again[COMPARE_STEP];
	u32 offset, step;

	for (offset = 0; offset < len; offset += step) {
		step = min_t(u32, len - offset, sizeof(again));
		if (!hello->ops->fetch(segment, offset, again, step))
			return SM_HELLO_DROP_NO_BYTES;
		if (memcmp(again, hello->bytes + start + offset, step))
			return SM_HELLO_DROP_DIFFERS;
	}
	return SM_HELLO_PASS;
}

static enum sm_hello_result take_data(struct sm_hello *hello, const struct sm_segment *segment,
				      struct sm_hello_name *name)
{
	bool whole = hello->phase == SM_HELLO_GUARDING;
	u32 start = segment->seq - hello->first, repeated;
	enum sm_hello_result result;

	if ((s32)start < 0)
		return SM_HELLO_DROP_BEFORE;
	if (start > hello->len)
		return whole && start - hello->len <= EARLY_DATA_MAX ? SM_HELLO_PASS :
								       SM_HELLO_DROP_GAP;

	repeated = min(segment->len, hello->len - start);
	result = compare(hello, segment, start, repeated);
	if (result != SM_HELLO_PASS || whole)
		return result;

	result = append(hello, segment, repeated, name);
	if (sm_hello_is_unreadable(result))
		sm_hello_release(hello);
	return result;
}

/*
 * A server that uses SYN cookies learns where the stream starts from the client's ACK. Linux
 * takes any pair of numbers there that are both off by the same amount.
 *
 * It also takes a start up to three bytes late, as a cookie for a smaller MSS. What it then
 * reads begins like a ClientHello only if that claims 192 KiB or more, since the true hello's
 * version lies where the length would.
 */
static bool acks_what_was_sent(const struct sm_hello *hello, const struct sm_segment *segment)
{
	return segment->flags & SM_TCP_ACK &&
	       segment->ack - hello->server_first <= hello->server_next - hello->server_first;
}

enum sm_hello_result sm_hello_from_client(struct sm_hello *hello, const struct sm_segment *segment,
					  struct sm_hello_name *name)
{
	if (segment->flags & SM_TCP_SYN) {
		/* A Fast Open client sends these bytes again when the SYN-ACK leaves them out. */
		if (segment->len)
			return SM_HELLO_DROP_SYN_DATA;
		hello->syn = segment->seq;
		hello->syn_open = true;
		return SM_HELLO_PASS;
	}
	if (hello->phase == SM_HELLO_SETTLED || (segment->flags & SM_TCP_RST && !segment->len))
		return SM_HELLO_PASS;
	if (hello->phase == SM_HELLO_OPENING)
		return SM_HELLO_DROP_EARLY;

	/* The server would take the urgent byte out of the stream, or not, as it is set up. */
	if (segment->flags & SM_TCP_URG)
		return SM_HELLO_DROP_URGENT;
	if (!acks_what_was_sent(hello, segment))
		return SM_HELLO_DROP_BAD_ACK;
	return segment->len ? take_data(hello, segment, name) : SM_HELLO_PASS;
}

/* Any SYN-ACK but a repeat shows that the server no longer has the connection that was read. */
static enum sm_hello_result take_syn_ack(struct sm_hello *hello, const struct sm_segment *segment)
{
	if (hello->started && segment->ack == hello->first &&
	    segment->seq + 1 == hello->server_first)
		return SM_HELLO_PASS;

	sm_hello_release(hello);
	hello->started = segment->ack == hello->syn + 1;
	hello->syn_open = !hello->started;
	hello->phase = hello->started ? SM_HELLO_READING : SM_HELLO_OPENING;
	hello->first = segment->ack;
	hello->server_first = segment->seq + 1;
	hello->server_next = hello->server_first + segment->len;
	return SM_HELLO_WAITING;
}

enum sm_hello_result sm_hello_from_server(struct sm_hello *hello, const struct sm_segment *segment)
{
	u32 next = segment->seq + segment->len + !!(segment->flags & SM_TCP_FIN);

	/* A reset acknowledges bytes that nobody has read. */
	if ((segment->flags & (SM_TCP_ACK | SM_TCP_RST)) != SM_TCP_ACK)
		return SM_HELLO_PASS;
	if (segment->flags & SM_TCP_SYN)
		return take_syn_ack(hello, segment);

	if ((s32)(next - hello->server_next) > 0)
		hello->server_next = next;
	if (hello->phase == SM_HELLO_GUARDING &&
	    (s32)(segment->ack - hello->first - hello->len) >= 0)
		sm_hello_release(hello);
	return SM_HELLO_PASS;
}
