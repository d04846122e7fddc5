// SPDX-License-Identifier: GPL-2.0
/* The benchmark's input: generated packets, and the user's files through the library's readers. */
#include <err.h>

#include "bench.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/list/pattern_list.h"
#include "tools/lib/message.h"
#include "traffic.h"

/* Too many for a CPU to learn their branches, few enough to stay in its last-level cache. */
#define GENERATED_PACKETS	4000
#define QUICK_PACKETS		200

/* Of a larger capture only the start is used, so that a run takes minutes. */
#define CAPTURE_MAX_PACKETS	20000
#define CAPTURE_MAX_BYTES	(8 * SZ_1M)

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
		if (entry.pattern.len > PATTERN_MAX)
			errx(2, "%s:%u: a rule's pattern has at most %u bytes", path, entry.line,
			     PATTERN_MAX);
		if (entry.warning)
			warnx("%s:%u: %s", path, entry.line, entry.warning);
		spans_add(&patterns, entry.pattern.bytes, entry.pattern.len);
	}
	free(text);
	if (!patterns.count)
		errx(2, "%s: no patterns", path);
	return patterns;
}

/* Gives @in the entries that "strmatch set load" would make of a file. */
void load_list(struct inputs *in, const char *path, const struct list_options *reading)
{
	struct list list = {};
	bool sound = list_load(&list, &path, 1, reading);
	size_t i;

	flush_complaints();
	if (!sound)
		exit(2);
	in->kind = reading->kind;
	for (i = 0; i < list.count; i++) {
		struct spans *entries = entry_is_exception(&list, i) ? &in->exceptions : &in->list;

		if (entry_name(&list, i))
			spans_add(entries, entry_text(&list, i), strlen(entry_text(&list, i)));
		else
			spans_add(entries, entry_pattern(&list, i).bytes, entry_pattern(&list, i).len);
	}
	list_release(&list);
	if (!in->list.count)
		errx(2, "%s: no %s", path, in->kind == KIND_PATTERN ? "patterns" : "names");
}

/* The first @len bytes of a file, to free(). */
u8 *load_text(const char *path, size_t len)
{
	u8 *text = allocate(len, 1);
	struct input input;
	size_t filled = 0;
	ssize_t got = input_open(&input, path, INPUT_UNLIMITED);

	while (got > 0 && filled < len) {
		got = input_read(&input, text + filled, len - filled);
		filled += max(got, 0);
	}
	input_close(&input);
	flush_complaints();
	if (filled < len)
		errx(2, "%s: need %zu bytes of text", path, len);
	return text;
}
