/* SPDX-License-Identifier: GPL-2.0 */
/*
 * fast's vector filter, written once in the compiler's vector arithmetic. The
 * file that includes this sets VEC_BYTES, and then defines what that lacks:
 * vec_min(), vec_has_zero() and vec_zero_lanes().
 *
 * Such a file is built with vector instructions allowed anywhere, so it holds
 * nothing that may run outside sm_filter_vector().
 */
#ifndef _STRMATCH_FAST_VECTOR_H
#define _STRMATCH_FAST_VECTOR_H

#include <linux/bitops.h>

#include "fast.h"

typedef u8 vec_t __attribute__((__vector_size__(VEC_BYTES)));
typedef u64 vec_words_t __attribute__((__vector_size__(VEC_BYTES)));

static __always_inline vec_t vec_min(vec_t a, vec_t b);
static __always_inline bool vec_has_zero(vec_t v);

/* Bit n is set where lane n is zero. */
static __always_inline u64 vec_zero_lanes(vec_t v);

#define STEP		SM_VECTOR_WINDOWS
#define STEP_VECS	(STEP / VEC_BYTES)

struct vec_probe {
	const u8 *text;
	vec_t mask;
	vec_t value;
};

static __always_inline vec_t vec_repeat(u64 word)
{
	return (vec_t)((vec_words_t){} + word);
}

static __always_inline vec_t probe_vec(const struct vec_probe *probe, size_t pos, bool icase)
{
	vec_t bytes = get_unaligned((const vec_t *)(probe->text + pos));

	sm_count_filtered(VEC_BYTES);
	return (icase ? bytes & probe->mask : bytes) ^ probe->value;
}

/* A zero lane for each window from @pos on that passes the probes. */
static __always_inline vec_t differs(const struct vec_probe *probes, size_t pos, bool icase)
{
	return probe_vec(&probes[0], pos, icase) | probe_vec(&probes[1], pos, icase) |
	       probe_vec(&probes[2], pos, icase);
}

static __always_inline vec_t step_differs(const struct vec_probe *probes, size_t pos, bool icase)
{
	vec_t least = differs(probes, pos, icase);

	if (STEP_VECS > 1)
		least = vec_min(least, differs(probes, pos + VEC_BYTES, icase));
	if (STEP_VECS > 2)
		least = vec_min(least, vec_min(differs(probes, pos + 2 * VEC_BYTES, icase),
					       differs(probes, pos + 3 * VEC_BYTES, icase)));
	return least;
}

static __always_inline unsigned int check_step(const struct sm_fast *f, const u8 *text,
					       const struct vec_probe *probes, size_t pos,
					       bool icase)
{
	u64 passed = 0;
	size_t lane;

	for (lane = 0; lane < STEP; lane += VEC_BYTES)
		passed |= vec_zero_lanes(differs(probes, pos + lane, icase)) << lane;
	for (; passed; passed &= passed - 1)
		if (sm_ends_match(f, text + pos + __ffs64(passed)))
			return pos + __ffs64(passed);
	return SM_NONE;
}

static __always_inline struct vec_probe load_probe(const struct sm_fast *f, const u8 *text,
						   unsigned int n)
{
	return (struct vec_probe){
		.text = text + f->probe_pos[n],
		.mask = vec_repeat(f->probes[n].mask),
		.value = vec_repeat(f->probes[n].value),
	};
}

static __always_inline unsigned int filter_steps(const struct sm_fast *f, const u8 *text,
						 size_t windows, bool icase)
{
	const struct vec_probe probes[SM_PROBES] = {
		load_probe(f, text, 0), load_probe(f, text, 1), load_probe(f, text, 2),
	};
	const size_t last = windows - STEP;
	unsigned int at;
	size_t pos = 0;

	for (; pos < last; pos += STEP) {
		if (unlikely(vec_has_zero(step_differs(probes, pos, icase)))) {
			at = check_step(f, text, probes, pos, icase);
			if (at != SM_NONE)
				return at;
		}
	}
	/* The last step overlaps the one before, and so reads nothing beyond the text. */
	if (unlikely(vec_has_zero(step_differs(probes, last, icase))))
		return check_step(f, text, probes, last, icase);
	return SM_NONE;
}

static __always_inline unsigned int vector_filter(const struct sm_fast *f, const u8 *text,
						  unsigned int windows)
{
	if (f->m.icase)
		return filter_steps(f, text, windows, true);
	return filter_steps(f, text, windows, false);
}

#endif /* _STRMATCH_FAST_VECTOR_H */
