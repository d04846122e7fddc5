/* SPDX-License-Identifier: GPL-2.0 */
/* The strict reader of a ClientHello, and of the TLS records that carry it. */
#ifndef _STRMATCH_HELLO_PARSE_H
#define _STRMATCH_HELLO_PARSE_H

#include "result.h"

/* The longest hello, without the four bytes of its type and length. */
#define SM_HELLO_MAX		16384

/* 253 bytes and a final dot. */
#define SM_HELLO_NAME_MAX	254

/**
 * struct sm_hello_name - a server's name, in the case in which it was sent
 * @len: the length of @text, at least 1
 * @text: labels of 1 to 63 letters, digits, hyphens and underscores, with dots between them
 *	and perhaps one behind. No NUL follows.
 */
struct sm_hello_name {
	u8 len;
	u8 text[SM_HELLO_NAME_MAX];
};

/**
 * struct sm_hello_records - a walk over a connection's first bytes. It begins as zeros.
 * @end: the bytes walked
 * @record_left: what is missing of the current record
 * @payload: the bytes walked, less the records' headers
 * @head: the first four of those: the message's type and its length
 */
struct sm_hello_records {
	u32 end;
	u32 record_left;
	u32 payload;
	u32 head;
};

/*
 * Walks on over @bytes, which have grown to @len. Returns %SM_HELLO_PASS if more are needed,
 * a cause for which they are unreadable, or %SM_HELLO_NAMED if the hello ends at @walk->end.
 */
enum sm_hello_result sm_hello_walk(struct sm_hello_records *walk, const u8 *bytes, u32 len);

/* Copies the hello out of the records in @bytes, less its type and length, up to @room bytes. */
void sm_hello_join(const u8 *bytes, u32 len, u8 *body, u32 room);

/* Reads such a @body. Returns %SM_HELLO_NAMED, or a cause for which it is unreadable. */
enum sm_hello_result sm_hello_parse(const u8 *body, u32 len, struct sm_hello_name *name);

#define SM_RECORD_HEAD_LEN	5
#define SM_MESSAGE_HEAD_LEN	4

#endif /* _STRMATCH_HELLO_PARSE_H */
