// SPDX-License-Identifier: GPL-2.0
/*
 * Reads pcapng. libpcap cannot: it gives a file one link type, one snapshot
 * length and one byte order, and refuses a file whose interfaces or sections differ.
 */
#include "bytes.h"
#include "pcapng.h"
#include "tools/lib/memory.h"

#define BLOCK_SECTION		0x0a0d0d0a
#define BLOCK_INTERFACE		1
#define BLOCK_OLD_PACKET	2
#define BLOCK_SIMPLE_PACKET	3
#define BLOCK_PACKET		6
#define BYTE_ORDER_MAGIC	0x1a2b3c4d
#define MAJOR_VERSION		1

/* A block is its type, its length, a body, and the length again. */
#define BLOCK_MIN		12
#define BLOCK_MAX		(16 * MIB)
#define SECTION_LEN		16
#define INTERFACE_LEN		8
#define PACKET_HEADER_LEN	20
#define SIMPLE_HEADER_LEN	4

static bool fail(struct pcapng *reader, const char *error)
{
	reader->error = error;
	return false;
}

static u32 read16(const struct pcapng *reader, const u8 *at)
{
	return reader->is_big_endian ? read_be16(at) : read_le16(at);
}

static u32 read32(const struct pcapng *reader, const u8 *at)
{
	return reader->is_big_endian ? read_be32(at) : read_le32(at);
}

static bool read_block(struct pcapng *reader, u32 *type)
{
	static const char truncated[] = "truncated in the middle of a block";
	u8 head[BLOCK_MIN];
	size_t got = fread(head, 1, BLOCK_MIN, reader->file);
	u32 len;

	if (got < BLOCK_MIN)
		return fail(reader, got ? truncated : NULL);
	/* A section's type reads the same in either order. */
	*type = read32(reader, head);
	if (*type == BLOCK_SECTION) {
		reader->is_big_endian = read_be32(head + 8) == BYTE_ORDER_MAGIC;
		if (read32(reader, head + 8) != BYTE_ORDER_MAGIC)
			return fail(reader, "a section has no byte order");
	}
	len = read32(reader, head + 4);
	if (len < BLOCK_MIN || len % 4 || len > BLOCK_MAX)
		return fail(reader, "a block's length is impossible, or over 16 MiB");

	reader->body_len = len - BLOCK_MIN;
	reader->body = make_room(reader->body, &reader->body_capacity, reader->body_len + 4, 1);
	memcpy(reader->body, head + 8, 4);
	if (fread(reader->body + 4, 1, reader->body_len, reader->file) < reader->body_len)
		return fail(reader, truncated);
	if (read32(reader, reader->body + reader->body_len) != len)
		return fail(reader, "a block's two lengths differ");
	return true;
}

static bool body_has(struct pcapng *reader, u64 len)
{
	return reader->body_len >= len || fail(reader, "a block is too short for its contents");
}

static bool start_section(struct pcapng *reader)
{
	reader->interface_count = 0;
	return body_has(reader, SECTION_LEN) &&
	       (read16(reader, reader->body + 4) == MAJOR_VERSION ||
		fail(reader, "a section has an unknown version of pcapng"));
}

static bool add_interface(struct pcapng *reader)
{
	if (!body_has(reader, INTERFACE_LEN))
		return false;
	if (!reader->interface_count)
		reader->first_snaplen = read32(reader, reader->body + 4);
	reader->interfaces = make_room(reader->interfaces, &reader->interface_capacity,
				       reader->interface_count + 1, sizeof(*reader->interfaces));
	reader->interfaces[reader->interface_count++] = read16(reader, reader->body);
	return true;
}

static bool read_packet(struct pcapng *reader, u32 type, struct frame *frame)
{
	size_t header_len = type == BLOCK_SIMPLE_PACKET ? SIMPLE_HEADER_LEN : PACKET_HEADER_LEN;
	u32 interface = 0, captured, sent;
	const u8 *body = reader->body;

	if (!body_has(reader, header_len))
		return false;
	sent = read32(reader, body + header_len - 4);
	if (type == BLOCK_SIMPLE_PACKET) {
		captured = min(sent, reader->first_snaplen ?: U32_MAX);
	} else {
		interface = type == BLOCK_PACKET ? read32(reader, body) : read16(reader, body);
		captured = read32(reader, body + header_len - 8);
	}
	if (interface >= reader->interface_count)
		return fail(reader, "a packet is from an interface that was not described");
	*frame = (struct frame){
		.link_type = reader->interfaces[interface],
		.data = body + header_len,
		.len = captured,
		.was_cut = captured < sent,
	};
	return body_has(reader, (u64)header_len + captured);
}

/* @frame lasts until the next call. After false, see @reader->error. */
bool pcapng_next(struct pcapng *reader, struct frame *frame)
{
	u32 type;

	while (read_block(reader, &type)) {
		if (type == BLOCK_PACKET || type == BLOCK_OLD_PACKET || type == BLOCK_SIMPLE_PACKET)
			return read_packet(reader, type, frame);
		if ((type == BLOCK_SECTION && !start_section(reader)) ||
		    (type == BLOCK_INTERFACE && !add_interface(reader)))
			break;
	}
	return false;
}

void pcapng_release(struct pcapng *reader)
{
	free(reader->interfaces);
	free(reader->body);
}
