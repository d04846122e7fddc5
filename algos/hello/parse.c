// SPDX-License-Identifier: GPL-2.0
/*
 * A ClientHello and its records: RFC 8446, 4.1.2 and 5.1, and RFC 6066, 3.
 *
 * Whatever two servers might read in two ways is unreadable: a length that does not add up,
 * a second name, a record of another type in between, or bytes behind the hello in its record.
 * Other extensions are skipped unread, so GREASE does no harm, and ECH gives its outer name.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include "cursor.h"
#include "parse.h"

#define RECORD_HANDSHAKE	22
#define RECORD_MAX		16384
#define VERSION_MAJOR		3
#define VERSION_MINOR_MAX	4
#define CLIENT_HELLO		1
#define RANDOM_LEN		32
#define SESSION_ID_MAX		32
#define EXTENSION_SERVER_NAME	0
#define NAME_TYPE_HOST		0
#define LABEL_MAX		63

/* Judges as much of a record's header as there is, so that other protocols need not wait. */
static bool take_record_head(struct sm_cursor *in, u32 *len)
{
	if (sm_take_u8(in) != RECORD_HANDSHAKE)
		return false;
	if (sm_take_u8(in) != VERSION_MAJOR && !in->broken)
		return false;
	if (sm_take_u8(in) > VERSION_MINOR_MAX)
		return false;
	*len = sm_take_u16(in);
	return in->broken || (*len && *len <= RECORD_MAX);
}

/* Counts @part, which goes on with the current record. The results are sm_hello_walk()'s. */
static enum sm_hello_result add_payload(struct sm_hello_records *walk, struct sm_cursor part)
{
	u32 body_len;

	for (; part.left && walk->payload < SM_MESSAGE_HEAD_LEN; walk->payload++)
		walk->head = walk->head << 8 | sm_take_u8(&part);
	walk->payload += part.left;
	if (walk->payload < SM_MESSAGE_HEAD_LEN)
		return SM_HELLO_PASS;

	if (walk->head >> 24 != CLIENT_HELLO)
		return SM_HELLO_NOT_TLS;
	body_len = walk->head & 0xffffff;
	if (body_len > SM_HELLO_MAX)
		return SM_HELLO_TOO_LONG;
	if (walk->payload + walk->record_left > SM_MESSAGE_HEAD_LEN + body_len)
		return SM_HELLO_MALFORMED;
	return walk->payload == SM_MESSAGE_HEAD_LEN + body_len ? SM_HELLO_NAMED : SM_HELLO_PASS;
}

enum sm_hello_result sm_hello_walk(struct sm_hello_records *walk, const u8 *bytes, u32 len)
{
	enum sm_hello_result result = SM_HELLO_PASS;
	struct sm_cursor in = { bytes, len }, part;
	u32 record_len;

	sm_take(&in, walk->end);
	while (in.left && result == SM_HELLO_PASS) {
		if (!walk->record_left) {
			if (!take_record_head(&in, &record_len))
				return walk->end ? SM_HELLO_MALFORMED : SM_HELLO_NOT_TLS;
			if (in.broken)
				break;
			walk->record_left = record_len;
		}
		part = sm_take(&in, min(walk->record_left, in.left));
		walk->record_left -= part.left;
		walk->end = len - in.left;
		result = add_payload(walk, part);
	}
	return result;
}

void sm_hello_join(const u8 *bytes, u32 len, u8 *body, u32 room)
{
	struct sm_cursor in = { bytes, len }, record, part;
	u32 head_left = SM_MESSAGE_HEAD_LEN;

	while (in.left) {
		sm_take(&in, SM_RECORD_HEAD_LEN - 2);
		record = sm_take_vector16(&in);
		part = sm_take(&record, min(head_left, record.left));
		head_left -= part.left;
		part = sm_take(&record, min(room, record.left));
		memcpy(body, part.at, part.left);
		body += part.left;
		room -= part.left;
	}
}

/* Not isalnum(), which in the kernel takes Latin-1's letters too. */
static bool is_label_byte(u8 byte)
{
	return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
	       (byte >= '0' && byte <= '9') || byte == '-' || byte == '_';
}

static bool take_host(struct sm_cursor *host, struct sm_hello_name *name)
{
	u32 len, label = 0;
	u8 byte;

	for (len = 0; host->left && len < SM_HELLO_NAME_MAX; len++) {
		byte = sm_take_u8(host);
		if (byte == '.' && label)
			label = 0;
		else if (!is_label_byte(byte) || ++label > LABEL_MAX)
			return false;
		name->text[len] = byte;
	}
	name->len = len;
	return len && !host->left && (len < SM_HELLO_NAME_MAX || !label);
}

static enum sm_hello_result take_server_name(struct sm_cursor *data, struct sm_hello_name *name)
{
	struct sm_cursor list = sm_take_vector16(data);
	u32 type = sm_take_u8(&list);
	struct sm_cursor host = sm_take_vector16(&list);

	if (!sm_used_up(data) || list.broken)
		return SM_HELLO_MALFORMED;
	if (type != NAME_TYPE_HOST || list.left || !take_host(&host, name))
		return SM_HELLO_BAD_NAME;
	return SM_HELLO_NAMED;
}

enum sm_hello_result sm_hello_parse(const u8 *body, u32 len, struct sm_hello_name *name)
{
	struct sm_cursor in = { body, len }, session, ciphers, compressions, extensions, data;
	struct sm_cursor server_name = { body, 0 };
	u32 version, type, names = 0;

	version = sm_take_u16(&in);
	sm_take(&in, RANDOM_LEN);
	session = sm_take_vector8(&in);
	ciphers = sm_take_vector16(&in);
	compressions = sm_take_vector8(&in);
	if (version >> 8 != VERSION_MAJOR || session.left > SESSION_ID_MAX || !ciphers.left ||
	    ciphers.left % 2 || !compressions.left)
		return SM_HELLO_MALFORMED;

	/* Before TLS 1.3 a hello may end here. */
	if (!in.left)
		return SM_HELLO_NO_NAME;

	extensions = sm_take_vector16(&in);
	while (extensions.left) {
		type = sm_take_u16(&extensions);
		data = sm_take_vector16(&extensions);
		if (type == EXTENSION_SERVER_NAME) {
			server_name = data;
			names++;
		}
	}
	if (!sm_used_up(&in) || extensions.broken)
		return SM_HELLO_MALFORMED;
	if (names != 1)
		return names ? SM_HELLO_BAD_NAME : SM_HELLO_NO_NAME;
	return take_server_name(&server_name, name);
}
