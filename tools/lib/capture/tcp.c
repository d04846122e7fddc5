// SPDX-License-Identifier: GPL-2.0
/* Reads a packet's TCP header. */
#include <netinet/in.h>

#include "bytes.h"
#include "tcp.h"

#define TCP_HEADER_LEN	20

/* Returns the header's offset, or 0. All that is walked lies before the packet's payload. */
static size_t find_header(const struct packet *packet)
{
	const u8 *ip = packet->data;
	u8 protocol = ip[packet->ipv6 ? 6 : 9];
	size_t at = packet->ipv6 ? 40 : (ip[0] & 0xf) * 4;

	while (at + TCP_HEADER_LEN <= packet->payload) {
		const u8 *extension = ip + at;

		if (protocol == IPPROTO_TCP)
			return at;
		if (protocol == IPPROTO_AH)
			at += extension[1] * 4;
		else if (protocol != IPPROTO_FRAGMENT)
			at += extension[1] * 8;
		at += 8;
		protocol = extension[0];
	}
	return 0;
}

/* Returns false unless the packet has a TCP header. A later IP fragment has none. */
bool tcp_parse(struct tcp_packet *tcp, const struct packet *packet)
{
	size_t at = find_header(packet), address_len = packet->ipv6 ? 16 : 4;
	const u8 *header = packet->data + at, *addresses = packet->data + (packet->ipv6 ? 8 : 12);

	if (!at || (header[12] >> 4) * 4 < TCP_HEADER_LEN)
		return false;
	*tcp = (struct tcp_packet){
		.ends = {
			.from.port = read_be16(header),
			.to.port = read_be16(header + 2),
			.family = packet->ipv6 ? AF_INET6 : AF_INET,
		},
		.segment = {
			.seq = read_be32(header + 4),
			.ack = read_be32(header + 8),
			.len = packet->len - packet->payload,
			.flags = header[13],
		},
		.data = packet->data + packet->payload,
	};
	memcpy(tcp->ends.from.address, addresses, address_len);
	memcpy(tcp->ends.to.address, addresses + address_len, address_len);
	return true;
}
