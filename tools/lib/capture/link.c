// SPDX-License-Identifier: GPL-2.0
/*
 * The headers of wired links. A protocol counts as free of IP only if it is
 * listed here as such, so that whatever else is passed over gets told.
 */
#include <linux/if_ether.h>
#include <linux/ppp_defs.h>

#include "layers.h"

#define ETH_P_JUMBO_LLC		0x8870
#define VLAN_TAG_LEN		4
#define LLC_SAP_MASK		0xfe
#define SNAP_LEN		8
#define OUI_CISCO		0x00000c
#define MPLS_LABEL_LEN		4
#define MPLS_BOTTOM		0x01
#define MPLS_CONTROL_WORD_LEN	4
#define PPPOE_HEADER_LEN	6
#define PPP_FIRST_CONTROL	0x8000
#define PPP_BRIDGED		0x31
#define PPP_ENCRYPTED		0x53
#define HDLC_HEADER_LEN		4
#define HDLC_UNICAST		0x0f
#define HDLC_BROADCAST		0x8f

#define IS_LISTED(value, list)	is_listed(value, list, ARRAY_SIZE(list))

static const u16 ethertypes_without_ip[] = {
	ETH_P_ARP, ETH_P_RARP, ETH_P_PPP_DISC, ETH_P_PAE, ETH_P_PREAUTH, ETH_P_PAUSE, ETH_P_SLOW,
	ETH_P_1588, ETH_P_MVRP, ETH_P_LOOPBACK, ETH_P_IPX, ETH_P_ATALK, ETH_P_AARP, ETH_P_DNA_DL,
	ETH_P_DNA_RC, ETH_P_DNA_RT, ETH_P_LAT, ETH_P_AOE, ETH_P_FCOE, ETH_P_FIP, ETH_P_TDLS,
	0x0842,			/* Wake-on-LAN */
	0x2000,			/* CDP, over Cisco HDLC */
	0x8892, 0x88a4,		/* PROFINET, EtherCAT */
	0x88b8, 0x88ba,		/* IEC 61850 */
	0x88cc, 0x88d9,		/* LLDP, LLTD */
	0x887b, 0x88e1, 0x8912,	/* HomePlug */
	0x8902, 0x893a,		/* CFM, IEEE 1905 */
	0xfefe,			/* OSI, over Cisco HDLC */
};

/* Null, SNA, spanning tree, BACnet, IPX, NetBIOS, and OSI or raw IPX. */
static const u16 saps_without_ip[] = { 0x00, 0x04, 0x42, 0x82, 0xe0, 0xf0, 0xfe };

/* PAgP, PVST+, UDLD, CDP, VTP and DTP. */
static const u16 cisco_protocols[] = { 0x0104, 0x010b, 0x0111, 0x2000, 0x2003, 0x2004 };

/* Van Jacobson's, ROHC, IPHC, and whole packets: the last may be MPPE too. */
static const u16 ppp_compressions[] = {
	PPP_VJC_COMP, PPP_VJC_UNCOMP, 0x03, 0x05, 0x61, 0x63, 0x65, 0x67, 0x69, PPP_COMPFRAG,
	PPP_COMP,
};

/* The last are OSI, spanning tree and CDP. */
static const u16 ppp_protocols_without_ip[] = { PPP_AT, PPP_IPX, 0x23, 0x0201, 0x0207 };

static bool is_listed(unsigned int value, const u16 *list, size_t count)
{
	while (count--)
		if (list[count] == value)
			return true;
	return false;
}

static void settle_unknown(struct unwrapping *way, const char *type_name)
{
	way->type_name = type_name;
	settle(way, CONTENT_UNKNOWN_PROTOCOL);
}

void read_ip(struct unwrapping *way)
{
	if (!packet_parse(&way->packet, way->at, way->len, way->was_cut)) {
		settle(way, way->was_cut ? CONTENT_CUT : CONTENT_MALFORMED);
		return;
	}
	way->packet.sender = way->sender;
	settle(way, CONTENT_IP);
}

static void read_ip_version(struct unwrapping *way, unsigned int version)
{
	if (way->len && way->at[0] >> 4 != version)
		settle(way, CONTENT_MALFORMED);
	else
		read_ip(way);
}

/* Steps over a header of @len bytes that ends in an EtherType. */
static void step_to_ethertype(struct unwrapping *way, size_t len)
{
	if (step(way, len, read_by_ethertype))
		way->type = read_be16(way->at - 2);
}

void read_by_ethertype(struct unwrapping *way)
{
	switch (way->type) {
	case ETH_P_IP:
		return read_ip_version(way, 4);
	case ETH_P_IPV6:
		return read_ip_version(way, 6);
	case ETH_P_8021Q:
	case ETH_P_8021AD:
	case ETH_P_QINQ1:
	case ETH_P_QINQ2:
	case ETH_P_QINQ3:
		return step_to_ethertype(way, VLAN_TAG_LEN);
	case ETH_P_MPLS_UC:
	case ETH_P_MPLS_MC:
		way->next = read_mpls;
		return;
	case ETH_P_PPP_SES:
		way->next = read_pppoe;
		return;
	case ETH_P_TEB:
		way->next = read_ethernet;
		return;
	}
	/* A small number is the length of an 802.3 frame. */
	if (way->type <= ETH_DATA_LEN || way->type == ETH_P_JUMBO_LLC)
		way->next = read_llc;
	else if (IS_LISTED(way->type, ethertypes_without_ip))
		settle(way, CONTENT_NOT_IP);
	else
		settle_unknown(way, "EtherType");
}

void read_ethernet(struct unwrapping *way)
{
	if (!way->sender && way->len >= ETH_HLEN)
		way->sender = way->at + ETH_ALEN;
	step_to_ethertype(way, ETH_HLEN);
}

/* For where no header says what follows. */
bool looks_like_ethernet(const struct unwrapping *way)
{
	unsigned int type = way->len > ETH_HLEN ? read_be16(way->at + 2 * ETH_ALEN) : 0;

	if (type == ETH_P_IP || type == ETH_P_IPV6)
		return way->at[ETH_HLEN] >> 4 == (type == ETH_P_IP ? 4 : 6);
	return type == ETH_P_8021Q || type == ETH_P_8021AD || type == ETH_P_ARP;
}

bool is_snap(const struct unwrapping *way, size_t at)
{
	return way->len >= at + 3 && !memcmp(way->at + at, "\xaa\xaa\x03", 3);
}

void read_llc(struct unwrapping *way)
{
	const u8 *header = way->at;

	if (!has(way, 3))
		return;
	if (!is_snap(way, 0)) {
		way->type = header[0];
		if (IS_LISTED(header[0] & LLC_SAP_MASK, saps_without_ip))
			settle(way, CONTENT_NOT_IP);
		else
			settle_unknown(way, "LLC address");
		return;
	}

	step_to_ethertype(way, SNAP_LEN);
	if (!way->next)
		return;
	if ((read_be32(header + 2) & 0xffffff) == OUI_CISCO &&
	    IS_LISTED(way->type, cisco_protocols))
		settle(way, CONTENT_NOT_IP);
	else if (way->type <= ETH_DATA_LEN)
		settle_unknown(way, "SNAP protocol");
}

/* Nothing names what is under the labels: IP, or Ethernet with or without a control word. */
void read_mpls(struct unwrapping *way)
{
	struct packet packet;
	bool is_ip;

	if (!step(way, MPLS_LABEL_LEN, read_mpls) || !(way->at[-2] & MPLS_BOTTOM) || !has(way, 2))
		return;
	/* A MAC address may start like IP, but would hardly give the right length. */
	is_ip = packet_parse(&packet, way->at, way->len, way->was_cut);
	if (looks_like_ethernet(way) && !(is_ip && packet.len == way->len && !packet.incomplete))
		way->next = read_ethernet;
	else if (way->at[0] >> 4 == 4 || way->at[0] >> 4 == 6)
		way->next = read_ip;
	else if (!read_be16(way->at))
		step(way, MPLS_CONTROL_WORD_LEN, read_ethernet);
	else
		settle_unknown(way, NULL);
}

void read_pppoe(struct unwrapping *way)
{
	/* Only a session's frames have the code 0. */
	if (step(way, PPPOE_HEADER_LEN, read_ppp) && way->at[1 - PPPOE_HEADER_LEN])
		settle(way, CONTENT_NOT_IP);
}

static void read_by_ppp_protocol(struct unwrapping *way)
{
	switch (way->type) {
	case PPP_IP:
		return read_ip_version(way, 4);
	case PPP_IPV6:
		return read_ip_version(way, 6);
	case PPP_MPLS_UC:
	case PPP_MPLS_MC:
		way->next = read_mpls;
		return;
	case PPP_BRIDGED:
		step(way, 2, read_ethernet);
		return;
	case PPP_MP:
		return settle(way, CONTENT_FRAGMENT);
	case PPP_ENCRYPTED:
		return settle(way, CONTENT_ENCRYPTED);
	}
	if (IS_LISTED(way->type, ppp_compressions))
		settle(way, CONTENT_COMPRESSED);
	else if (way->type >= PPP_FIRST_CONTROL || IS_LISTED(way->type, ppp_protocols_without_ip))
		settle(way, CONTENT_NOT_IP);
	else
		settle_unknown(way, "PPP protocol");
}

/* Peers may agree to leave out the first two bytes, and a protocol's leading zero. */
void read_ppp(struct unwrapping *way)
{
	if (!has(way, 2))
		return;
	if ((way->at[0] == HDLC_UNICAST || way->at[0] == HDLC_BROADCAST) && !way->at[1]) {
		way->next = read_cisco_hdlc;
	} else if (way->at[0] == PPP_ALLSTATIONS && way->at[1] == PPP_UI) {
		step(way, 2, read_ppp);
	} else {
		bool is_short = way->at[0] & 1;

		way->type = is_short ? way->at[0] : read_be16(way->at);
		step(way, is_short ? 1 : 2, read_by_ppp_protocol);
	}
}

void read_cisco_hdlc(struct unwrapping *way)
{
	if (way->len && way->at[0] == PPP_ALLSTATIONS)
		step(way, 2, read_ppp);
	else
		step_to_ethertype(way, HDLC_HEADER_LEN);
}
