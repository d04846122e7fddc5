// SPDX-License-Identifier: GPL-2.0
/* Lists of packets or patterns, and ways to cut one from another. */
#include "bench.h"
#include "tools/lib/memory.h"
#include "traffic.h"

#define SMALL_PACKET	128

/* Each copy has an allocation of its own, as packets do, and a NUL behind it. */
void spans_add(struct spans *list, const u8 *bytes, unsigned int len)
{
	u8 *copy = memcpy(allocate(len + 1, 1), bytes, len);

	list->items = make_room(list->items, &list->capacity, list->count + 1, sizeof(struct span));
	list->items[list->count++] = (struct span){ copy, len };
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

struct spans small_packets(struct spans packets)
{
	struct spans small = {};
	unsigned int i;

	for (i = 0; i < packets.count; i++)
		if (packets.items[i].len <= SMALL_PACKET)
			spans_add(&small, packets.items[i].bytes, packets.items[i].len);
	return small;
}

/* @count random strings of @len bytes over the letters a and b. */
struct spans coin_tosses(u64 *seed, unsigned int count, unsigned int len)
{
	u8 *bytes = allocate(len, 1);
	struct spans list = {};
	unsigned int i;

	while (list.count < count) {
		for (i = 0; i < len; i++)
			bytes[i] = 'a' + random_below(seed, 2);
		spans_add(&list, bytes, len);
	}
	free(bytes);
	return list;
}

/* An array to free(), whose bytes stay those of @list. */
struct strmatch_pattern *as_patterns(struct spans list)
{
	struct strmatch_pattern *patterns = allocate(list.count, sizeof(*patterns));
	unsigned int i;

	for (i = 0; i < list.count; i++)
		patterns[i] = (struct strmatch_pattern){ list.items[i].bytes, list.items[i].len };
	return patterns;
}
