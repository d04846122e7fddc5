// SPDX-License-Identifier: GPL-2.0
/*
 * The readers of captures. Whatever the frame, its packets lie within it;
 * whatever the file, reading it ends, and a failure leaves a message.
 */
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tools/lib/capture/capture.h"
#include "tools/lib/capture/frame.h"
#include "tools/lib/memory.h"

#define LINK_TYPE_END 1024

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static bool check_packet(const struct packet *packet, u64 number, void *arg)
{
	struct packet again;

	assert(packet->data[0] >> 4 == (packet->ipv6 ? 6 : 4));
	assert(packet->payload >= (packet->ipv6 ? 40 : 20) && packet->payload <= packet->len);
	/* Without its link layer and padding, it is the same packet. */
	assert(packet_parse(&again, packet->data, packet->len, false));
	assert(again.len == packet->len && again.payload == packet->payload);
	return true;
}

static void check_frame(const struct frame *frame)
{
	const u8 *unused = frame->data, *end = frame->data + frame->len;
	struct unwrapping way;

	frame_unwrap(&way, frame);
	do {
		if (way.content != CONTENT_IP)
			continue;
		assert(way.packet.data >= unused && way.packet.len <= end - way.packet.data);
		unused = way.packet.data + way.packet.len;
		check_packet(&way.packet, 0, NULL);
	} while (frame_unwrap_more(&way, frame));
}

/* Returns how many bytes of messages were waiting. */
static size_t drop_messages(void)
{
	FILE *real = stderr;
	size_t len;
	char *text;

	stderr = must(open_memstream(&text, &len));
	flush_complaints();
	fclose(stderr);
	stderr = real;
	free(text);
	return len;
}

static void check_file(const u8 *data, size_t size)
{
	int fd = memfd_create("capture", 0);
	char *path = format_text("/proc/self/fd/%d", fd);
	struct input input;
	bool sound;

	assert(write(fd, data, size) == size && input_open(&input, path, MIB));
	sound = capture_read(&input, check_packet, NULL);
	assert(drop_messages() || sound);
	input_close(&input);
	free(path);
	close(fd);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static int link_types[LINK_TYPE_END], count;
	int i;

	if (!count)
		for (i = 0; i < LINK_TYPE_END; i++)
			if (link_type_is_known(i))
				link_types[count++] = i;
	for (i = 0; i < count; i++)
		check_frame(&(struct frame){ link_types[i], data, size, .was_cut = size % 2 });
	check_file(data, size);
	return 0;
}
