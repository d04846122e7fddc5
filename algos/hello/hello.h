/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows one TCP connection to the end of its ClientHello. stream.c explains the method.
 * Nothing here locks or sleeps: the caller serialises the calls for one connection.
 */
#ifndef _STRMATCH_HELLO_H
#define _STRMATCH_HELLO_H

#include "parse.h"

/* The most that is kept of a connection: the hello and the headers of its records. */
#define SM_HELLO_MAX_KEPT	(2 * SM_HELLO_MAX)

/* The first allocation, which holds a browser's hello. Each later one is twice the last. */
#define SM_HELLO_MIN_KEPT	2048

/* As in the TCP header's 14th byte. Other bits are ignored. */
#define SM_TCP_FIN	0x01
#define SM_TCP_SYN	0x02
#define SM_TCP_RST	0x04
#define SM_TCP_ACK	0x10
#define SM_TCP_URG	0x20

/**
 * struct sm_segment - a TCP segment of any size. Embed it beside what holds its bytes.
 * @seq: its sequence number
 * @ack: its acknowledgement number
 * @len: the length of its payload, less than 2^31
 * @flags: of SM_TCP_SYN and the others
 */
struct sm_segment {
	u32 seq;
	u32 ack;
	u32 len;
	u8 flags;
};

struct sm_hello;

/**
 * struct sm_hello_ops - what the caller provides
 * @fetch: copies bytes of a segment's payload, as skb_copy_bits() does. They lie within it.
 * @charge: is asked before each allocation, and may refuse it. A negative number gives
 *	bytes back. The sum for a connection is at most %SM_HELLO_MAX_KEPT between calls, and
 *	%SM_HELLO_MAX more within one.
 * @gfp: for kmalloc()
 */
struct sm_hello_ops {
	bool (*fetch)(const struct sm_segment *segment, u32 offset, void *to, u32 len);
	bool (*charge)(struct sm_hello *hello, int bytes);
	gfp_t gfp;
};

/**
 * enum sm_hello_phase - how far a connection is
 * @SM_HELLO_OPENING: the server has not answered the SYN
 * @SM_HELLO_READING: the hello is not whole
 * @SM_HELLO_GUARDING: its name was given out, but the server could still get other bytes
 * @SM_HELLO_SETTLED: the server has that hello, or it is unreadable. No bytes are kept.
 */
enum sm_hello_phase {
	SM_HELLO_OPENING,
	SM_HELLO_READING,
	SM_HELLO_GUARDING,
	SM_HELLO_SETTLED,
};

/**
 * struct sm_hello - one connection. Embed it in what holds its key and its lock.
 * @ops: the caller's
 * @bytes: the copy of the client's first bytes
 * @size: their allocation's
 * @len: their number
 * @records: how far they have been understood
 * @syn: the sequence number of the client's latest SYN
 * @first: that of @bytes[0]
 * @server_first: that of the server's first byte
 * @server_next: that behind the last byte which the server has sent
 * @phase: see there
 * @started: @first and the server's numbers are known
 * @syn_open: a SYN has passed that may yet start a connection
 */
struct sm_hello {
	const struct sm_hello_ops *ops;
	u8 *bytes;
	u32 size;
	u32 len;
	struct sm_hello_records records;
	u32 syn;
	u32 first;
	u32 server_first;
	u32 server_next;
	enum sm_hello_phase phase;
	bool started;
	bool syn_open;
};

/*
 * Call this at a client's SYN, and then pass that on to sm_hello_from_client(). @judged says
 * that the addresses and ports have a verdict already. It stands until the server answers.
 */
void sm_hello_init(struct sm_hello *hello, const struct sm_hello_ops *ops, bool judged);

/* Both take every segment, with or without data. @name is written for %SM_HELLO_NAMED. */
enum sm_hello_result sm_hello_from_client(struct sm_hello *hello, const struct sm_segment *segment,
					  struct sm_hello_name *name);
enum sm_hello_result sm_hello_from_server(struct sm_hello *hello, const struct sm_segment *segment);

/* Nothing is left to guard or to free. Only a SYN from the client needs a look from now on. */
static inline bool sm_hello_is_over(const struct sm_hello *hello)
{
	return hello->phase == SM_HELLO_SETTLED && !hello->syn_open;
}

/*
 * Frees the bytes, in any phase. Returns false if the connection was not settled: then it
 * must count as unreadable, even if a name was given out.
 */
bool sm_hello_release(struct sm_hello *hello);

/* Three times the name, and the 13 bytes around them. */
#define SM_HELLO_TEXT_MAX	(3 * (SM_HELLO_NAME_MAX - 1) + 13)

/* Writes a text in which a set of any kind finds @name if it lists it. Returns its length. */
u32 sm_hello_spell(const struct sm_hello_name *name, u8 text[SM_HELLO_TEXT_MAX]);

#endif /* _STRMATCH_HELLO_H */
