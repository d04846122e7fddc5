/* SPDX-License-Identifier: GPL-2.0 */
/* Searching a text, in any number of buffers, for a field with a listed name. */
#ifndef _STRMATCH_NAMES_SEARCH_H
#define _STRMATCH_NAMES_SEARCH_H

#include "table.h"

/* Short buffers are appended to a DNS tail, which is moved down once in so many bytes. */
#define SM_TAIL_SLACK	64

/**
 * struct sm_open_field - a TLS or HTTP field that is being read
 * @phase: the finder's own; 0 outside a field
 * @want: TLS: the length of the name
 * @kept: the bytes in @name, which came in earlier buffers
 * @start: where the field starts in the text
 * @listed: HTTP: the answer for a name whose line has not ended yet
 * @name: see @kept
 */
struct sm_open_field {
	u8 phase;
	u8 want;
	u8 kept;
	u32 start;
	u32 listed;
	u8 name[U8_MAX];
};

/**
 * struct sm_name_search - one search
 * @names: the table
 * @icase: fold the text's case
 * @consumed: the bytes before the buffer in hand
 * @index: after a match, that of its entry
 * @len: and its length. It starts with the field; or, if the entry is a parent of the
 *	field's name, with the dot or the length in front of that parent.
 * @tail_len: the bytes in @tail
 * @tls: the open field of this kind
 * @http: likewise
 * @tail: the last bytes before the buffer, in which labels may start
 */
struct sm_name_search {
	const struct sm_names *names;
	bool icase;
	u32 consumed;
	u32 index;
	u32 len;
	u32 tail_len;
	struct sm_open_field tls;
	struct sm_open_field http;
	u8 tail[SM_FIELD_MAX + SM_TAIL_SLACK];
};

static inline void sm_name_search_start(struct sm_name_search *search,
					const struct sm_names *names, bool icase)
{
	search->names = names;
	search->icase = icase;
	search->consumed = 0;
	search->tail_len = 0;
	search->tls.phase = 0;
	search->http.phase = 0;
}

/*
 * Goes on through the text's next buffer. Gives the offset in it just after the first match
 * that ends there, or SM_NONE. After a match the search must be started again.
 */
unsigned int sm_name_search_feed(struct sm_name_search *search, const u8 *text, unsigned int len);

#endif /* _STRMATCH_NAMES_SEARCH_H */
