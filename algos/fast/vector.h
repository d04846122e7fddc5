/* SPDX-License-Identifier: GPL-2.0 */
/* fast's vector filter, for the file of each CPU; see algos/simd/vector.h. */
#ifndef _STRMATCH_FAST_VECTOR_H
#define _STRMATCH_FAST_VECTOR_H

#include <linux/bitops.h>
#include <linux/prefetch.h>

#include "fast.h"

#define STEP		SM_VECTOR_WINDOWS
#define STEP_VECS	(STEP / VEC_BYTES)

/*
 * A load across two cache lines counts double. From this many windows on, an
 * extra step that aligns the first probe's loads saves more than it costs.
 */
#define ALIGN_FROM	256

/* How to probe. Always a constant, so that each mode gets a loop of its own. */
enum { MASK_CASE = 1, THIRD_PROBE = 2, THOROUGH = MASK_CASE | THIRD_PROBE };

struct vec_probe {
	const u8 *text;
	vec_t mask;
	vec_t value;
};

static __always_inline vec_t probe_vec(const struct vec_probe *probe, size_t pos, bool icase)
{
	vec_t bytes = vec_load(probe->text + pos);

	return (icase ? bytes & probe->mask : bytes) ^ probe->value;
}

/* A zero lane for each window from @pos on that passes the probes. */
static __always_inline vec_t differs(const struct vec_probe *probes, size_t pos, int mode)
{
	vec_t two = probe_vec(&probes[0], pos, mode & MASK_CASE) |
		    probe_vec(&probes[1], pos, mode & MASK_CASE);

	return mode & THIRD_PROBE ? two | probe_vec(&probes[2], pos, mode & MASK_CASE) : two;
}

/* Has a zero lane if any window of the step at @pos passes. */
static __always_inline vec_t step_differs(const struct vec_probe *probes, size_t pos, int mode)
{
	vec_t least = differs(probes, pos, mode);

	if (STEP_VECS > 1)
		least = vec_min(least, differs(probes, pos + VEC_BYTES, mode));
	if (STEP_VECS > 2)
		least = vec_min(least, vec_min(differs(probes, pos + 2 * VEC_BYTES, mode),
					       differs(probes, pos + 3 * VEC_BYTES, mode)));
	return least;
}

static __always_inline bool either_passes(const struct vec_probe *probes, size_t pos, size_t other,
					  int mode)
{
	return vec_has_zero(vec_min(step_differs(probes, pos, mode),
				    step_differs(probes, other, mode)));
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

#define LOAD_PROBES(f, text) \
	{ load_probe(f, text, 0), load_probe(f, text, 1), load_probe(f, text, 2) }

/*
 * Skip steps in which no window passes, two at a time. Gives where to look
 * closer, or SM_NONE. The step at @last overlaps the one before it, and so
 * stays inside the text.
 */
static __always_inline size_t skip_steps(const struct vec_probe *probes, size_t last, int mode)
{
	size_t pos = 0;

	if (last > ALIGN_FROM) {
		/* A packet is seldom in the nearest cache, and too short for the CPU to read ahead. */
		prefetch(probes[0].text + 2 * STEP);
		prefetch(probes[0].text + 3 * STEP);
		prefetch(probes[0].text + 4 * STEP);
		prefetch(probes[0].text + last);
		if (unlikely(vec_has_zero(step_differs(probes, 0, mode))))
			return 0;
		pos = STEP - (unsigned long)probes[0].text % VEC_BYTES;
	}
	for (; pos + STEP < last; pos += 2 * STEP)
		if (unlikely(either_passes(probes, pos, pos + STEP, mode)))
			return pos;
	pos = min(pos, last);
	return unlikely(either_passes(probes, pos, last, mode)) ? pos : SM_NONE;
}

static noinline unsigned int filter_from(const struct sm_fast *f, const u8 *text, size_t pos,
					 size_t last)
{
	const struct vec_probe probes[SM_PROBES] = LOAD_PROBES(f, text);
	size_t lane;

	for (;; pos = min(pos + STEP, last)) {
		u64 passed = 0;

		while (pos < last && likely(!vec_has_zero(step_differs(probes, pos, THOROUGH))))
			pos += STEP;
		pos = min(pos, last);
		for (lane = 0; lane < STEP; lane += VEC_BYTES)
			passed |= vec_zero_lanes(differs(probes, pos + lane, THOROUGH)) << lane;
		for (; passed; passed &= passed - 1)
			if (sm_ends_match(f, text + pos + __ffs64(passed)))
				return vec_leave(pos + __ffs64(passed));
		if (pos == last)
			return vec_leave(SM_NONE);
	}
}

/*
 * In most texts no window passes even two probes, and this needs no stack frame
 * for them. Where one does, more will, and the third probe pays for its loads.
 */
static __always_inline unsigned int vector_filter(const struct sm_fast *f, const u8 *text,
						  unsigned int windows)
{
	const struct vec_probe probes[SM_PROBES] = LOAD_PROBES(f, text);
	size_t last = windows - STEP, pos;

	pos = f->m.icase ? skip_steps(probes, last, MASK_CASE) : skip_steps(probes, last, 0);
	return likely(pos == SM_NONE) ? vec_leave(SM_NONE) : filter_from(f, text, pos, last);
}

#endif /* _STRMATCH_FAST_VECTOR_H */
