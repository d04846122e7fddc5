// SPDX-License-Identifier: GPL-2.0
/*
 * A set on every code path against the naive search. Each block is an
 * allocation of its own, freed when the next is asked for.
 */
#include <err.h>

#include "algos/simd/path.h"
#include "kunit/oracle.h"
#include "recipe.h"

#define MAX_PATTERNS	64

/* An input is this, each pattern's length less one, and a recipe for patterns and text. */
struct choices {
	u8 icase:1, no_vectors:1, short_patterns:1, block_count:3;
	u8 count;
	u8 blocks[7];
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void judge_paths(const struct search *s)
{
	struct ts_config *conf = strmatch_prepare_any(s->set, s->set_count, GFP_KERNEL, s->flags);
	struct verdict v;
	unsigned int i;

	if (IS_ERR(conf))
		abort();
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		if (sm_path_select(paths[i]))
			continue;
		v = judge_search(conf, s);
		if (v.fault) {
			warnx("%s: %s: %d for %d", paths[i], v.fault, v.got, v.expected);
			abort();
		}
	}
	textsearch_destroy(conf);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct choices *c = (const void *)data;
	unsigned int blocks[ARRAY_SIZE(c->blocks)], count, len, i;
	struct strmatch_pattern set[MAX_PATTERNS];
	static u8 bytes[MAX_BYTES];
	struct search s = { .set = set, .text = bytes, .blocks = blocks, .isolate = true };

	if (size < sizeof(*c))
		return -1;
	count = min_t(size_t, c->count % MAX_PATTERNS, size - sizeof(*c));
	data += sizeof(*c);
	s.text_len = expand(bytes, data + count, size - sizeof(*c) - count, 1);
	for (; s.set_count < count; s.text += len, s.text_len -= len) {
		len = 1 + data[s.set_count] % (c->short_patterns ? 12 : STRMATCH_SET_MAX_PATTERN_LEN);
		if (len > s.text_len)
			break;
		set[s.set_count++] = (struct strmatch_pattern){ s.text, len };
	}

	s.flags = c->icase ? TS_IGNORECASE : 0;
	s.block_count = c->block_count;
	for (i = 0; i < s.block_count; i++)
		blocks[i] = block_size(c->blocks[i]);
	shim_simd_forbidden = c->no_vectors;
	judge_paths(&s);
	return 0;
}
