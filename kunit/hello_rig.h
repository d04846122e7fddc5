/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites for the ClientHello share: hellos to order, and a path to send them on. */
#ifndef _STRMATCH_HELLO_RIG_H
#define _STRMATCH_HELLO_RIG_H

#include "hello_path.h"
#include "index_rig.h"

#define HOST		"Www.example-1.org"
#define ONE_RECORD	16384

/* Where the parts of a body begin. */
#define AT_SESSION	34
#define AT_CIPHERS	(AT_SESSION + 1 + 32)
#define AT_COMPRESSIONS	(AT_CIPHERS + 2 + 4)
#define AT_EXTENSIONS	(AT_COMPRESSIONS + 2)

struct rig {
	struct route path;
	struct rnd_state random;
	u8 message[STREAM_MAX], stream[STREAM_MAX];
	u8 *body;
	u32 body_len, len;
};

static inline u32 below(struct rig *rig, u32 limit)
{
	return prandom_u32_state(&rig->random) % limit;
}

static inline u8 *put_number(u8 *at, u32 value, u32 width)
{
	while (width--)
		*at++ = value >> 8 * width;
	return at;
}

/* A body with no extensions yet. Its first cipher is GREASE. */
static inline void begin_hello(struct rig *rig)
{
	memset(rig->body, 3, AT_CIPHERS);
	rig->body[AT_SESSION] = 32;
	memcpy(rig->body + AT_CIPHERS, "\0\4\x0a\x0a\x13\1\1\0\0\0", 10);
	rig->body_len = AT_EXTENSIONS + 2;
}

/* Returns its data, which is zeros. */
static inline u8 *add_extension(struct rig *rig, u32 type, u32 len)
{
	u8 *data = put_number(put_number(rig->body + rig->body_len, type, 2), len, 2);

	rig->body_len += 4 + len;
	put_number(rig->body + AT_EXTENSIONS, rig->body_len - AT_EXTENSIONS - 2, 2);
	return memset(data, 0, len);
}

static inline void add_name(struct rig *rig, const void *name, u32 len)
{
	u8 *data = put_number(add_extension(rig, 0, len + 5), len + 3, 2);

	memcpy(put_number(data, len, 3), name, len);
}

/* Makes the stream, of records that carry up to @size bytes. */
static inline void put_in_records(struct rig *rig, u32 size)
{
	u32 at, len, total = 4 + rig->body_len;
	u8 *end = rig->stream;

	put_number(rig->message, 1 << 24 | rig->body_len, 4);
	for (at = 0; at < total; at += len) {
		len = min(size, total - at);
		end = put_number(put_number(end, 0x160301, 3), len, 2);
		memcpy(end, rig->message + at, len);
		end += len;
	}
	rig->len = end - rig->stream;
}

/* HOST is its last bytes. Before it are GREASE, and an ECH extension that holds a decoy. */
static inline void make_hello(struct rig *rig, u32 body_len, u32 record_size)
{
	static const char decoy[] = "\0\0\0\x0a\0\x08\0\0\5decoy";

	begin_hello(rig);
	add_extension(rig, 0x0a0a, 0);
	memcpy(add_extension(rig, 0xfe0d, body_len - rig->body_len - 4 - 9 - strlen(HOST)), decoy,
	       sizeof(decoy));
	add_name(rig, HOST, strlen(HOST));
	put_in_records(rig, record_size);
}

static inline bool is_host(const struct sm_hello_name *name)
{
	return name->len == strlen(HOST) && !memcmp(name->text, HOST, name->len);
}

/* Sends the stream on a new connection, and returns the first result that is news. */
static inline enum sm_hello_result send_in_steps(struct rig *rig, u32 step)
{
	enum sm_hello_result result = SM_HELLO_PASS;
	u32 at;

	path_connect(&rig->path, -100);
	for (at = 0; at < rig->len && result == SM_HELLO_PASS; at += step)
		result = send_part(&rig->path, rig->stream, at, min(at + step, rig->len), 0);
	return result;
}

static inline int rig_init(struct kunit *test)
{
	struct rig *rig = (void *)large_buffer(test, sizeof(*rig));

	prandom_seed_state(&rig->random, 1);
	rig->body = rig->message + 4;
	make_hello(rig, 150, ONE_RECORD);
	path_connect(&rig->path, 1000);
	test->priv = rig;
	return 0;
}

/* No case may have broken the promise on its way. */
static inline void rig_exit(struct kunit *test)
{
	struct rig *rig = test->priv;

	if (!rig)
		return;
	path_expire(&rig->path);
	if (rig->path.fault)
		KUNIT_FAIL(test, "%s", rig->path.fault);
}

#endif /* _STRMATCH_HELLO_RIG_H */
