// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Blocks, seams and resuming
 *
 * textsearch hands over a text in blocks, forward only, and unmaps each when
 * the next is asked for. The algorithms search one flat buffer. All that has to
 * cross the seam between two blocks is one number: the length of the longest
 * prefix of the pattern that ends the text so far. The bytes themselves are
 * then known from the pattern.
 *
 * With the pattern "abcabd" and the blocks "..xabca" and "bcabd..":
 *
 * 1. The algorithm scans the first block, and finds no match inside it.
 * 2. The block's last five bytes end with the prefix "abca": 4 is carried.
 * 3. The second block is followed a byte at a time, along the pattern's
 *    borders: 5 after "b", 3 after "c", then 4, 5, and 6, a match.
 *
 * Step 3 stops as soon as the prefix lies wholly in the new block, which the
 * algorithm then scans. Steps 2 and 3 each read less than a pattern's length
 * and no more than the block, so time is linear however the text is cut.
 *
 * An algorithm that has feed() carries its own state, and needs none of this.
 */
#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/fast/scan.h"
#include "algos/word.h"
#include "saved_end.h"
#include "stream.h"
#include "strmatch.h"

/*
 * Following this many bytes costs about as much as starting a scan and a look
 * at the block's end, which needs more than a word.
 */
#define SHORT_BLOCK	16

/* In place of a prefix's length: this bit, and how many of the last bytes were saved. */
#define END_IS_SAVED	BIT(31)

/*
 * Extend the matched prefix over a block, a byte at a time. With @seam_only,
 * stop once it no longer reaches back before the block. Gives the end of a
 * match, or SM_NONE.
 */
static __always_inline unsigned int follow(const struct sm_matcher *m, u32 *carried,
					   const u8 *text, unsigned int len, bool seam_only)
{
	const u8 *pattern = m->folded, *border = m->border, *fold = m->fold;
	size_t matched = *carried, pos;

	for (pos = 0; pos < len && (!seam_only || matched > pos); pos++) {
		u8 byte = fold[text[pos]];

		sm_count(1);
		while (byte != pattern[matched] && matched) {
			sm_count(1);
			matched = border[matched];
		}
		if (byte == pattern[matched] && ++matched == m->len)
			return pos + 1;
	}
	*carried = matched;
	return SM_NONE;
}

static noinline unsigned int follow_seam(const struct sm_matcher *m, u32 *carried,
					 const u8 *text, unsigned int len)
{
	return follow(m, carried, text, len, true);
}

static noinline u32 follow_end(const struct sm_matcher *m, const u8 *text, unsigned int len)
{
	u32 matched = 0;

	follow(m, &matched, text, len, false);
	return matched;
}

static __always_inline unsigned long mark_starts(const struct sm_matcher *m, const u8 *text)
{
	return sm_zero_bytes(sm_probe_word(m->start[0], text) |
			     sm_probe_word(m->start[1], text + 1));
}

/*
 * The longest prefix of the pattern that ends a block with no match inside.
 * Mostly there is none: look for its first two bytes, a word at a time.
 */
static __always_inline u32 prefix_at_end(const struct sm_matcher *m, const u8 *text,
					 unsigned int len)
{
	const u8 *end = text + len, *last_word = end - SM_WORD - 1;
	const u8 *at = end - min(len, m->len - 1);
	unsigned long marks;

	for (; at < last_word; at += SM_WORD) {
		marks = mark_starts(m, at);
		if (unlikely(marks))
			goto found;
	}
	at = last_word;
	marks = mark_starts(m, at);
	if (likely(!marks)) {
		sm_count(1);
		return m->fold[end[-1]] == m->folded[0];
	}
found:
	at += sm_first_mark(marks);
	return follow_end(m, at, end - at);
}

/* feed(), for an algorithm that only has scan(). */
static __always_inline unsigned int feed_scanner(const struct sm_matcher *m, u32 *carried,
						 u8 *saved_end, const u8 *text, unsigned int len)
{
	unsigned int at, saved;

	if (*carried & END_IS_SAVED) {
		saved = *carried & ~END_IS_SAVED;
		*carried = 0;
		if (unlikely(sm_may_span(m, saved_end[-1], text[0])))
			*carried = prefix_at_end(m, saved_end - saved, saved);
	}

	/* Rare, but no unlikely(): as cold code this loop takes up to twice as long. */
	if (len <= SHORT_BLOCK)
		return follow(m, carried, text, len, false);

	if (unlikely(*carried)) {
		u32 matched = *carried;

		at = follow_seam(m, &matched, text, len);
		*carried = matched;
		if (at != SM_NONE || matched > len)
			return at;
	}
	if (likely(len >= m->len)) {
		/* An indirect call may be a retpoline, as dear as fast's whole scan. */
		if (likely(m->algo == &sm_fast))
			at = sm_fast_scan(m, text, len);
		else
			at = m->algo->scan(m, text, len);
		if (unlikely(at != SM_NONE))
			return at + m->len;
	}

	if (unlikely(len < SM_PIECE)) {
		*carried = prefix_at_end(m, text, len);
	} else if (likely(m->len <= SM_PIECE)) {
		sm_save_end(saved_end, text + len, SM_PIECE, len);
		*carried = END_IS_SAVED | SM_PIECE;
	} else {
		saved = min(len, m->len - 1);
		sm_save_end(saved_end, text + len, saved, len);
		*carried = END_IS_SAVED | saved;
	}
	return SM_NONE;
}

/* Never asks for a block beyond the match, which the next call could not undo. */
static __always_inline unsigned int find(struct ts_config *conf, struct ts_state *state,
					 bool scans)
{
	const struct sm_matcher *m = sm_conf_matcher(conf);
	unsigned int consumed = state->offset, len, end;
	u8 saved[SM_SAVED_MAX] __aligned(8) __uninitialized;
	struct sm_carry carry = {};
	const u8 *text;

	/* The text before a resumed search is the pattern itself. */
	if (unlikely(consumed) && (conf->flags & STRMATCH_OVERLAP)) {
		if (scans)
			carry.matched = m->border[m->len];
		else
			carry = m->algo->after_match(m);
	}

	while ((len = conf->get_next_block(consumed, &text, conf, state))) {
		if (scans)
			end = feed_scanner(m, &carry.matched, saved + sizeof(saved), text, len);
		else
			end = m->algo->feed(m, &carry, text, len);
		if (unlikely(end != SM_NONE)) {
			state->offset = consumed + end;
			return state->offset - m->len;
		}
		consumed += len;
	}
	return UINT_MAX;
}

static noinline unsigned int find_by_feeding(struct ts_config *conf, struct ts_state *state)
{
	return find(conf, state, false);
}

unsigned int sm_stream_find(struct ts_config *conf, struct ts_state *state)
{
	if (unlikely(!sm_conf_matcher(conf)->border))
		return find_by_feeding(conf, state);
	return find(conf, state, true);
}

static void *alloc_behind_config(size_t size, gfp_t gfp)
{
	size_t padding = SM_MATCHER_OFFSET - TS_PRIV_ALIGN(sizeof(struct ts_config));
	struct ts_config *conf;

	if (size > INT_MAX)
		return NULL;
	conf = alloc_ts_config(padding + size, gfp);
	return IS_ERR(conf) ? NULL : sm_conf_matcher(conf);
}

struct ts_config *sm_stream_init(const struct sm_algo *algo, const void *pattern,
				 unsigned int len, gfp_t gfp, int flags)
{
	const struct sm_request req = {
		.pattern = pattern,
		.len = len,
		.icase = flags & TS_IGNORECASE,
		.gfp = gfp,
		.alloc = alloc_behind_config,
	};
	struct ts_config *conf;
	struct sm_matcher *m;

	if (!len)
		return ERR_PTR(-EINVAL);
	if (len > algo->max_len)
		return ERR_PTR(-E2BIG);

	m = algo->prepare(&req);
	if (!m)
		return ERR_PTR(-ENOMEM);

	conf = (void *)m - SM_MATCHER_OFFSET;
	conf->flags = flags;
	return conf;
}

void sm_stream_destroy(struct ts_config *conf)
{
	struct sm_matcher *m = sm_conf_matcher(conf);

	if (m->algo->release)
		m->algo->release(m);
}

/* Not the folded bytes: folding them again could give another pattern. */
void *sm_stream_pattern(struct ts_config *conf)
{
	return (void *)sm_conf_matcher(conf)->original;
}

unsigned int sm_stream_pattern_len(struct ts_config *conf)
{
	return sm_conf_matcher(conf)->len;
}
