// SPDX-License-Identifier: GPL-2.0
/*
 * HTTP's Host line: a line end, "Host:", any blanks, and the name. Then comes a colon,
 * or any blanks and a line end. The match includes that colon, CR or LF.
 */
#include <linux/minmax.h>

#include "finder.h"

/* The line end in front keeps X-Forwarded-Host and its like from matching. */
static const u8 head[SM_HTTP_WINDOW] = { '\n', 'H', 'o', 's', 't', ':' };

/* The phases before these count the bytes of head[] so far. */
enum { BEFORE_NAME = SM_HTTP_WINDOW, IN_NAME, AFTER_NAME };

static bool fits_head(const struct sm_name_search *search, unsigned int n, u8 byte)
{
	sm_count(1);
	return byte == head[n] || (search->icase && head[n] >= 'A' && (byte ^ head[n]) == 'a' - 'A');
}

static unsigned int skip_blanks(const u8 *text, unsigned int len, unsigned int pos)
{
	for (; pos < len && (text[pos] == ' ' || text[pos] == '\t'); pos++)
		sm_count(1);
	return pos;
}

static unsigned int follow(struct sm_name_search *search, const u8 *text, unsigned int len,
			   unsigned int pos)
{
	struct sm_open_field *open = &search->http;
	unsigned int span;

	for (; open->phase < BEFORE_NAME; open->phase++, pos++) {
		if (pos == len)
			return SM_NONE;
		if (!fits_head(search, open->phase, text[pos]))
			return sm_field_close(search, open, SM_NONE, pos);
	}
	if (open->phase == BEFORE_NAME) {
		pos = skip_blanks(text, len, pos);
		if (pos == len)
			return SM_NONE;
		open->phase = IN_NAME;
		open->kept = 0;
	}
	if (open->phase == IN_NAME) {
		span = sm_name_span(text + pos, len - pos, ':');
		if (open->kept + span > sizeof(open->name))
			return sm_field_close(search, open, SM_NONE, pos);
		if (pos + span == len) {
			sm_field_keep(open, text + pos, span);
			return SM_NONE;
		}
		open->listed = sm_field_look_up(search, open, STRMATCH_FIELD_HTTP, text, pos, span);
		pos += span;
		if (open->listed == SM_NONE || text[pos] == ':')
			return sm_field_close(search, open, open->listed, pos + 1);
		open->phase = AFTER_NAME;
	}
	pos = skip_blanks(text, len, pos);
	if (pos == len)
		return SM_NONE;
	return sm_field_close(search, open,
			      text[pos] == '\r' || text[pos] == '\n' ? open->listed : SM_NONE, pos + 1);
}

unsigned int sm_http_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			  unsigned int pos)
{
	if (text[pos] != '\n')
		return SM_NONE;
	search->http.phase = 1;
	search->http.start = search->consumed + pos;
	return follow(search, text, len, pos + 1);
}

static __always_inline unsigned long glance(const u8 *text)
{
	return (sm_load_word(text) ^ sm_repeat('\n')) |
	       (sm_load_word(text + SM_HTTP_WINDOW - 1) ^ sm_repeat(':'));
}

static __always_inline unsigned long filter(const u8 *text)
{
	unsigned long first = sm_load_word(text + 1) | sm_repeat('a' - 'A');

	return sm_zero_bytes(glance(text) | (first ^ sm_repeat('h')));
}

/* Whether the eight bytes before @end have one. */
static __always_inline bool ends_near_line_end(const u8 *end)
{
	unsigned long marks = 0;
	unsigned int back;

	for (back = SM_WORD; back <= 8; back += SM_WORD)
		marks |= sm_zero_bytes(sm_load_word(end - back) ^ sm_repeat('\n'));
	return marks;
}

unsigned int sm_http_feed(struct sm_name_search *search, const u8 *text, unsigned int len)
{
	struct sm_open_field *open = &search->http;
	unsigned int end, pos;

	if (unlikely(open->phase)) {
		end = follow(search, text, len, 0);
		if (end != SM_NONE || open->phase)
			return end;
	}
	end = sm_read_windows(search, text, len, STRMATCH_FIELD_HTTP, glance, filter);
	if (end != SM_NONE)
		return end;

	/* A window that is cut off opens a field, but cannot finish it. */
	if (likely(len >= 8 && !ends_near_line_end(text + len)))
		return SM_NONE;
	sm_count_filtered(min(len, SM_HTTP_WINDOW - 1U));
	for (pos = len - min(len, SM_HTTP_WINDOW - 1U); pos < len; pos++)
		sm_http_read(search, text, len, pos);
	return SM_NONE;
}
