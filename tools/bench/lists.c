// SPDX-License-Identifier: GPL-2.0
/* Generated lists of patterns, and traffic that matches them. */
#include <err.h>
#include <search.h>

#include "bench.h"
#include "names.h"
#include "tools/lib/memory.h"
#include "traffic.h"

/* Repeats are left out, since they would make a long list cheaper than it looks. */
static struct spans distinct(void (*next)(u64 *seed, char name[NAME_SIZE]), unsigned int count)
{
	struct spans list = {};
	u64 seed = NAME_SEED;
	char name[NAME_SIZE];

	if (!hcreate(2 * (size_t)count))
		err(2, "cannot generate %u patterns", count);
	while (list.count < count) {
		ENTRY entry = { .key = name };

		next(&seed, name);
		if (hsearch(entry, FIND))
			continue;
		spans_add(&list, name, strlen(name));
		entry.key = (char *)list.items[list.count - 1].bytes;
		must(hsearch(entry, ENTER));
	}
	hdestroy();
	return list;
}

/* Host names, as in a list of advertising servers.  A shorter list is the start of a longer one. */
struct spans make_names(unsigned int count)
{
	return distinct(next_host, count);
}

struct spans make_short_names(unsigned int count)
{
	return distinct(next_domain, count);
}

struct spans make_words(unsigned int count)
{
	return distinct(next_word, count);
}

/* At most @most of @packets, each with a pattern written over a random place behind its headers. */
struct spans flood_of(struct spans packets, struct spans patterns, unsigned int most)
{
	struct spans clean = sample(packets, most), flood = {};
	u64 seed = TRAFFIC_SEED;
	unsigned int i;

	for (i = 0; i < clean.count; i++) {
		struct span pattern = patterns.items[random_below(&seed, patterns.count)];
		struct span packet = clean.items[i];
		unsigned int headers = min(packet.len, TRAFFIC_HEADERS);
		unsigned int len = max(packet.len, headers + pattern.len);
		unsigned int at = headers + random_below(&seed, len - headers - pattern.len + 1);
		u8 *bytes = memcpy(allocate(len, 1), packet.bytes, packet.len);

		memcpy(bytes + at, pattern.bytes, pattern.len);
		spans_add(&flood, bytes, len);
		free(bytes);
	}
	spans_free(&clean);
	return flood;
}
