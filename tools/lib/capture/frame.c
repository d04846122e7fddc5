// SPDX-License-Identifier: GPL-2.0
/* Finds the IP packets in a frame, starting at the header that the capturing system wrote. */
#include <linux/if_arp.h>
#include <linux/if_ether.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nfnetlink_log.h>
#include <linux/netlink.h>
#include <pcap/dlt.h>

#include "layers.h"

/* Numbers that files hold, and that libpcap has no name for or translates. */
#define LINKTYPE_RAW		101
#define LINKTYPE_OPENBSD_RAW	14
#define LINKTYPE_OLD_ETHERNET	23
#define LINKTYPE_OLD_IPV6	31
#define LINKTYPE_NETBSD_HDLC	112

#define COOKED_HEADER_LEN	16
#define COOKED2_HEADER_LEN	20
#define NFLOG_HEADER_LEN	4
#define PPI_HEADER_LEN		8

static void start(struct unwrapping *way, int link_type);

/* Linux's cooked headers give the device's hardware type and the packet's protocol. */
static void read_by_device(struct unwrapping *way, unsigned int hardware, unsigned int protocol)
{
	way->type = protocol;
	if (hardware >= ARPHRD_IEEE80211 && hardware <= ARPHRD_IEEE80211_RADIOTAP &&
	    protocol != ETH_P_IP && protocol != ETH_P_IPV6)
		start(way, hardware);
	else if (hardware == ARPHRD_NETLINK || hardware == ARPHRD_CAN)
		settle(way, CONTENT_NOT_IP);
	else if ((protocol == ETH_P_802_3 || protocol == ETH_P_ALL) && looks_like_ethernet(way))
		way->next = read_ethernet;
	else if (protocol == ETH_P_WAN_PPP || protocol == ETH_P_HDLC)
		way->next = read_ppp;
}

static void read_cooked(struct unwrapping *way)
{
	const u8 *header = way->at;

	if (step(way, COOKED_HEADER_LEN, read_by_ethertype))
		read_by_device(way, read_be16(header + 2), read_be16(header + 14));
}

static void read_cooked2(struct unwrapping *way)
{
	const u8 *header = way->at;

	if (step(way, COOKED2_HEADER_LEN, read_by_ethertype))
		read_by_device(way, read_be16(header + 8), read_be16(header));
}

/*
 * Netlink attributes, in their writer's byte order. That shows in each one's
 * type, which is a small number.
 */
static void read_nflog_attribute(struct unwrapping *way)
{
	u32 (*read16)(const u8 *at);
	size_t len, type;

	if (!way->len)
		return settle(way, CONTENT_CUT);
	if (!has(way, NLA_HDRLEN))
		return;
	read16 = read_le16(way->at + 2) & NLA_TYPE_MASK & ~U8_MAX ? read_be16 : read_le16;
	len = read16(way->at);
	type = read16(way->at + 2) & NLA_TYPE_MASK;
	if (len < NLA_HDRLEN)
		return settle(way, CONTENT_MALFORMED);

	if (type == NFULA_PAYLOAD) {
		way->was_cut = len > way->len;
		way->len = min(way->len, len);
		step(way, NLA_HDRLEN, way->type ? read_by_ethertype : read_ip);
		return;
	}
	if (type == NFULA_PACKET_HDR && !way->type && way->len >= NLA_HDRLEN + 2)
		way->type = read_be16(way->at + NLA_HDRLEN);
	step(way, min_t(size_t, NLA_ALIGN(len), way->len), read_nflog_attribute);
}

/* A bridge logs any protocol, and names it in an attribute. */
static void read_nflog(struct unwrapping *way)
{
	const u8 *family = way->at;

	if (!step(way, NFLOG_HEADER_LEN, read_nflog_attribute))
		return;
	if (*family == NFPROTO_ARP)
		settle(way, CONTENT_NOT_IP);
	else if (*family == NFPROTO_IPV4 || *family == NFPROTO_IPV6)
		way->type = *family == NFPROTO_IPV4 ? ETH_P_IP : ETH_P_IPV6;
}

static void read_ppi(struct unwrapping *way)
{
	const u8 *header = way->at;

	if (has(way, PPI_HEADER_LEN) &&
	    step(way, max_t(size_t, read_le16(header + 2), PPI_HEADER_LEN), NULL))
		start(way, read_le32(header + 4));
}

static const struct link {
	int type;
	unsigned int skipped;	/* bytes before the header that @read knows */
	layer_reader read;
} links[] = {
	{ DLT_EN10MB,			0, read_ethernet },
	{ DLT_LINUX_SLL,		0, read_cooked },
	{ DLT_LINUX_SLL2,		0, read_cooked2 },
	{ DLT_RAW,			0, read_ip },
	{ LINKTYPE_RAW,			0, read_ip },
	{ DLT_IPV4,			0, read_ip },
	{ DLT_IPV6,			0, read_ip },
	{ DLT_NULL,			4, read_ip },
	{ DLT_LOOP,			4, read_ip },
	{ DLT_NFLOG,			0, read_nflog },
	{ DLT_PPP,			0, read_ppp },
	{ DLT_PPP_SERIAL,		0, read_ppp },
	{ DLT_PPP_WITH_DIR,		1, read_ppp },
	{ DLT_PPP_PPPD,			2, read_ppp },
	{ DLT_PPP_ETHER,		0, read_pppoe },
	{ DLT_C_HDLC,			0, read_cisco_hdlc },
	{ LINKTYPE_NETBSD_HDLC,		0, read_cisco_hdlc },
	{ DLT_C_HDLC_WITH_DIR,		1, read_cisco_hdlc },
	{ DLT_MPLS,			0, read_mpls },
	{ DLT_IEEE802_11,		0, read_wifi },
	{ DLT_IEEE802_11_RADIO,		0, read_radiotap },
	{ DLT_PRISM_HEADER,		0, read_prism },
	{ DLT_IEEE802_11_RADIO_AVS,	0, read_prism },
	{ DLT_PPI,			0, read_ppi },
	{ DLT_ETHERNET_MPACKET,		8, read_ethernet },
	{ LINKTYPE_OPENBSD_RAW,		0, read_ip },
	{ LINKTYPE_OLD_IPV6,		0, read_ip },
	{ LINKTYPE_OLD_ETHERNET,	0, read_ethernet },
	/* Some writers put Linux's hardware type in the link type's place. */
	{ ARPHRD_LOOPBACK,		0, read_ethernet },
	{ ARPHRD_IEEE80211,		0, read_wifi },
	{ ARPHRD_IEEE80211_PRISM,	0, read_prism },
	{ ARPHRD_IEEE80211_RADIOTAP,	0, read_radiotap },
};

static const struct link *find_link(int type)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(links); i++)
		if (links[i].type == type)
			return &links[i];
	return NULL;
}

bool link_type_is_known(int link_type)
{
	return find_link(link_type);
}

static void start(struct unwrapping *way, int link_type)
{
	const struct link *link = find_link(link_type);

	if (link) {
		step(way, link->skipped, link->read);
	} else {
		way->type = link_type;
		settle(way, CONTENT_UNKNOWN_LINK);
	}
}

/* A loop, not recursion: a frame may be nothing but thousands of tags. */
static void follow(struct unwrapping *way)
{
	while (way->next)
		way->next(way);
}

/* Sets @way->content, and what belongs to it. */
void frame_unwrap(struct unwrapping *way, const struct frame *frame)
{
	*way = (struct unwrapping){
		.at = frame->data,
		.len = frame->len,
		.was_cut = frame->was_cut,
	};
	start(way, frame->link_type);
	follow(way);
}

/* The same for the frame's next packet, if it has one. */
bool frame_unwrap_more(struct unwrapping *way, const struct frame *frame)
{
	if (!way->rest)
		return false;
	*way = (struct unwrapping){
		.at = way->rest,
		.len = way->rest_len,
		.was_cut = frame->was_cut,
		.next = read_wifi_subframe,
	};
	follow(way);
	return true;
}
