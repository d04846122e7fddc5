// SPDX-License-Identifier: GPL-2.0
/* Choosing what fast's filters look for. */
#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "algos/traffic.h"
#include "fast.h"

/*
 * A gram look-up costs about as much as probing a word of windows, and stops
 * far less often on text. Below this stride the probes alone are faster.
 */
#define MIN_STRIDE	6

/* Asking for the vector registers takes as long as half this many words or grams do. */
#define VECTORS_PAY_FROM	12

/* Enough to place 16 grams nearly always, at a few microseconds for all tries. */
#define FACTOR_TRIES	32

/*
 * Rare bytes, but not ones that tend to come together: a byte that is probed
 * already passes in every run of it, and neighbours pass in common syllables.
 */
static void choose_probes(struct sm_fast *f)
{
	enum { NEIGHBOUR = 16, SAME_BYTE = 128, TAKEN = 1024 };
	const struct sm_matcher *m = &f->m;
	u16 cost[SM_SCAN_MAX_LEN];
	unsigned int probe, pos, best;

	for (pos = 0; pos < m->len; pos++) {
		u8 byte = m->original[pos], other_case = byte ^ ~sm_case_mask(m, pos);

		cost[pos] = sm_commonness(byte);
		if (other_case != byte)
			cost[pos] = max_t(u16, cost[pos], sm_commonness(other_case));
	}

	for (probe = 0; probe < SM_PROBES; probe++) {
		for (best = 0, pos = 1; pos < m->len; pos++)
			if (cost[pos] < cost[best])
				best = pos;
		f->probe_pos[probe] = best;
		f->probes[probe] = sm_byte_probe(m, best);

		for (pos = 0; pos < m->len; pos++) {
			if (m->folded[pos] == m->folded[best])
				cost[pos] += SAME_BYTE;
			if (pos + 1 == best || pos == best + 1)
				cost[pos] += NEIGHBOUR;
		}
		cost[best] += TAKEN;
	}
}

static struct sm_check check_for(const struct sm_matcher *m, unsigned int start,
				 unsigned int width)
{
	struct sm_check check = {};
	unsigned int i;

	for (i = 0; i < width; i++) {
		u64 mask = sm_case_mask(m, start + i);

		check.mask |= mask << 8 * i;
		check.value |= (m->original[start + i] & mask) << 8 * i;
	}
	return check;
}

static u32 gram_from_end(const struct sm_fast *f, unsigned int distance)
{
	return get_unaligned_le32(f->m.original + f->m.len - SM_GRAM_LEN - distance) & f->gram_mask;
}

/* How many of the last @most grams fit the table under @factor. */
static unsigned int place_grams(struct sm_fast *f, u32 factor, unsigned int most)
{
	u64 taken = 0;
	unsigned int i;

	BUILD_BUG_ON(ARRAY_SIZE(f->grams) > 64);
	for (i = 0; i < most; i++) {
		u32 gram = gram_from_end(f, i), slot = sm_gram_slot(gram, factor);

		if (taken & BIT_ULL(slot) && f->grams[slot] != (u16)gram)
			break;
		taken |= BIT_ULL(slot);
		f->grams[slot] = gram;
	}
	return i;
}

static void choose_grams(struct sm_fast *f)
{
	unsigned int most, try, stride = 0;
	u32 factor = SM_HASH_FACTOR;

	if (f->m.len < MIN_STRIDE + SM_GRAM_LEN - 1)
		return;
	most = min_t(unsigned int, f->m.len - SM_GRAM_LEN + 1, SM_MAX_STRIDE);
	f->gram_mask = sm_common_case_mask(&f->m) * 0x01010101U;

	for (try = 0; try < FACTOR_TRIES && stride < most; try++, factor *= SM_HASH_FACTOR) {
		unsigned int placed = place_grams(f, factor, most);

		if (placed > stride) {
			stride = placed;
			f->gram_factor = factor;
		}
	}

	/* A free slot passes whatever starts like it, so it must not be zeroes. */
	memset(f->grams, 0xa7, sizeof(f->grams));
	f->stride = place_grams(f, f->gram_factor, stride);
}

struct sm_matcher *sm_fast_prepare(const struct sm_request *req)
{
	unsigned int width = sm_ends_width(req->len);
	struct sm_fast *f;

	f = sm_matcher_alloc(&sm_fast, req, sizeof(*f));
	if (!f)
		return NULL;

	choose_probes(f);
	choose_grams(f);
	f->vectors_from = VECTORS_PAY_FROM * max_t(unsigned int, f->stride, 8);
	BUILD_BUG_ON(VECTORS_PAY_FROM * 8 < SM_VECTOR_WINDOWS);
	f->ends[0] = check_for(&f->m, 0, width);
	f->ends[1] = check_for(&f->m, req->len - width, width);
	/* The ends cover 16 bytes, and masking the usual case bit admits no third byte. */
	f->exact = req->len <= 16 && (sm_common_case_mask(&f->m) | 0x20) == 0xff;
	f->cut = sm_twoway_cut(&f->m);
	return &f->m;
}
