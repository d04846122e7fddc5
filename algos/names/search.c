// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Finding names
 *
 * A search finds each field that can hold a host name, and looks that name up. So what
 * it costs hardly depends on the list. A finder has three parts:
 *
 * 1. A filter tests a window of four to six bytes, for a vector or a word of windows at
 *    once: in "GET / HTTP/1.1\r\nHost: a.example\r\n" only "\nHost:" passes.
 * 2. A reader takes the field from there, and asks the table.
 * 3. At a buffer's end it keeps what it has of an open field, and goes on in the next.
 *
 * A window holds a zero or a line end, and a name holds neither. So the fields of one
 * kind do not overlap, and no byte is read for two of them: the search is linear.
 */
#include <linux/minmax.h>
#include <linux/sizes.h>

#include "finder.h"

/*
 * The finders take turns on slices. This bounds the time for which one holds the vector
 * registers, and the work that it does beyond another's match.
 */
#define SLICE	SZ_4K

static __always_inline unsigned int feed_slice(struct sm_name_search *search, const u8 *text,
					       unsigned int len)
{
	unsigned int fields = search->names->fields, end = SM_NONE, earlier;

	/* Each kind ends in other bytes, so a later finder need only look before a match. */
	if (fields & BIT(STRMATCH_FIELD_DNS))
		end = sm_dns_feed(search, text, len);
	if (fields & BIT(STRMATCH_FIELD_TLS)) {
		earlier = sm_tls_feed(search, text, min(len, end));
		end = min(end, earlier);
	}
	if (fields & BIT(STRMATCH_FIELD_HTTP)) {
		earlier = sm_http_feed(search, text, min(len, end));
		end = min(end, earlier);
	}
	return end;
}

unsigned int sm_name_search_feed(struct sm_name_search *search, const u8 *text, unsigned int len)
{
	unsigned int done, slice, end;

	for (done = 0; done < len; done += slice) {
		slice = min_t(unsigned int, len - done, SLICE);
		end = feed_slice(search, text + done, slice);
		if (end != SM_NONE)
			return done + end;
		search->consumed += slice;
	}
	return SM_NONE;
}
