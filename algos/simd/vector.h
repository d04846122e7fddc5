/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The vector interface. A filter is written once, in the compiler's vector
 * arithmetic and the functions below, which avx2.h, avx512.h and neon.h define.
 *
 * A file that includes one of those is built with vector instructions allowed
 * anywhere, so it holds nothing that may run outside sm_call_vector().
 */
#ifndef _STRMATCH_SIMD_VECTOR_H
#define _STRMATCH_SIMD_VECTOR_H

#include "algos/compat.h"
#include "algos/matcher.h"

typedef u8 vec_t __attribute__((__vector_size__(VEC_BYTES)));
typedef u16 vec_pairs_t __attribute__((__vector_size__(VEC_BYTES)));
typedef u64 vec_words_t __attribute__((__vector_size__(VEC_BYTES)));
typedef u64 vec16_t __attribute__((__vector_size__(16)));

static __always_inline vec_t vec_min(vec_t a, vec_t b);
static __always_inline bool vec_has_zero(vec_t v);

/* Bit n is set where lane n is zero. */
static __always_inline u64 vec_zero_lanes(vec_t v);

/* A table of 16 bytes, and its entry for each lane of @index, which is below 16. */
static __always_inline vec_t vec_table(const u8 (*table)[16]);
static __always_inline vec_t vec_look_up(vec_t table, vec_t index);

/* The same by each lane's low nibble. A lane above 0x7f may give zero instead. */
static __always_inline vec_t vec_look_up_ascii(vec_t table, vec_t bytes);

/* On 16 bytes, whatever VEC_BYTES is. The middle is the second half of @a and the first of @b. */
static __always_inline u64 vec16_zero_lanes(vec16_t v);
static __always_inline vec16_t vec16_middle(vec16_t a, vec16_t b);

/* Gives @result, after whatever must follow the last vector instruction. */
static __always_inline unsigned int vec_leave(unsigned int result);

static __always_inline vec_t vec_repeat(u64 word)
{
	return (vec_t)((vec_words_t){ 0 } + word);
}

static __always_inline vec_t vec_load(const u8 *text)
{
	sm_count_filtered(VEC_BYTES);
	return get_unaligned((const vec_t *)text);
}

/* For bytes that are used twice: the compiler would load them twice, across two cache lines. */
static __always_inline vec_t vec_load_once(const u8 *text)
{
	vec_t bytes = vec_load(text);

	asm("" : VEC_CONSTRAINT(bytes));
	return bytes;
}

/* x86 cannot shift single bytes. */
static __always_inline vec_t vec_high_nibbles(vec_t v)
{
	return (vec_t)((vec_pairs_t)v >> 4) & 0xf;
}

#endif /* _STRMATCH_SIMD_VECTOR_H */
