// SPDX-License-Identifier: GPL-2.0
/*
 * Every backend, and every code path of fast, against the naive search. Each
 * block is an allocation of its own, freed when the next is asked for.
 */
#include <err.h>

#include "algos/simd/path.h"
#include "kunit/oracle.h"
#include "strmatch.h"

#define MAX_TEXT	2048

/* An input is this, the pattern, and a recipe for the text. */
struct choices {
	u8 icase:1, overlap:1, no_vectors:1, long_pattern:1, pieces:1, block_count:3;
	u8 pattern_len;
	u8 blocks[7];
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/*
 * With @pieces, a 1 and two more bytes stand for a piece of the pattern, so that
 * near misses are a mutation or two away.
 */
static unsigned int make_text(u8 *text, const struct search *s, const u8 *recipe, size_t size,
			      bool pieces)
{
	unsigned int len = 0, from, count;

	for (; size && len < MAX_TEXT; recipe++, size--) {
		if (!pieces || *recipe != 1 || size < 3) {
			text[len++] = *recipe;
			continue;
		}
		from = recipe[1] % s->pattern_len;
		count = min(s->pattern_len - from, MAX_TEXT - len);
		count -= recipe[2] % count;
		memcpy(text + len, s->pattern + from, count);
		len += count;
		recipe += 2;
		size -= 2;
	}
	return len;
}

static void judge(const char *backend, const struct search *s, unsigned int max_len)
{
	struct ts_config *conf;
	struct verdict v = {};

	conf = textsearch_prepare(backend, s->pattern, s->pattern_len, GFP_KERNEL, s->flags);
	if (s->pattern_len > max_len) {
		if (PTR_ERR(conf) != -E2BIG)
			v.fault = "it took too long a pattern";
	} else if (IS_ERR(conf)) {
		v.fault = "it refused the pattern";
	} else {
		v = judge_search(conf, s);
		textsearch_destroy(conf);
	}
	if (v.fault) {
		warnx("%s (%s): %s: %d for %d", backend, sm_path_name(), v.fault, v.got, v.expected);
		abort();
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const char *const paths[] = { "scalar", "neon", "avx2", "avx512" };
	const struct choices *c = (const void *)data;
	unsigned int blocks[ARRAY_SIZE(c->blocks)], i;
	struct search s = { .blocks = blocks, .isolate = true };
	static u8 text[MAX_TEXT];

	if (size < sizeof(*c))
		return -1;
	s.pattern = data + sizeof(*c);
	s.pattern_len = 1 + c->pattern_len + 256 * c->long_pattern;
	if (size < sizeof(*c) + s.pattern_len)
		return -1;

	s.flags = (c->icase ? TS_IGNORECASE : 0) | (c->overlap ? STRMATCH_OVERLAP : 0);
	s.text = text;
	s.text_len = make_text(text, &s, s.pattern + s.pattern_len,
			       size - sizeof(*c) - s.pattern_len, c->pieces);
	s.block_count = c->block_count;
	for (i = 0; i < s.block_count; i++)
		blocks[i] = c->blocks[i] < 200 ? c->blocks[i] : 200 + (c->blocks[i] - 200) * 11;
	shim_simd_forbidden = c->no_vectors;

	judge("twoway", &s, 255);
	judge("rf", &s, 255);
	judge("rc", &s, 255);
	judge("dawg", &s, U16_MAX);
	for (i = 0; i < ARRAY_SIZE(paths); i++)
		if (!sm_path_select(paths[i]))
			judge("fast", &s, U16_MAX);
	return 0;
}
