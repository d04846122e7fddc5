// SPDX-License-Identifier: GPL-2.0
/*
 * A server's name as DNS, HTTP and TLS send it, since a set may have been loaded for any of
 * them. The order keeps a field from spanning two forms: DNS's is read backwards, so it comes
 * first, and the zeros that begin TLS's would end a DNS name, so they follow a CR.
 */
#include <linux/string.h>

#include "hello.h"

#define HOST_LINE	"\0\nHost: "
#define TLS_HEAD	"\r\0\0"

static u8 *put(u8 *to, const void *bytes, u32 len)
{
	memcpy(to, bytes, len);
	return to + len;
}

u32 sm_hello_spell(const struct sm_hello_name *name, u8 text[SM_HELLO_TEXT_MAX])
{
	u32 len = name->len - (name->text[name->len - 1] == '.'), label = 0, i;
	u8 *end = put(text + 1, name->text, len);

	/* Each dot becomes the length of the label behind it. */
	for (i = len; i; i--) {
		if (text[i] == '.') {
			text[i] = label;
			label = 0;
		} else {
			label++;
		}
	}
	text[0] = label;

	end = put(end, HOST_LINE, sizeof(HOST_LINE) - 1);
	end = put(end, name->text, len);
	end = put(end, TLS_HEAD, sizeof(TLS_HEAD) - 1);
	*end++ = len;
	return put(end, name->text, len) - text;
}
