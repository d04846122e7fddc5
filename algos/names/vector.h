/* SPDX-License-Identifier: GPL-2.0 */
/* The finders' vector filters, for the file of each CPU; see algos/simd/vector.h. */
#ifndef _STRMATCH_NAMES_VECTOR_H
#define _STRMATCH_NAMES_VECTOR_H

#include <linux/bitops.h>
#include <linux/minmax.h>

#include "finder.h"

#define STEP	SM_NAME_STEP

/* The top bit of a lane is clear for the letters of a listed label, and for few other bytes. */
static __always_inline vec_t no_letter(const u8 *text)
{
	vec_t bytes = vec_load(text);

	return (bytes - SM_LEAST_LETTER) | bytes;
}

/* A zero lane for each window that passes two probes, as few do in most texts. */
static __always_inline vec_t glance(const u8 *text, enum strmatch_field field)
{
	switch (field) {
	case STRMATCH_FIELD_DNS:
		return vec_load(text + 4) | ((no_letter(text + 3) | vec_load(text + 2)) & 0x80);
	case STRMATCH_FIELD_TLS:
		return vec_load(text) | vec_load(text + 1);
	default:
		return (vec_load(text) ^ '\n') | (vec_load(text + SM_HTTP_WINDOW - 1) ^ ':');
	}
}

/* A bit for each window that passes the filter, which is that of the field's own file. */
static __always_inline u64 passes(const u8 *text, enum strmatch_field field)
{
	vec_t label, first;

	switch (field) {
	case STRMATCH_FIELD_DNS:
		label = (no_letter(text) | no_letter(text + 1) | no_letter(text + 2)) & 0x80;
		label = vec_min(vec_min(label, vec_load(text) ^ 3),
				vec_min(vec_load(text + 1) ^ 2, vec_load(text + 2) ^ 1));
		return vec_zero_lanes(vec_load(text + 4) | (no_letter(text + 3) & 0x80) | label);
	case STRMATCH_FIELD_TLS:
		first = vec_min(vec_load(text + 3), (vec_t){ 0 } + (' ' + 1)) ^ (' ' + 1);
		return vec_zero_lanes(glance(text, field) | first) &
		       ~vec_zero_lanes(vec_load(text + 2));
	default:
		return vec_zero_lanes(glance(text, field) | ((vec_load(text + 1) | ('a' - 'A')) ^ 'h'));
	}
}

static __always_inline u64 step_passes(const u8 *text, enum strmatch_field field)
{
	u64 passed = 0;
	size_t lane;

	for (lane = 0; lane < STEP; lane += VEC_BYTES)
		passed |= passes(text + lane, field) << lane;
	return passed;
}

static __always_inline vec_t step_glance(const u8 *text, enum strmatch_field field)
{
	vec_t least = glance(text, field);

	if (STEP > VEC_BYTES)
		least = vec_min(least, glance(text + VEC_BYTES, field));
	if (STEP > 2 * VEC_BYTES)
		least = vec_min(least, vec_min(glance(text + 2 * VEC_BYTES, field),
					       glance(text + 3 * VEC_BYTES, field)));
	return least;
}

static __always_inline bool neither_may_pass(const u8 *step, const u8 *other,
					     enum strmatch_field field)
{
	return !vec_has_zero(vec_min(step_glance(step, field), step_glance(other, field)));
}

static __always_inline unsigned int read_windows(struct sm_name_search *search, const u8 *text,
						 unsigned int len, enum strmatch_field field)
{
	size_t last = len - (STEP + sm_window_len(field) - 1), pos = 0, at;
	/* The first step leaves so many windows to the second, which then starts on a vector. */
	size_t left = (unsigned long)text % VEC_BYTES;
	unsigned int end;
	u64 passed;

	/* The step at @last overlaps the one before it, and so stays inside the text. */
	do {
		at = min(pos, last);
		passed = (step_passes(text + at, field) >> (pos - at)) & (U64_MAX >> left);
		for (; unlikely(passed); passed &= passed - 1) {
			end = sm_read_field(search, text, len, pos + __ffs64(passed), field);
			if (end != SM_NONE)
				return end;
		}
		pos += STEP - left;
		left = 0;
		while (pos + STEP < last && neither_may_pass(text + pos, text + pos + STEP, field))
			pos += 2 * STEP;
	} while (pos + STEP < last ||
		 (pos < last + STEP && !neither_may_pass(text + min(pos, last), text + last, field)));
	return SM_NONE;
}

/* Each field gets a loop of its own. */
static __always_inline unsigned int read_fields(struct sm_name_search *search, const u8 *text,
						unsigned int len, enum strmatch_field field)
{
	if (field == STRMATCH_FIELD_DNS)
		return vec_leave(read_windows(search, text, len, STRMATCH_FIELD_DNS));
	if (field == STRMATCH_FIELD_TLS)
		return vec_leave(read_windows(search, text, len, STRMATCH_FIELD_TLS));
	return vec_leave(read_windows(search, text, len, STRMATCH_FIELD_HTTP));
}

#endif /* _STRMATCH_NAMES_VECTOR_H */
