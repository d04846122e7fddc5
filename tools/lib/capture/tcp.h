/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_TCP_H
#define LIB_TCP_H

#include "algos/hello/hello.h"
#include "packet.h"

/* An IPv4 address fills the first four bytes. There is no padding, so memcmp() serves. */
struct tcp_end {
	u8 address[16];
	u16 port;
};

struct tcp_ends {
	struct tcp_end from, to;
	u32 family;
};

/* @data points into the packet, and @segment.len counts only what was captured. */
struct tcp_packet {
	struct tcp_ends ends;
	struct sm_segment segment;
	const u8 *data;
};

bool tcp_parse(struct tcp_packet *tcp, const struct packet *packet);

#endif /* LIB_TCP_H */
