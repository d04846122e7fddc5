// SPDX-License-Identifier: GPL-2.0
/* The command's packet parser: whatever the frame, the packet lies within it. */
#include <assert.h>
#include <pcap/dlt.h>

#include "tools/lib/capture/packet.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void check_frame(int link_type, const u8 *frame, size_t len)
{
	struct packet packet, again;

	if (!packet_parse(&packet, link_type, frame, len))
		return;
	assert(link_type_is_known(link_type));
	assert(packet.data >= frame && packet.len <= len - (packet.data - frame));
	assert(packet.data[0] >> 4 == (packet.ipv6 ? 6 : 4));
	assert(packet.payload >= (packet.ipv6 ? 40 : 20) && packet.payload <= packet.len);

	/* Without its link layer and padding, it is the same packet. */
	assert(packet_parse(&again, DLT_RAW, packet.data, packet.len));
	assert(again.len == packet.len && again.payload == packet.payload);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const int link_types[] = {
		DLT_EN10MB, DLT_LINUX_SLL, DLT_LINUX_SLL2, DLT_RAW, DLT_IPV4, DLT_IPV6,
		DLT_NULL, DLT_LOOP, DLT_IEEE802_11,
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(link_types); i++)
		check_frame(link_types[i], data, size);
	return 0;
}
