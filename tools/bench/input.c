// SPDX-License-Identifier: GPL-2.0
/* Lists of packets and patterns: generated, read from the user's files, or cut from one another. */
#include <err.h>

#include "bench.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/list/pattern_list.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "traffic.h"

/* Too many for a CPU to learn their branches, few enough to stay in its last-level cache. */
#define GENERATED_PACKETS	4000
#define QUICK_PACKETS		200

/* Of a larger capture only the start is used, so that a run takes minutes. */
#define CAPTURE_MAX_PACKETS	20000
#define CAPTURE_MAX_BYTES	(8 * SZ_1M)

/* Each copy has an allocation of its own, as packets do. */
void spans_add(struct spans *list, const u8 *bytes, unsigned int len)
{
	list->items = make_room(list->items, &list->capacity, list->count + 1, sizeof(struct span));
	list->items[list->count++] = (struct span){ memcpy(allocate(len, 1), bytes, len), len };
	list->bytes += len;
}

void spans_free(struct spans *list)
{
	while (list->count)
		free((void *)list->items[--list->count].bytes);
	free(list->items);
	*list = (struct spans){};
}

/* A copy of at most @most items, evenly spread. */
struct spans sample(struct spans all, unsigned int most)
{
	unsigned int count = min(most, all.count), i;
	struct spans some = {};

	for (i = 0; i < count; i++) {
		struct span item = all.items[(u64)i * all.count / count];

		spans_add(&some, item.bytes, item.len);
	}
	return some;
}

/* Joins all items, and cuts them into at most @most pieces of @len bytes; too few go round again. */
struct spans recut(struct spans all, unsigned int len, unsigned int most)
{
	size_t count = clamp(all.bytes / len, 1, most);
	unsigned int item = 0, pos = 0, i;
	u8 *piece = allocate(len, 1);
	struct spans pieces = {};

	while (pieces.count < count) {
		for (i = 0; i < len; i++) {
			piece[i] = all.items[item].bytes[pos++];
			if (pos == all.items[item].len) {
				item = (item + 1) % all.count;
				pos = 0;
			}
		}
		spans_add(&pieces, piece, len);
	}
	free(piece);
	return pieces;
}

static struct spans generate_packets(void)
{
	struct spans packets = {};
	u64 seed = TRAFFIC_SEED;
	u8 packet[TRAFFIC_MTU];

	while (packets.count < (quick ? QUICK_PACKETS : GENERATED_PACKETS))
		spans_add(&packets, packet, traffic_packet(&seed, packet));
	return packets;
}

static bool keep_packet(const struct packet *packet, u64 number, void *list)
{
	struct spans *packets = list;

	if (packets->count == (quick ? QUICK_PACKETS : CAPTURE_MAX_PACKETS) ||
	    packets->bytes >= CAPTURE_MAX_BYTES) {
		warnx("using only the first %u IP packets of the capture", packets->count);
		return false;
	}
	if (packet->len)
		spans_add(packets, packet->data, packet->len);
	return true;
}

/* The IP packets of a capture, or generated ones if @path is NULL. */
struct spans load_packets(const char *path)
{
	struct spans packets = {};
	struct input input;
	bool sound;

	if (!path)
		return generate_packets();

	sound = input_open(&input, path, INPUT_UNLIMITED) &&
		capture_read(&input, keep_packet, &packets);
	input_close(&input);
	flush_complaints();
	if (!sound)
		exit(2);
	if (!packets.count)
		errx(2, "%s: no IP packets", path);
	return packets;
}

struct spans load_patterns(const char *path)
{
	char *text = read_text_file(path);
	struct pattern_list list = { .at = text, .line = 1 };
	struct listed_pattern entry;
	struct spans patterns = {};

	flush_complaints();
	if (!text)
		exit(2);
	while (pattern_list_next(&list, &entry)) {
		if (entry.error)
			errx(2, "%s:%u: %s", path, entry.line, entry.error);
		if (entry.warning)
			warnx("%s:%u: %s", path, entry.line, entry.warning);
		spans_add(&patterns, entry.pattern.bytes, entry.pattern.len);
	}
	free(text);
	if (!patterns.count)
		errx(2, "%s: no patterns", path);
	return patterns;
}
