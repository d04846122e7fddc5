// SPDX-License-Identifier: GPL-2.0
/* Reads pcap and pcapng through libpcap. */
#include <pcap/pcap.h>

#include "capture.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

struct tally {
	u64 frames, packets, incomplete;
};

/* libpcap wants a FILE, and must see the bytes that were read ahead. */
static ssize_t read_cookie(void *input, char *buffer, size_t size)
{
	return input_read(input, buffer, size);
}

static void report_damage(struct input *input, const char *cause, u64 frames)
{
	const char *kind = strstr(cause, "truncated") ? "cut-off" : "unreadable";

	if (input->failed)
		return;
	if (frames)
		complain_later("%s: %s capture after packet %llu: %s", input->name, kind,
			       frames, cause);
	else
		complain_later("%s: %s capture: %s", input->name, kind, cause);
	input->failed = true;
}

static void report_link_type(struct input *input, int type)
{
	complain_later("%s: unknown link type %d (%s); known are Ethernet, Linux cooked, raw IP and loopback",
		       input->name, type, pcap_datalink_val_to_name(type) ?: "no name");
	input->failed = true;
}

/* These would otherwise look like a pattern that is not there. */
static void report_gaps(const struct input *input, const struct tally *tally)
{
	if (tally->incomplete)
		complain_later("%s: %llu of %llu packets were not captured in full; their ends were not searched",
			       input->name, tally->incomplete, tally->frames);
	if (tally->frames && !tally->packets)
		complain_later("%s: no packet is IPv4 or IPv6, so none was searched",
			       input->name);
}

static void read_packets(struct input *input, pcap_t *pcap, packet_visitor visit, void *arg)
{
	struct pcap_pkthdr *header;
	struct tally tally = {};
	const u8 *frame;
	int result;

	while ((result = pcap_next_ex(pcap, &header, &frame)) == 1) {
		struct packet packet;

		tally.frames++;
		if (!packet_parse(&packet, pcap_datalink(pcap), frame, header->caplen))
			continue;
		tally.packets++;
		tally.incomplete += packet.incomplete;
		if (!visit(&packet, tally.frames, arg))
			break;
	}
	report_gaps(input, &tally);
	if (result == PCAP_ERROR)
		report_damage(input, pcap_geterr(pcap), tally.frames);
}

/* Returns false, and leaves a message, unless the capture was sound. */
bool capture_read(struct input *input, packet_visitor visit, void *arg)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap;
	FILE *file;

	if (input->failed)
		return false;
	if (!input_is_capture(input)) {
		if (!input->failed)
			complain_later("%s: not a pcap or pcapng capture", input->name);
		return false;
	}

	file = must(fopencookie(input, "r", (cookie_io_functions_t){ .read = read_cookie }));
	pcap = pcap_fopen_offline(file, error);
	if (!pcap) {
		fclose(file);
		report_damage(input, error, 0);
		return false;
	}
	if (link_type_is_known(pcap_datalink(pcap)))
		read_packets(input, pcap, visit, arg);
	else
		report_link_type(input, pcap_datalink(pcap));
	pcap_close(pcap);
	return !input->failed;
}
