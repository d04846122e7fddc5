// SPDX-License-Identifier: GPL-2.0
/* Finds the end of an IP packet, and its payload. */
#include <netinet/in.h>

#include "bytes.h"
#include "packet.h"

#define IPV4_HEADER_LEN		20
#define IPV4_FRAGMENT_OFFSET	0x1fff
#define IPV6_HEADER_LEN		40
#define IPV6_FRAGMENT_OFFSET	0xfff8
#define IPV6_EXTENSION_UNIT	8
#define TCP_HEADER_LEN		20
#define UDP_HEADER_LEN		8	/* ICMP's is as long */
#define SCTP_HEADER_LEN		12

static void trim(struct packet *packet, size_t stated_len)
{
	packet->incomplete = stated_len > packet->len;
	if (!packet->incomplete)
		packet->len = stated_len;
}

/* Returns where the payload starts, which may be past the packet's end. */
static size_t skip_transport(const struct packet *packet, size_t at, u8 protocol)
{
	size_t len;

	switch (protocol) {
	case IPPROTO_TCP:
		len = at + TCP_HEADER_LEN <= packet->len ? (packet->data[at + 12] >> 4) * 4 : 0;
		return at + (len > TCP_HEADER_LEN ? len : TCP_HEADER_LEN);
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
	case IPPROTO_ICMP:
	case IPPROTO_ICMPV6:
		return at + UDP_HEADER_LEN;
	case IPPROTO_SCTP:
		return at + SCTP_HEADER_LEN;
	default:
		return at;
	}
}

static bool parse_ipv4(struct packet *packet)
{
	const u8 *header = packet->data;
	size_t header_len = (header[0] & 0xf) * 4, total_len;

	if (header_len < IPV4_HEADER_LEN || packet->len < header_len)
		return false;
	/* Segmentation offload leaves the length at 0. */
	total_len = read_be16(header + 2);
	if (total_len && total_len < header_len)
		return false;
	if (total_len)
		trim(packet, total_len);

	if (read_be16(header + 6) & IPV4_FRAGMENT_OFFSET)
		packet->payload = header_len;
	else
		packet->payload = skip_transport(packet, header_len, header[9]);
	return true;
}

static bool is_ipv6_extension(u8 protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
	       protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_DSTOPTS ||
	       protocol == IPPROTO_AH;
}

static size_t find_ipv6_payload(const struct packet *packet)
{
	u8 protocol = packet->data[6];
	size_t at = IPV6_HEADER_LEN;

	while (is_ipv6_extension(protocol)) {
		const u8 *header;

		if (at + IPV6_EXTENSION_UNIT > packet->len)
			return packet->len;
		header = packet->data + at;
		at += IPV6_EXTENSION_UNIT;
		if (protocol == IPPROTO_AH)
			at += header[1] * 4;
		else if (protocol != IPPROTO_FRAGMENT)
			at += header[1] * IPV6_EXTENSION_UNIT;
		else if (read_be16(header + 2) & IPV6_FRAGMENT_OFFSET)
			return at;
		protocol = header[0];
	}
	return skip_transport(packet, at, protocol);
}

static bool parse_ipv6(struct packet *packet)
{
	const u8 *header = packet->data;
	size_t payload_len;

	if (packet->len < IPV6_HEADER_LEN)
		return false;
	/* Jumbograms and segmentation offload leave the length at 0. */
	payload_len = read_be16(header + 4);
	if (payload_len || header[6] == IPPROTO_NONE)
		trim(packet, IPV6_HEADER_LEN + payload_len);
	packet->ipv6 = true;
	packet->payload = find_ipv6_payload(packet);
	return true;
}

/*
 * @len bytes of the packet and of what trails it were captured, and @was_cut
 * tells that there were more. Returns false unless its IP header is whole and sound.
 */
bool packet_parse(struct packet *packet, const u8 *data, size_t len, bool was_cut)
{
	unsigned int version = len ? data[0] >> 4 : 0;

	/* This stands where the header has no length. */
	*packet = (struct packet){ .data = data, .len = len, .incomplete = was_cut };
	if (!(version == 4 && parse_ipv4(packet)) && !(version == 6 && parse_ipv6(packet)))
		return false;
	if (packet->payload > packet->len)
		packet->payload = packet->len;
	return true;
}
