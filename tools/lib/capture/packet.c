// SPDX-License-Identifier: GPL-2.0
/* Finds the IP packet in a captured frame, and the payload in the packet. */
#include <net/ethernet.h>
#include <netinet/in.h>
#include <pcap/dlt.h>

#include "packet.h"

#define ETHERTYPE_QINQ		0x88a8
#define ETHERTYPE_OLD_QINQ	0x9100
#define VLAN_TAG_LEN		4
#define IPV4_HEADER_LEN		20
#define IPV4_FRAGMENT_OFFSET	0x1fff
#define IPV6_HEADER_LEN		40
#define IPV6_FRAGMENT_OFFSET	0xfff8
#define IPV6_EXTENSION_UNIT	8
#define TCP_HEADER_LEN		20
#define UDP_HEADER_LEN		8	/* ICMP's is as long */
#define SCTP_HEADER_LEN		12
#define NO_ETHERTYPE		(-1)

static const struct link_layer {
	int type;
	unsigned int header_len;
	int ethertype_at;
} link_layers[] = {
	{ DLT_EN10MB,		14, 12 },
	{ DLT_LINUX_SLL,	16, 14 },
	{ DLT_LINUX_SLL2,	20, 0 },
	{ DLT_RAW,		0, NO_ETHERTYPE },
	{ DLT_IPV4,		0, NO_ETHERTYPE },
	{ DLT_IPV6,		0, NO_ETHERTYPE },
	{ DLT_NULL,		4, NO_ETHERTYPE },
	{ DLT_LOOP,		4, NO_ETHERTYPE },
};

static const struct link_layer *find_link_layer(int type)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(link_layers); i++)
		if (link_layers[i].type == type)
			return &link_layers[i];
	return NULL;
}

bool link_type_is_known(int link_type)
{
	return find_link_layer(link_type);
}

static unsigned int read_be16(const u8 *at)
{
	return at[0] << 8 | at[1];
}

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
	total_len = read_be16(header + 2) ?: packet->len;
	if (total_len < header_len)
		return false;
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
	/* Jumbograms and offloaded TCP leave the length at 0. */
	payload_len = read_be16(header + 4);
	if (payload_len || (header[6] != IPPROTO_HOPOPTS && header[6] != IPPROTO_TCP))
		trim(packet, IPV6_HEADER_LEN + payload_len);
	packet->ipv6 = true;
	packet->payload = find_ipv6_payload(packet);
	return true;
}

/* Moves @at past any VLAN tags, and returns the IP version announced, or 0. */
static unsigned int skip_vlans(unsigned int type, const u8 *frame, size_t len,
			       size_t *at)
{
	while ((type == ETHERTYPE_VLAN || type == ETHERTYPE_QINQ ||
		type == ETHERTYPE_OLD_QINQ) && *at + VLAN_TAG_LEN < len) {
		type = read_be16(frame + *at + 2);
		*at += VLAN_TAG_LEN;
	}
	if (type == ETHERTYPE_IP)
		return 4;
	return type == ETHERTYPE_IPV6 ? 6 : 0;
}

/* Returns false for a frame that iptables would never see, such as ARP. */
bool packet_parse(struct packet *packet, int link_type, const u8 *frame, size_t len)
{
	const struct link_layer *link = find_link_layer(link_type);
	unsigned int version;
	size_t at;

	if (!link || len <= link->header_len)
		return false;
	at = link->header_len;
	if (link->ethertype_at == NO_ETHERTYPE)
		version = frame[at] >> 4;
	else
		version = skip_vlans(read_be16(frame + link->ethertype_at), frame, len, &at);
	if (version != frame[at] >> 4)
		return false;

	*packet = (struct packet){ .data = frame + at, .len = len - at };
	if (!(version == 4 && parse_ipv4(packet)) && !(version == 6 && parse_ipv6(packet)))
		return false;
	if (packet->payload > packet->len)
		packet->payload = packet->len;
	return true;
}
