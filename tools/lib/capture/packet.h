/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PACKET_H
#define LIB_PACKET_H

/**
 * struct packet - an IP packet, as iptables sees it
 * @data: its network header
 * @len: the bytes captured from there on, without the link's padding
 * @payload: the offset of what follows its IP and transport headers, <= @len
 * @ipv6: or else IPv4
 * @incomplete: its header counts more bytes than were captured
 */
struct packet {
	const u8 *data;
	size_t len;
	size_t payload;
	bool ipv6;
	bool incomplete;
};

bool link_type_is_known(int link_type);
bool packet_parse(struct packet *packet, int link_type, const u8 *frame, size_t len);

#endif /* LIB_PACKET_H */
