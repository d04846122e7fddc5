/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What every search algorithm offers, and what all prepared patterns share.
 * Nothing in algos/ knows of skbs or of textsearch: text is one flat buffer.
 */
#ifndef _STRMATCH_MATCHER_H
#define _STRMATCH_MATCHER_H

#include <linux/build_bug.h>
#include <linux/compiler.h>
#include <linux/export.h>
#include <linux/gfp.h>
#include <linux/limits.h>
#include <linux/types.h>

#define SM_NONE		UINT_MAX

/* The longest pattern of an algorithm with scan(): positions fit in a byte. */
#define SM_SCAN_MAX_LEN	255

/* 2^32 over the golden ratio, which spreads similar keys over a product's top bits. */
#define SM_HASH_FACTOR	0x9e3779b1U

/*
 * sm_count(n) stands wherever a search compares n bytes with the pattern, and
 * sm_count_filtered(n) where it reads them only to skip or to filter. The
 * tests bound the sums, which are exact only while one search runs at a time.
 * In the shipped module both are empty.
 */
#ifdef STRMATCH_TESTING
struct sm_work {
	unsigned long compared;
	unsigned long filtered;
};

extern struct sm_work sm_work;
#define sm_count(n)		((void)(sm_work.compared += (n)))
#define sm_count_filtered(n)	((void)(sm_work.filtered += (n)))
#define SM_EXPORT_FOR_TESTS(f)	EXPORT_SYMBOL_GPL(f)
#else
#define sm_count(n)		((void)0)
#define sm_count_filtered(n)	((void)0)
#define SM_EXPORT_FOR_TESTS(f)	static_assert(true)
#endif

/**
 * struct sm_request - a pattern to prepare
 * @pattern: its bytes, as the user gave them
 * @len: from 1 to the algorithm's max_len
 * @icase: compare under the kernel's toupper()
 * @gfp: the mask for every allocation
 * @alloc: gives the zeroed, 8-byte aligned memory of the matcher, or NULL.
 *	Whoever asked for the matcher frees it.
 */
struct sm_request {
	const u8 *pattern;
	unsigned int len;
	bool icase;
	gfp_t gfp;
	void *(*alloc)(size_t size, gfp_t gfp);
};

/**
 * struct sm_probe - a test of a word of text against bytes of the pattern
 * @mask: the bits that do not depend on case
 * @value: those bits in the pattern
 */
struct sm_probe {
	unsigned long mask;
	unsigned long value;
};

/**
 * struct sm_matcher - a prepared pattern; the first member of each algorithm's own
 * @algo: the algorithm that made it
 * @fold: maps a byte of text to what stands for it in @folded
 * @folded: the pattern, mapped by @fold once
 * @border: scan() algorithms only. border[n], for n from 1 to @len, is the
 *	length of the longest proper prefix that ends the first n bytes.
 * @len: the pattern's length
 * @icase: whether @fold folds case
 * @start: the pattern's first and second byte, in every byte of a word
 * @inner: scan() algorithms only. A bit for the low six bits of each byte that
 *	may stand before a seam inside a match, and of each that may stand after one.
 * @original: the pattern as given
 *
 * A search only reads it, so all CPUs may share one.
 */
struct sm_matcher {
	const struct sm_algo *algo;
	const u8 *fold;
	const u8 *folded;
	const u8 *border;
	unsigned int len;
	bool icase;
	struct sm_probe start[2];
	u64 inner[2];
	const u8 *original;
};

/**
 * struct sm_carry - what feed() remembers from one buffer to the next
 * @node: the algorithm's own; 0 at the start of a text
 * @matched: how many of the last bytes count towards a match; 0 at the start
 */
struct sm_carry {
	u32 node;
	u32 matched;
};

/**
 * struct sm_algo - a search algorithm, with either @scan or @feed
 * @max_len: the longest pattern that it takes
 * @prepare: builds a matcher, or gives NULL for want of memory. It calls
 *	sm_matcher_alloc() after all else that can fail.
 * @release: optional; frees what @prepare holds besides the matcher itself
 * @scan: gives the offset of the leftmost match that lies wholly in a buffer,
 *	or %SM_NONE, in O(len). The buffer is no shorter than the pattern.
 * @feed: goes on through the next buffer of a text. Gives the offset in this
 *	buffer just after the first match that ends in it, or %SM_NONE.
 * @after_match: with @feed; the carry just after a match, from which @feed
 *	finds the matches that overlap it
 */
struct sm_algo {
	unsigned int max_len;
	struct sm_matcher *(*prepare)(const struct sm_request *req);
	void (*release)(struct sm_matcher *m);
	unsigned int (*scan)(const struct sm_matcher *m, const u8 *text, unsigned int len);
	unsigned int (*feed)(const struct sm_matcher *m, struct sm_carry *carry,
			     const u8 *text, unsigned int len);
	struct sm_carry (*after_match)(const struct sm_matcher *m);
};

extern const struct sm_algo sm_twoway, sm_rf, sm_rc, sm_dawg, sm_fast;

/* Whether a byte of text matches the pattern at @pos. */
static __always_inline bool sm_matches(const struct sm_matcher *m, size_t pos, u8 byte)
{
	sm_count(1);
	return m->fold[byte] == m->folded[pos];
}

/* False if no match has these two bytes of text side by side. */
static __always_inline bool sm_may_span(const struct sm_matcher *m, u8 before, u8 after)
{
	return m->inner[0] >> before % 64 & m->inner[1] >> after % 64 & 1;
}

void sm_fold_init(void);
const u8 *sm_fold_table(bool icase);
u8 sm_case_mask(const struct sm_matcher *m, unsigned int pos);
u8 sm_common_case_mask(const struct sm_matcher *m);
unsigned int sm_byte_classes(const struct sm_request *req, unsigned int len, u8 *class);
struct sm_probe sm_byte_probe(const struct sm_matcher *m, unsigned int pos);
void *sm_matcher_alloc(const struct sm_algo *algo, const struct sm_request *req, size_t size);

#endif /* _STRMATCH_MATCHER_H */
