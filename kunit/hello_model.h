/* SPDX-License-Identifier: GPL-2.0 */
/* What a server makes of a connection's first bytes. It shares no code with algos/hello/. */
#ifndef _STRMATCH_HELLO_MODEL_H
#define _STRMATCH_HELLO_MODEL_H

#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/hello/hello.h"

#define STREAM_MAX	(SM_HELLO_MAX_KEPT + 4096)

enum reading { READ_MORE, READ_NOTHING, READ_NAME };

/* A TCP receiver. It keeps bytes beyond a gap, and cuts off those before its first. */
struct receiver {
	u32 first, in_order, furthest;
	bool last_copy_wins;
	enum reading reading;
	struct sm_hello_name name;
	u8 bytes[STREAM_MAX], message[STREAM_MAX + 4];
	bool have[STREAM_MAX];
};

static inline u32 number_at(const u8 *at, u32 width)
{
	u32 value = 0;

	while (width--)
		value = value * 256 + *at++;
	return value;
}

static inline bool is_host_name(const u8 *text, u32 len)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
	u32 i, start = 0;

	if (len && text[len - 1] == '.')
		len--;
	for (i = 0; i <= len; i++) {
		if (i == len || text[i] == '.') {
			if (i == start || i - start > 63)
				return false;
			start = i + 1;
		} else if (!text[i] || !strchr(allowed, text[i])) {
			return false;
		}
	}
	return len <= 253;
}

/* Moves @at over a length of @width bytes and what it counts. Returns that, or -1. */
static inline int skip_vector(const u8 *body, u32 len, u32 *at, u32 width)
{
	u32 size;

	if (*at + width > len)
		return -1;
	size = number_at(body + *at, width);
	*at += width + size;
	return *at <= len ? size : -1;
}

static inline bool model_parse(const u8 *body, u32 len, struct sm_hello_name *name)
{
	u32 at = 34, names = 0;
	int session = skip_vector(body, len, &at, 1), ciphers = skip_vector(body, len, &at, 2);
	int compressions = skip_vector(body, len, &at, 1), size;

	if (session < 0 || session > 32 || ciphers < 2 || ciphers & 1 || compressions < 1 ||
	    body[0] != 3 || at + 2 > len || number_at(body + at, 2) != len - at - 2)
		return false;
	for (at += 2; at < len;) {
		const u8 *extension = body + at;

		at += 2;
		size = skip_vector(body, len, &at, 2);
		if (size < 0)
			return false;
		if (number_at(extension, 2))
			continue;
		if (size < 5 || number_at(extension + 4, 2) != size - 2 || extension[6] ||
		    number_at(extension + 7, 2) != size - 5 ||
		    !is_host_name(extension + 9, size - 5))
			return false;
		name->len = size - 5;
		memcpy(name->text, extension + 9, name->len);
		names++;
	}
	return names == 1;
}

/* Takes whole records only, as a server does. */
static inline enum reading model_read(struct receiver *r)
{
	u32 at = 0, got = 0, len, want;

	for (; at + 5 <= r->in_order; at += 5 + len) {
		len = number_at(r->bytes + at + 3, 2);
		if (r->bytes[at] != 22 || r->bytes[at + 1] != 3 || r->bytes[at + 2] > 4 || !len ||
		    len > 16384 || at + 5 + len > SM_HELLO_MAX_KEPT)
			return READ_NOTHING;
		if (at + 5 + len > r->in_order)
			break;
		memcpy(r->message + got, r->bytes + at + 5, len);
		got += len;
		if (got < 4)
			continue;
		want = number_at(r->message + 1, 3);
		if (r->message[0] != 1 || want > SM_HELLO_MAX || got - 4 > want)
			return READ_NOTHING;
		if (got - 4 == want)
			return model_parse(r->message + 4, want, &r->name) ? READ_NAME :
									     READ_NOTHING;
	}
	return READ_MORE;
}

static inline void receiver_open(struct receiver *r, u32 first)
{
	memset(r->have, 0, r->furthest);
	r->first = first;
	r->in_order = 0;
	r->furthest = 0;
	r->reading = READ_MORE;
}

static inline void receive(struct receiver *r, u32 seq, const u8 *data, u32 len)
{
	u32 i, at;

	for (i = 0; i < len; i++) {
		at = seq + i - r->first;
		if (at >= STREAM_MAX || (r->have[at] && !r->last_copy_wins))
			continue;
		r->bytes[at] = data[i];
		r->have[at] = true;
		r->furthest = max(r->furthest, at + 1);
	}
	while (r->in_order < r->furthest && r->have[r->in_order])
		r->in_order++;
	if (r->reading == READ_MORE)
		r->reading = model_read(r);
}

static inline bool same_name(const struct sm_hello_name *a, const struct sm_hello_name *b)
{
	return a->len == b->len && !memcmp(a->text, b->text, a->len);
}

#endif /* _STRMATCH_HELLO_MODEL_H */
