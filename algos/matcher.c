// SPDX-License-Identifier: GPL-2.0
/* The part of preparing a pattern that is the same for every algorithm. */
#include <linux/cache.h>
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "matcher.h"
#include "word.h"

/*
 * One look-up serves both modes, so that no search loop exists twice. The
 * kernel's toupper() is Latin-1, and not idempotent: 0xFF -> 0xDF -> 0xBF.
 * Text and pattern are each folded exactly once.
 */
static u8 fold_tables[2][256] __ro_after_init;

/* The bits in which two bytes that fold to this one differ. */
static u8 varying_bits[256] __ro_after_init;

#ifdef STRMATCH_TESTING
struct sm_work sm_work;
EXPORT_SYMBOL_GPL(sm_work);
#endif

void sm_fold_init(void)
{
	unsigned int c;

	for (c = 0; c < 256; c++) {
		u8 upper = toupper(c);

		fold_tables[false][c] = c;
		fold_tables[true][c] = upper;
		/* 0xDF itself folds on, so 0xFF is alone in folding to it. */
		if (toupper(upper) == upper)
			varying_bits[upper] |= c ^ upper;
	}
}

const u8 *sm_fold_table(bool icase)
{
	return fold_tables[icase];
}

/*
 * The bits that every byte which matches at @pos shares with original[pos].
 * Agreement in those bits is a match, except where two bits are left out:
 * for 0xBF and 0xDF.
 */
u8 sm_case_mask(const struct sm_matcher *m, unsigned int pos)
{
	u8 ignored = m->icase ? varying_bits[m->folded[pos]] : 0;

	return ~ignored;
}

/* One mask that serves every position of the pattern. */
u8 sm_common_case_mask(const struct sm_matcher *m)
{
	unsigned int pos;
	u8 mask = 0xff;

	for (pos = 0; pos < m->len; pos++)
		mask &= sm_case_mask(m, pos);
	return mask;
}

/*
 * Number the different bytes among the pattern's first @len, at most 255, from
 * 1, and give their count plus one. A byte of text gets the class of the byte
 * that it matches, or 0: a table over classes is narrow, and needs no folding.
 */
unsigned int sm_byte_classes(const struct sm_request *req, unsigned int len, u8 *class)
{
	const u8 *fold = sm_fold_table(req->icase);
	unsigned int i, classes = 1;
	u8 of_folded[256] = {};

	for (i = 0; i < len; i++)
		if (!of_folded[fold[req->pattern[i]]])
			of_folded[fold[req->pattern[i]]] = classes++;
	for (i = 0; i < 256; i++)
		class[i] = of_folded[fold[i]];
	return classes;
}

struct sm_probe sm_byte_probe(const struct sm_matcher *m, unsigned int pos)
{
	u8 mask = sm_case_mask(m, pos);

	return (struct sm_probe){
		.mask = sm_repeat(mask),
		.value = sm_repeat(m->original[pos] & mask),
	};
}

static void find_borders(const u8 *pattern, unsigned int len, u8 *border)
{
	unsigned int n, prefix = 0;

	for (n = 1; n < len; n++) {
		while (prefix && pattern[n] != pattern[prefix])
			prefix = border[prefix];
		if (pattern[n] == pattern[prefix])
			prefix++;
		border[n + 1] = prefix;
	}
}

static void note_inner_bytes(struct sm_matcher *m)
{
	unsigned int pos;

	for (pos = 0; pos < m->len; pos++) {
		u8 byte = m->original[pos], other_case = byte ^ ~sm_case_mask(m, pos);
		u64 both = BIT_ULL(byte % 64) | BIT_ULL(other_case % 64);

		m->inner[0] |= pos + 1 < m->len ? both : 0;
		m->inner[1] |= pos ? both : 0;
	}
}

/*
 * Allocate @size zeroed bytes that start with a struct sm_matcher, and fill
 * that in. The copies of the pattern go behind them, in the same allocation.
 */
void *sm_matcher_alloc(const struct sm_algo *algo, const struct sm_request *req, size_t size)
{
	size_t pattern_size = size_mul(req->len, req->icase ? 2 : 1);
	size_t border_size = algo->scan ? req->len + 1 : 0;
	u8 *folded, *original, *border;
	struct sm_matcher *m;
	unsigned int i;

	m = req->alloc(size_add(size, size_add(pattern_size, border_size)), req->gfp);
	if (!m)
		return NULL;

	border = (u8 *)m + size;
	folded = border + border_size;
	original = folded + pattern_size - req->len;

	m->algo = algo;
	m->len = req->len;
	m->icase = req->icase;
	m->fold = sm_fold_table(req->icase);
	m->original = memcpy(original, req->pattern, req->len);
	for (i = 0; i < req->len; i++)
		folded[i] = m->fold[original[i]];
	m->folded = folded;
	m->start[0] = sm_byte_probe(m, 0);
	m->start[1] = sm_byte_probe(m, req->len > 1);

	if (algo->scan) {
		find_borders(folded, req->len, border);
		m->border = border;
		note_inner_bytes(m);
	}
	return m;
}
