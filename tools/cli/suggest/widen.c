// SPDX-License-Identifier: GPL-2.0
/* Widens a string for as long as it stays in every payload that held it. */
#include "election.h"
#include "strmatch.h"
#include "tools/lib/memory.h"
#include "widen.h"

/* A payload, and the place in it where the string was last found. */
struct holder {
	const u8 *start, *end, *at;
};

struct widening {
	struct pattern *pattern;
	struct holder *holders;
	size_t count;
};

static const u8 *payload_start(const struct corpus *corpus, size_t packet)
{
	return corpus->bytes + corpus->pieces[packet].start + corpus->pieces[packet].payload;
}

const u8 *payload_find(const struct corpus *corpus, size_t packet, const struct pattern *pattern)
{
	return memmem(payload_start(corpus, packet), payload_len(&corpus->pieces[packet]),
		      pattern->bytes, pattern->len);
}

/* Returns the byte before or after the string at @at, or -1. */
static int neighbour(const struct holder *holder, const u8 *at, size_t len, bool leftwards)
{
	if (leftwards)
		return at > holder->start ? at[-1] : -1;
	return at + len < holder->end ? at[len] : -1;
}

/* A holder moves to another place if need be, which is as good for the narrower string. */
static bool try_byte(struct widening *widening, u8 byte, bool leftwards)
{
	struct pattern *pattern = widening->pattern, wider = { .len = pattern->len + 1 };
	struct holder *holder, *end = widening->holders + widening->count;

	memcpy(wider.bytes + leftwards, pattern->bytes, pattern->len);
	wider.bytes[leftwards ? 0 : pattern->len] = byte;
	for (holder = widening->holders; holder < end; holder++) {
		const u8 *found;

		if (neighbour(holder, holder->at, pattern->len, leftwards) == byte)
			continue;
		found = memmem(holder->start, holder->end - holder->start, wider.bytes, wider.len);
		if (!found)
			return false;
		holder->at = found + leftwards;
	}
	for (holder = widening->holders; holder < end; holder++)
		holder->at -= leftwards;
	*pattern = wider;
	return true;
}

/* A byte that all agree on stands beside one of the string's places in the first payload. */
static bool add_byte(struct widening *widening, bool leftwards)
{
	const struct pattern *pattern = widening->pattern;
	const struct holder *first = widening->holders;
	const u8 *at = first->start;
	bool tried[U8_MAX + 1] = {};

	if (pattern->len == STRMATCH_SET_MAX_PATTERN_LEN)
		return false;
	for (; (at = memmem(at, first->end - at, pattern->bytes, pattern->len)); at++) {
		int byte = neighbour(first, at, pattern->len, leftwards);

		if (byte < 0 || tried[byte])
			continue;
		tried[byte] = true;
		if (try_byte(widening, byte, leftwards))
			return true;
	}
	return false;
}

void widen(struct pattern *pattern, const struct corpus *corpus)
{
	struct widening widening = { .pattern = pattern };
	size_t capacity = 0, i;

	for (i = 0; i < corpus->count; i++) {
		const u8 *start = payload_start(corpus, i), *at = payload_find(corpus, i, pattern);

		if (!at)
			continue;
		widening.holders = make_room(widening.holders, &capacity, widening.count + 1,
					     sizeof(struct holder));
		widening.holders[widening.count++] =
			(struct holder){ start, start + payload_len(&corpus->pieces[i]), at };
	}
	/* What cannot grow to the left now will not once it is longer. */
	while (widening.count && add_byte(&widening, true))
		;
	while (widening.count && add_byte(&widening, false))
		;
	free(widening.holders);
}
