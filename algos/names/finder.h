/* SPDX-License-Identifier: GPL-2.0 */
/* What the finders of the three fields share. search.c explains the method. */
#ifndef _STRMATCH_NAMES_FINDER_H
#define _STRMATCH_NAMES_FINDER_H

#include <linux/string.h>

#include "algos/simd/path.h"
#include "algos/word.h"
#include "search.h"

/* The bytes of a window, by which a filter tells that a field may be there. */
#define SM_DNS_WINDOW	5	/* four bytes and the zero that ends a name */
#define SM_TLS_WINDOW	4	/* two zeros, the length and the name's first byte */
#define SM_HTTP_WINDOW	6	/* "\nHost:" */

/* The least that a listed label can hold. */
#define SM_LEAST_LETTER	'-'

/* The windows that the vector filters take at once. */
#define SM_NAME_STEP	64

/* For fewer windows, taking the vector registers costs more than they save. */
#define SM_NAME_VECTOR_MIN	(SM_NAME_STEP * 3 / 2)

/*
 * sm_FIELD_feed() is sm_name_search_feed() for one field. sm_FIELD_read() reads the field
 * whose window starts at @pos, and gives the end of its match or SM_NONE.
 */
unsigned int sm_dns_feed(struct sm_name_search *search, const u8 *text, unsigned int len);
unsigned int sm_tls_feed(struct sm_name_search *search, const u8 *text, unsigned int len);
unsigned int sm_http_feed(struct sm_name_search *search, const u8 *text, unsigned int len);
unsigned int sm_dns_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			 unsigned int pos);
unsigned int sm_tls_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			 unsigned int pos);
unsigned int sm_http_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			  unsigned int pos);

/* Read the field of each window that passes the filter, of SM_NAME_STEP windows or more. */
unsigned int sm_fields_avx2(struct sm_name_search *search, const u8 *text, unsigned int len,
			    enum strmatch_field field);
unsigned int sm_fields_avx512(struct sm_name_search *search, const u8 *text, unsigned int len,
			      enum strmatch_field field);
unsigned int sm_fields_neon(struct sm_name_search *search, const u8 *text, unsigned int len,
			    enum strmatch_field field);

static __always_inline unsigned int sm_window_len(enum strmatch_field field)
{
	return field == STRMATCH_FIELD_DNS ? SM_DNS_WINDOW :
	       field == STRMATCH_FIELD_TLS ? SM_TLS_WINDOW : SM_HTTP_WINDOW;
}

static __always_inline unsigned int sm_read_field(struct sm_name_search *search, const u8 *text,
						  unsigned int len, unsigned int pos,
						  enum strmatch_field field)
{
	return field == STRMATCH_FIELD_DNS ? sm_dns_read(search, text, len, pos) :
	       field == STRMATCH_FIELD_TLS ? sm_tls_read(search, text, len, pos) :
					     sm_http_read(search, text, len, pos);
}

/* The top bit of each byte of @word that is @least or more, where @least is at most 0x80. */
static __always_inline unsigned long sm_bytes_from(unsigned long word, u8 least)
{
	return (((word & sm_repeat(0x7f)) + sm_repeat(0x80 - least)) | word) & sm_repeat(0x80);
}

/* Reads the field of each window from @pos on whose byte in @passed has its top bit set. */
static __always_inline unsigned int sm_read_marked(struct sm_name_search *search, const u8 *text,
						   unsigned int len, unsigned int pos,
						   enum strmatch_field field, unsigned long passed)
{
	unsigned int end = SM_NONE;

	for (; unlikely(passed) && end == SM_NONE; passed &= passed - 1)
		end = sm_read_field(search, text, len, pos + sm_first_mark(passed), field);
	return end;
}

/*
 * Reads the fields of all whole windows, and gives the end of the first match or SM_NONE. Of
 * a word's windows, @glance gives a zero byte for those that may pass, and @filter sets a
 * byte's top bit for those that do.
 */
static __always_inline unsigned int sm_read_windows(struct sm_name_search *search, const u8 *text,
						    unsigned int len, enum strmatch_field field,
						    unsigned long (*glance)(const u8 *text),
						    unsigned long (*filter)(const u8 *text))
{
	unsigned int window = sm_window_len(field), end = SM_NONE;
	enum sm_path path = READ_ONCE(sm_path);
	size_t pos, last;

	if (len >= SM_NAME_VECTOR_MIN + window - 1 && sm_may_use_vectors(path))
		return sm_call_vector(path, sm_fields, search, text, len, field);

	if (unlikely(len < SM_WORD + window - 1)) {
		sm_count_filtered(len);
		for (pos = 0; pos + window <= len && end == SM_NONE; pos++)
			end = sm_read_field(search, text, len, pos, field);
		return end;
	}

	/* The word at @last overlaps the one before it, and so stays inside the text. */
	last = len - (SM_WORD + window - 1);
	for (pos = 0; pos < last; pos += SM_WORD) {
		if (likely(!sm_zero_bytes(glance(text + pos))))
			continue;
		end = sm_read_marked(search, text, len, pos, field, filter(text + pos));
		if (end != SM_NONE)
			return end;
	}
	return sm_read_marked(search, text, len, pos, field, filter(text + last) >> 8 * (pos - last));
}

/* How many bytes at the start of @text can be a name's: those above a blank, but for @stop. */
static __always_inline unsigned int sm_name_span(const u8 *text, unsigned int len, u8 stop)
{
	unsigned int pos;

	for (pos = 0; pos + SM_WORD <= len; pos += SM_WORD) {
		unsigned long word = sm_load_word(text + pos);
		unsigned long ends = (sm_bytes_from(word, ' ' + 1) ^ sm_repeat(0x80)) |
				     sm_zero_bytes(word ^ sm_repeat(stop));

		if (ends)
			return pos + sm_first_mark(ends);
	}
	for (; pos < len && text[pos] > ' ' && text[pos] != stop; pos++)
		sm_count_filtered(1);
	return pos;
}

/* The caller sees to it that the name stays within U8_MAX bytes. */
static inline void sm_field_keep(struct sm_open_field *open, const u8 *text, unsigned int len)
{
	sm_count_filtered(len);
	memcpy(open->name + open->kept, text, len);
	open->kept += len;
}

/*
 * Looks up the name that ends with the @len bytes at @pos. If a parent decides,
 * @open->start moves to the dot in front of that.
 */
static __always_inline u32 sm_field_look_up(struct sm_name_search *search,
					    struct sm_open_field *open, enum strmatch_field field,
					    const u8 *text, unsigned int pos, unsigned int len)
{
	u32 end = search->consumed + pos + len;
	const u8 *name = text + pos;
	struct sm_listed listed;

	if (unlikely(open->kept)) {
		sm_field_keep(open, name, len);
		name = open->name;
		len = open->kept;
	}
	listed = sm_names_look_up(search->names, field, name, len, search->icase);
	if (listed.index != SM_NONE && listed.len < len)
		open->start = end - listed.len - 1;
	return listed.index;
}

/* Closes a field that ends at @end in the buffer, and gives that if @index is an entry's. */
static inline unsigned int sm_field_close(struct sm_name_search *search,
					  struct sm_open_field *open, u32 index, unsigned int end)
{
	open->phase = 0;
	if (index == SM_NONE)
		return SM_NONE;
	search->index = index;
	search->len = search->consumed + end - open->start;
	return end;
}

#endif /* _STRMATCH_NAMES_FINDER_H */
