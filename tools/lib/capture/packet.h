/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PACKET_H
#define LIB_PACKET_H

/**
 * struct packet - an IP packet, as iptables sees it
 * @data: its network header
 * @len: the bytes captured from there on, without the link's padding
 * @payload: the offset of what follows its IP and transport headers, <= @len
 * @ipv6: or else IPv4
 * @incomplete: it had more bytes than were captured
 * @sender: the source address of its Ethernet frame, or NULL
 */
struct packet {
	const u8 *data;
	size_t len;
	size_t payload;
	bool ipv6;
	bool incomplete;
	const u8 *sender;
};

bool packet_parse(struct packet *packet, const u8 *data, size_t len, bool was_cut);

#endif /* LIB_PACKET_H */
