// SPDX-License-Identifier: GPL-2.0
/* IEEE 802.11 frames, and the radio's headers before them. */
#include <linux/if_ether.h>

#include "layers.h"

/* The frame control field, and the header that it starts. */
#define WIFI_VERSION		0x0003
#define WIFI_TYPE		0x000c
#define WIFI_TYPE_DATA		0x0008
#define WIFI_NO_DATA		0x0040
#define WIFI_QOS		0x0080
#define WIFI_FOUR_ADDRESSES	0x0300
#define WIFI_PROTECTED		0x4000
#define WIFI_HT_CONTROL		0x8000
#define WIFI_HEADER_LEN		24
#define WIFI_SEQUENCE_AT	22
#define WIFI_FRAGMENT_NUMBER	0x0f
#define QOS_LEN			2
#define QOS_AGGREGATE		0x80
#define HT_CONTROL_LEN		4
#define MESH_HEADER_LEN		6
#define MESH_ADDRESSES_MAX	2

#define RADIOTAP_HEADER_LEN	8
#define RADIOTAP_TIMER		BIT(0)
#define RADIOTAP_FLAGS		BIT(1)
#define RADIOTAP_MORE		BIT(31)
#define RADIOTAP_TIMER_LEN	8
#define RADIOTAP_FLAG_PADDED	0x20

#define PRISM_HEADER_LEN	144
#define AVS_MAGIC		0x8021100	/* and a digit for the version */

/* A mesh's header is known by the SNAP header after it; its first byte counts addresses. */
static void read_body(struct unwrapping *way)
{
	size_t mesh_len;

	if (!has(way, 1))
		return;
	mesh_len = MESH_HEADER_LEN + way->at[0] * ETH_ALEN;
	if (way->at[0] <= MESH_ADDRESSES_MAX && is_snap(way, mesh_len))
		step(way, mesh_len, read_llc);
	else if (way->len < 3 || is_snap(way, 0))
		way->next = read_llc;
	else
		settle(way, CONTENT_UNKNOWN_PROTOCOL);
}

/* An aggregate (A-MSDU) is a row of 802.3 frames, each padded to four bytes. */
void read_wifi_subframe(struct unwrapping *way)
{
	size_t len, padded;

	if (!step(way, ETH_HLEN, read_body))
		return;
	len = read_be16(way->at - 2);
	padded = ALIGN(ETH_HLEN + len, 4) - ETH_HLEN;
	/* Less than a header after it is the checksum, unless the capture ends there. */
	if (way->len >= padded + ETH_HLEN || (way->was_cut && way->len >= padded)) {
		way->rest = way->at + padded;
		way->rest_len = way->len - padded;
	}
	if (len <= way->len) {
		way->len = len;
		way->was_cut = false;
	}
}

void read_wifi(struct unwrapping *way)
{
	size_t len = WIFI_HEADER_LEN;
	bool is_aggregate = false;
	unsigned int control;

	if (!has(way, 2))
		return;
	control = read_le16(way->at);
	if (control & WIFI_VERSION)
		return settle(way, CONTENT_MALFORMED);
	if ((control & WIFI_TYPE) != WIFI_TYPE_DATA || control & WIFI_NO_DATA)
		return settle(way, CONTENT_NOT_IP);
	if (control & WIFI_PROTECTED)
		return settle(way, CONTENT_ENCRYPTED);

	if ((control & WIFI_FOUR_ADDRESSES) == WIFI_FOUR_ADDRESSES)
		len += ETH_ALEN;
	if (!has(way, len + QOS_LEN))
		return;
	if (way->at[WIFI_SEQUENCE_AT] & WIFI_FRAGMENT_NUMBER)
		return settle(way, CONTENT_FRAGMENT);
	if (control & WIFI_QOS) {
		is_aggregate = way->at[len] & QOS_AGGREGATE;
		len += QOS_LEN + (control & WIFI_HT_CONTROL ? HT_CONTROL_LEN : 0);
	}
	/* Some drivers pad the header where no radiotap flag can say so. */
	if (way->is_padded ? !is_snap(way, len) : !is_aggregate && is_snap(way, ALIGN(len, 4)))
		len = ALIGN(len, 4);
	step(way, len, is_aggregate ? read_wifi_subframe : read_body);
}

/* The flags follow the bitmaps of present fields, and an aligned timer. */
static u8 radiotap_flags(const u8 *header, size_t len)
{
	u32 present = read_le32(header + 4);
	size_t at = RADIOTAP_HEADER_LEN;

	while (at <= len && read_le32(header + at - 4) & RADIOTAP_MORE)
		at += 4;
	if (present & RADIOTAP_TIMER)
		at = ALIGN(at, RADIOTAP_TIMER_LEN) + RADIOTAP_TIMER_LEN;
	return present & RADIOTAP_FLAGS && at < len ? header[at] : 0;
}

void read_radiotap(struct unwrapping *way)
{
	const u8 *header = way->at;
	size_t len;

	if (!has(way, RADIOTAP_HEADER_LEN))
		return;
	len = read_le16(header + 2);
	if (len < RADIOTAP_HEADER_LEN)
		settle(way, CONTENT_MALFORMED);
	else if (step(way, len, read_wifi))
		way->is_padded = radiotap_flags(header, len) & RADIOTAP_FLAG_PADDED;
}

/* Captures that claim Prism's header often have that of AVS. */
void read_prism(struct unwrapping *way)
{
	if (has(way, 8))
		step(way, read_be32(way->at) >> 4 == AVS_MAGIC ? read_be32(way->at + 4) :
		     PRISM_HEADER_LEN, read_wifi);
}
