// SPDX-License-Identifier: GPL-2.0
/* Hands out a capture's IP packets, and tells of all that it could not hand out. */
#include <pcap/pcap.h>

#include "capture.h"
#include "frame.h"
#include "pcapng.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

#define PCAP_SNAPLEN_AT	16
#define PCAP_SNAPLEN_END 20
/* The bits above tell of frame check sequences. */
#define LINK_TYPE_MASK	0xffff

static const char *const gap_causes[CONTENT_COUNT] = {
	[CONTENT_ENCRYPTED] = "encrypted",
	[CONTENT_COMPRESSED] = "compressed or encrypted by PPP",
	[CONTENT_FRAGMENT] = "fragments of Wi-Fi or multilink PPP frames",
	[CONTENT_CUT] = "not captured in full, and cut off before the end of an IP header",
	[CONTENT_MALFORMED] = "a broken IP or link header",
	[CONTENT_UNKNOWN_PROTOCOL] = "an unknown protocol that may hold IP",
	[CONTENT_UNKNOWN_LINK] = "an unknown link type",
};

struct reading {
	struct input *input;
	packet_visitor visit;
	void *arg;
	u64 offset, frames, incomplete;
	u64 counts[CONTENT_COUNT];
	char *first_protocol;
	int first_link_type;
};

/*
 * The readers want a FILE, and must see the bytes that were read ahead. libpcap
 * would cut a packet down to the snapshot length of a header that understates
 * it, so it gets a zero there, which means no limit.
 */
static ssize_t read_cookie(void *cookie, char *buffer, size_t size)
{
	struct reading *reading = cookie;
	ssize_t len = input_read(reading->input, buffer, size), i;

	if (reading->input->format->kind != FORMAT_PCAP)
		return len;
	for (i = 0; i < len && reading->offset < PCAP_SNAPLEN_END; i++)
		if (reading->offset++ >= PCAP_SNAPLEN_AT)
			buffer[i] = 0;
	return len;
}

static void report_damage(const struct reading *reading, const char *cause)
{
	const char *kind = strstr(cause, "truncated") ? "cut-off" : "unreadable";
	struct input *input = reading->input;

	if (input->failed)
		return;
	if (reading->frames)
		complain_later("%s: %s capture after packet %llu: %s", input->name, kind,
			       reading->frames, cause);
	else
		complain_later("%s: %s capture: %s", input->name, kind, cause);
	input->failed = true;
}

static const char *link_name(int type)
{
	return pcap_datalink_val_to_name(type) ?: "no name";
}

static void refuse_link_type(struct input *input, int type)
{
	input_refuse(input, "unknown link type %d (%s); known are Ethernet, Linux cooked, raw IP, loopback, NFLOG, PPP, Cisco HDLC, MPLS and Wi-Fi",
		     type, link_name(type));
}

static void report_gap(const struct reading *reading, enum content content)
{
	char *example = NULL;

	if (content == CONTENT_UNKNOWN_LINK)
		example = format_text(", such as %d (%s)", reading->first_link_type,
				      link_name(reading->first_link_type));
	else if (content == CONTENT_UNKNOWN_PROTOCOL && reading->first_protocol)
		example = format_text(", such as %s", reading->first_protocol);
	complain_later("%s: %llu of %llu packets were not searched: %s%s", reading->input->name,
		       reading->counts[content], reading->frames, gap_causes[content],
		       example ?: "");
	free(example);
}

/* These would otherwise look like a pattern that is not there. */
static void report_gaps(const struct reading *reading)
{
	struct input *input = reading->input;
	enum content content;

	if (!reading->frames)
		return;
	if (reading->counts[CONTENT_UNKNOWN_LINK] == reading->frames)
		return refuse_link_type(input, reading->first_link_type);

	if (reading->incomplete)
		complain_later("%s: %llu of %llu packets were not captured in full; their ends were not searched",
			       input->name, reading->incomplete, reading->frames);
	for (content = CONTENT_FIRST_GAP; content < CONTENT_COUNT; content++)
		if (reading->counts[content])
			report_gap(reading, content);
	if (!reading->counts[CONTENT_IP] && reading->counts[CONTENT_NOT_IP] >= reading->frames)
		complain_later("%s: no packet is IPv4 or IPv6, so none was searched", input->name);
}

static void count(struct reading *reading, const struct unwrapping *way)
{
	if (way->content == CONTENT_UNKNOWN_LINK && !reading->counts[way->content])
		reading->first_link_type = way->type;
	if (way->type_name && !reading->first_protocol)
		reading->first_protocol = format_text("%s 0x%04x", way->type_name, way->type);
	reading->counts[way->content]++;
	reading->incomplete += way->content == CONTENT_IP && way->packet.incomplete;
}

/* Returns false when the visitor has had enough. */
static bool visit_frame(struct reading *reading, const struct frame *frame)
{
	struct unwrapping way;

	reading->frames++;
	frame_unwrap(&way, frame);
	do {
		count(reading, &way);
		if (way.content == CONTENT_IP &&
		    !reading->visit(&way.packet, reading->frames, reading->arg))
			return false;
	} while (frame_unwrap_more(&way, frame));
	return true;
}

static void read_pcap_frames(struct reading *reading, pcap_t *pcap)
{
	struct frame frame = { .link_type = pcap_datalink(pcap) & LINK_TYPE_MASK };
	struct pcap_pkthdr *header;
	int result;

	if (!link_type_is_known(frame.link_type))
		return refuse_link_type(reading->input, frame.link_type);
	while ((result = pcap_next_ex(pcap, &header, &frame.data)) == 1) {
		frame.len = header->caplen;
		frame.was_cut = header->caplen < header->len;
		if (!visit_frame(reading, &frame))
			break;
	}
	report_gaps(reading);
	if (result == PCAP_ERROR)
		report_damage(reading, pcap_geterr(pcap));
}

/* Both of these close @file. */
static void read_pcap(struct reading *reading, FILE *file)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_fopen_offline(file, error);

	if (pcap) {
		read_pcap_frames(reading, pcap);
		pcap_close(pcap);
	} else {
		report_damage(reading, error);
		fclose(file);
	}
}

static void read_pcapng(struct reading *reading, FILE *file)
{
	struct pcapng reader = { .file = file };
	struct frame frame;

	while (pcapng_next(&reader, &frame))
		if (!visit_frame(reading, &frame))
			break;
	report_gaps(reading);
	if (reader.error)
		report_damage(reading, reader.error);
	pcapng_release(&reader);
	fclose(file);
}

/* As capture_read(), and adds the frames that hold no IP, such as ARP, to @not_ip. */
bool capture_read_counting(struct input *input, packet_visitor visit, void *arg, u64 *not_ip)
{
	struct reading reading = { .input = input, .visit = visit, .arg = arg };
	FILE *file;

	if (!input_is_capture(input)) {
		if (!input->failed)
			input_refuse(input, "not a pcap or pcapng capture");
		return false;
	}

	file = must(fopencookie(&reading, "r", (cookie_io_functions_t){ .read = read_cookie }));
	if (input->format->kind == FORMAT_PCAP)
		read_pcap(&reading, file);
	else
		read_pcapng(&reading, file);
	free(reading.first_protocol);
	*not_ip += reading.counts[CONTENT_NOT_IP];
	input->refused |= input->failed && !reading.counts[CONTENT_IP];
	return !input->failed;
}

/* Returns false, and leaves a message, unless the capture was sound. */
bool capture_read(struct input *input, packet_visitor visit, void *arg)
{
	u64 not_ip = 0;

	return capture_read_counting(input, visit, arg, &not_ip);
}
