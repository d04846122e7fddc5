/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_FRAME_H
#define LIB_FRAME_H

#include "packet.h"

/**
 * struct frame - one record of a capture
 * @link_type: the kind of its first header, a LINKTYPE_ or DLT_ number
 * @data: its bytes
 * @len: how many were captured
 * @was_cut: there were more
 */
struct frame {
	int link_type;
	const u8 *data;
	size_t len;
	bool was_cut;
};

/* What a frame holds. From CONTENT_FIRST_GAP on, that may be IP which cannot be searched. */
enum content {
	CONTENT_IP,
	CONTENT_NOT_IP,
	CONTENT_FIRST_GAP,
	CONTENT_ENCRYPTED = CONTENT_FIRST_GAP,
	CONTENT_COMPRESSED,
	CONTENT_FRAGMENT,
	CONTENT_CUT,
	CONTENT_MALFORMED,
	CONTENT_UNKNOWN_PROTOCOL,
	CONTENT_UNKNOWN_LINK,
	CONTENT_COUNT
};

/**
 * struct unwrapping - the way through a frame's headers
 * @at: the next byte
 * @len: the bytes from there on
 * @next: reads the header at @at; NULL once @content is known
 * @content: the result
 * @type: the EtherType or PPP protocol that the last header announced
 * @type_name: which of them it is, if it is the cause of CONTENT_UNKNOWN_PROTOCOL
 * @was_cut: more bytes followed than were captured
 * @is_padded: the Wi-Fi header is padded to a multiple of four bytes
 * @rest: the further subframes of a Wi-Fi aggregate
 * @rest_len: their bytes
 * @sender: the source address in the first Ethernet header
 * @packet: for CONTENT_IP
 */
struct unwrapping {
	const u8 *at;
	size_t len;
	void (*next)(struct unwrapping *way);
	enum content content;
	unsigned int type;
	const char *type_name;
	bool was_cut, is_padded;
	const u8 *rest;
	size_t rest_len;
	const u8 *sender;
	struct packet packet;
};

bool link_type_is_known(int link_type);
void frame_unwrap(struct unwrapping *way, const struct frame *frame);
bool frame_unwrap_more(struct unwrapping *way, const struct frame *frame);

#endif /* LIB_FRAME_H */
