/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of fast share. fast.c explains the method. */
#ifndef _STRMATCH_FAST_H
#define _STRMATCH_FAST_H

#include "algos/compat.h"
#include "algos/matcher.h"
#include "algos/twoway.h"

#define SM_PROBES		3

/* The windows that a vector filter tests at once, and so the least that it takes. */
#define SM_VECTOR_WINDOWS	64

/* A gram is this many adjacent bytes. Four are one load, and seldom recur by chance. */
#define SM_GRAM_LEN		4

/* 64 slots keep a rule within 512 bytes. More than 24 grams hardly ever fit them. */
#define SM_GRAM_HASH_BITS	6
#define SM_MAX_STRIDE		24

/* A test of up to eight bytes of a window, as struct sm_probe. */
struct sm_check {
	u64 mask;
	u64 value;
};

/**
 * struct sm_fast - a pattern prepared for fast
 * @m: the common part
 * @probe_pos: the positions of the pattern's rarest bytes, the rarest first
 * @exact: whether a window that passes the probes and @ends is a match
 * @cut: for the Two-Way search that checks the others
 * @stride: how many windows one look-up in @grams covers; 0 if there is no table
 * @vectors_from: the least number of windows for which vectors pay
 * @gram_mask: takes the case bits out of a gram
 * @gram_factor: hashes the pattern's grams to different slots
 * @probes: the bytes at @probe_pos
 * @ends: the pattern's first and last bytes: eight of each, or four, or none
 * @grams: in the slot of each of the pattern's last @stride grams, its low half
 */
struct sm_fast {
	struct sm_matcher m;
	u8 probe_pos[SM_PROBES];
	bool exact;
	struct sm_cut cut;
	u8 stride;
	u16 vectors_from;
	u32 gram_mask;
	u32 gram_factor;
	struct sm_probe probes[SM_PROBES];
	struct sm_check ends[2];
	u16 grams[1 << SM_GRAM_HASH_BITS];
};

static __always_inline u32 sm_gram_slot(u32 gram, u32 factor)
{
	return gram * factor >> (32 - SM_GRAM_HASH_BITS);
}

static __always_inline bool sm_gram_is_known(const struct sm_fast *f, const u8 *text)
{
	u32 gram = get_unaligned_le32(text) & f->gram_mask;

	sm_count_filtered(SM_GRAM_LEN);
	return f->grams[sm_gram_slot(gram, f->gram_factor)] == (u16)gram;
}

/*
 * The gram that ends a window also lies in the next stride - 1 windows, each
 * time a byte further from the end. If it is none of the pattern's last stride
 * grams, none of those windows is a match.
 */
static __always_inline size_t sm_skip_by_grams(const struct sm_fast *f, const u8 *text, size_t pos,
					       size_t windows)
{
	const u8 *last_gram = text + f->m.len - SM_GRAM_LEN;

	while (likely(!sm_gram_is_known(f, last_gram + pos))) {
		pos += f->stride;
		if (pos >= windows || unlikely(sm_gram_is_known(f, last_gram + pos)))
			break;
		pos += f->stride;
		if (pos >= windows)
			break;
	}
	return pos;
}

/* The width of each of @ends. Below four bytes the probes cover the pattern. */
static __always_inline unsigned int sm_ends_width(unsigned int len)
{
	return len >= 8 ? 8 : len >= 4 ? 4 : 0;
}

static __always_inline bool sm_ends_match(const struct sm_fast *f, const u8 *window)
{
	const u8 *end = window + f->m.len;
	unsigned int width = sm_ends_width(f->m.len);
	u64 head = 0, tail = 0;

	sm_count_filtered(2 * width);
	if (width == 8) {
		head = get_unaligned_le64(window);
		tail = get_unaligned_le64(end - 8);
	} else if (width == 4) {
		head = get_unaligned_le32(window);
		tail = get_unaligned_le32(end - 4);
	}
	return !(((head & f->ends[0].mask) ^ f->ends[0].value) |
		 ((tail & f->ends[1].mask) ^ f->ends[1].value));
}

/*
 * The filters. Each gives one of @windows windows that passes the probes and the
 * ends, and has no match before it; or SM_NONE where none is a match.
 */
unsigned int sm_filter_by_probes(const struct sm_fast *f, const u8 *text, unsigned int windows);
unsigned int sm_filter_avx2(const struct sm_fast *f, const u8 *text, unsigned int windows);
unsigned int sm_filter_avx512(const struct sm_fast *f, const u8 *text, unsigned int windows);
unsigned int sm_filter_neon(const struct sm_fast *f, const u8 *text, unsigned int windows);

/* The scalar filter, from a window at which its skip loop has stopped. */
unsigned int sm_scalar_filter_from(const struct sm_fast *f, const u8 *text, size_t pos,
				   size_t windows);

struct sm_matcher *sm_fast_prepare(const struct sm_request *req);

#endif /* _STRMATCH_FAST_H */
