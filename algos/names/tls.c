// SPDX-License-Identifier: GPL-2.0
/*
 * A TLS server name: its type, which is zero, its length in two bytes, and the name.
 * Nothing around it is parsed, so it is found in any segment of a ClientHello.
 */
#include <linux/minmax.h>

#include "finder.h"

/* The phases before IN_NAME count the zeros so far. */
#define ZEROS	2
#define IN_NAME	3

static unsigned int follow(struct sm_name_search *search, const u8 *text, unsigned int len,
			   unsigned int pos)
{
	struct sm_open_field *open = &search->tls;
	unsigned int missing, span;
	u32 index = SM_NONE;

	for (; open->phase != IN_NAME; pos++) {
		if (pos == len)
			return SM_NONE;
		sm_count(1);
		if (!text[pos]) {
			open->phase = min(open->phase + 1, ZEROS);
		} else if (open->phase == ZEROS) {
			open->phase = IN_NAME;
			open->want = text[pos];
			open->kept = 0;
			open->start = search->consumed + pos - ZEROS;
		} else {
			return sm_field_close(search, open, SM_NONE, pos);
		}
	}

	missing = open->want - open->kept;
	span = sm_name_span(text + pos, min(len - pos, missing), 0);
	if (span == missing) {
		index = sm_field_look_up(search, open, STRMATCH_FIELD_TLS, text, pos, span);
	} else if (pos + span == len) {
		sm_field_keep(open, text + pos, span);
		return SM_NONE;
	}
	return sm_field_close(search, open, index, pos + span);
}

unsigned int sm_tls_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			 unsigned int pos)
{
	if (text[pos] || text[pos + 1] || !text[pos + ZEROS])
		return SM_NONE;
	search->tls.phase = ZEROS;
	return follow(search, text, len, pos + ZEROS);
}

static __always_inline unsigned long glance(const u8 *text)
{
	return sm_load_word(text) | sm_load_word(text + 1);
}

static __always_inline unsigned long filter(const u8 *text)
{
	return sm_zero_bytes(glance(text)) & sm_bytes_from(sm_load_word(text + 2), 1) &
	       sm_bytes_from(sm_load_word(text + 3), ' ' + 1);
}

unsigned int sm_tls_feed(struct sm_name_search *search, const u8 *text, unsigned int len)
{
	struct sm_open_field *open = &search->tls;
	unsigned int end, pos;

	if (unlikely(open->phase)) {
		end = follow(search, text, len, 0);
		if (end != SM_NONE || open->phase)
			return end;
	}
	end = sm_read_windows(search, text, len, STRMATCH_FIELD_TLS, glance, filter);
	if (end != SM_NONE)
		return end;

	/* A window that is cut off opens a field, but cannot finish it. */
	sm_count_filtered(min(len, SM_TLS_WINDOW - 1U));
	for (pos = len - min(len, SM_TLS_WINDOW - 1U); pos < len && !open->phase; pos++)
		if (unlikely(!text[pos]))
			follow(search, text, len, pos);
	return SM_NONE;
}
