// SPDX-License-Identifier: GPL-2.0
/* A table of names, with or without a pattern beside it, on every code path against the model. */
#include <err.h>

#include "algos/simd/path.h"
#include "kunit/name_oracle.h"
#include "recipe.h"

#define MAX_NAMES	16

/*
 * An input is this, and a recipe for a list and a text. The list is lines of a digit
 * for the field, one for the flags, and a name; the first other line starts the text.
 */
struct choices {
	u8 icase:1, no_vectors:1, block_count:3;
	u8 pattern_len;
	u8 blocks[7];
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void take_names(struct name_rig *rig)
{
	struct search *s = &rig->search;
	const u8 *end;

	while (rig->count < MAX_NAMES && s->text_len > 2) {
		end = memchr(s->text + 2, '\n', min(s->text_len - 2, 256U));
		if (!end || !name_rig_add(rig, s->text[0] - '0', s->text[1] - '0', s->text + 2,
					  end - s->text - 2))
			return;
		s->text_len -= end + 1 - s->text;
		s->text = end + 1;
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 bytes[MAX_BYTES], records[MAX_NAMES * NAME_ROOM];
	const struct choices *c = (const void *)data;
	unsigned int blocks[ARRAY_SIZE(c->blocks)], i;
	u32 offsets[MAX_NAMES];
	struct name_rig rig = { records, offsets, .search = { .text = bytes, .blocks = blocks } };
	struct search *s = &rig.search;
	struct strmatch_pattern pattern;
	struct verdict v;

	if (size < sizeof(*c))
		return -1;
	s->text_len = expand(bytes, data + sizeof(*c), size - sizeof(*c), 0xff);
	take_names(&rig);
	if (c->pattern_len && c->pattern_len <= s->text_len) {
		pattern = (struct strmatch_pattern){ s->text + s->text_len - c->pattern_len,
						     c->pattern_len };
		s->set = &pattern;
		s->set_count = 1;
	}
	s->flags = c->icase ? TS_IGNORECASE : 0;
	s->isolate = true;
	s->block_count = c->block_count;
	for (i = 0; i < s->block_count; i++)
		blocks[i] = block_size(c->blocks[i]);
	shim_simd_forbidden = c->no_vectors;

	if (name_rig_build(&rig))
		abort();
	for (i = 0; i < ARRAY_SIZE(paths); i++) {
		if (sm_path_select(paths[i]))
			continue;
		v = name_rig_judge(&rig);
		if (v.fault) {
			warnx("%s: %s: %d for %d", paths[i], v.fault, v.got, v.expected);
			abort();
		}
	}
	name_rig_release(&rig);
	return 0;
}
