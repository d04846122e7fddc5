// SPDX-License-Identifier: GPL-2.0
/*
 * A DNS name: labels, each behind its length, and a zero. Only its end can be told from
 * other bytes, so it is read backwards, and a buffer's last bytes are kept for the next.
 */
#include <linux/minmax.h>

#include "finder.h"

/* Appends to the tail, of which the last SM_FIELD_MAX bytes count. */
static void keep(struct sm_name_search *search, const u8 *text, unsigned int len)
{
	unsigned int stays;

	if (len >= SM_FIELD_MAX) {
		text += len - SM_FIELD_MAX;
		len = SM_FIELD_MAX;
		search->tail_len = 0;
	} else if (search->tail_len + len > sizeof(search->tail)) {
		stays = SM_FIELD_MAX - len;
		sm_count_filtered(stays);
		memmove(search->tail, search->tail + search->tail_len - stays, stays);
		search->tail_len = stays;
	}
	sm_count_filtered(len);
	memcpy(search->tail + search->tail_len, text, len);
	search->tail_len += len;
}

static unsigned int read_back(struct sm_name_search *search, const u8 *text, unsigned int zero)
{
	const u8 *end = text + zero;
	unsigned int room = zero;
	struct sm_listed listed;

	if (search->tail_len && zero < SM_FIELD_MAX) {
		keep(search, text, zero);
		room = search->tail_len;
		end = search->tail + room;
	}
	/* No later name reaches back beyond this zero. */
	search->tail_len = 0;

	listed = sm_names_look_up_labels(search->names, end, room, search->icase);
	if (listed.index == SM_NONE)
		return SM_NONE;
	search->index = listed.index;
	search->len = listed.len + 1;
	return zero + 1;
}

unsigned int sm_dns_read(struct sm_name_search *search, const u8 *text, unsigned int len,
			 unsigned int pos)
{
	unsigned int zero = pos + SM_DNS_WINDOW - 1;

	return text[zero] ? SM_NONE : read_back(search, text, zero);
}

static __always_inline unsigned long letters(const u8 *text)
{
	unsigned long word = sm_load_word(text);

	return sm_bytes_from(word, SM_LEAST_LETTER) & ~word;
}

/* A zero, behind a byte of ASCII. */
static __always_inline unsigned long glance(const u8 *text)
{
	return sm_load_word(text + 4) | (sm_load_word(text + 3) & sm_repeat(0x80));
}

/* The last label has one, two or three bytes behind its length, or else four letters. */
static __always_inline unsigned long filter(const u8 *text)
{
	unsigned long ends = sm_zero_bytes(sm_load_word(text + 4)) & letters(text + 3);

	if (!ends)
		return 0;
	return ends & (sm_zero_bytes(sm_load_word(text + 2) ^ sm_repeat(1)) |
		       sm_zero_bytes(sm_load_word(text + 1) ^ sm_repeat(2)) |
		       sm_zero_bytes(sm_load_word(text) ^ sm_repeat(3)) |
		       (letters(text + 2) & letters(text + 1) & letters(text)));
}

unsigned int sm_dns_feed(struct sm_name_search *search, const u8 *text, unsigned int len)
{
	unsigned int zero, end = SM_NONE;

	/* The first zeros have no whole window. Without a tail, the shortest name needs two bytes. */
	for (zero = search->tail_len ? 0 : 2; zero < min(len, SM_DNS_WINDOW - 1U); zero++) {
		if (!text[zero] && (!zero || text[zero - 1] >= SM_LEAST_LETTER))
			end = read_back(search, text, zero);
		if (end != SM_NONE)
			return end;
	}
	end = sm_read_windows(search, text, len, STRMATCH_FIELD_DNS, glance, filter);
	if (end != SM_NONE)
		return end;

	/* No name reaches back beyond a zero, and most DNS messages have one near their end. */
	if (len >= SM_WORD && sm_zero_bytes(sm_load_word(text + len - SM_WORD))) {
		__builtin_memcpy(search->tail, text + len - SM_WORD, SM_WORD);
		search->tail_len = SM_WORD;
	} else {
		keep(search, text, len);
	}
	return SM_NONE;
}
