// SPDX-License-Identifier: GPL-2.0
/* The text index as other modules see it.  strmatch.h documents each function. */
#include <linux/build_bug.h>
#include <linux/err.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "algos/automaton/index.h"
#include "strmatch.h"

static_assert(STRMATCH_INDEX_MAX_LEN == SM_AUTOMATON_MAX_LEN);
static_assert(STRMATCH_INDEX_ABSENT_MAX == SM_ABSENT_MAX_LEN);
static_assert(STRMATCH_INDEX_MAX_LEN <= 1U << STRMATCH_INDEX_ABSENT_MAX);

struct strmatch_index {
	struct sm_index core;
};

struct strmatch_index *strmatch_index_build(const void *text, size_t len, gfp_t gfp)
{
	struct strmatch_index *index;
	int err;

	if (len > STRMATCH_INDEX_MAX_LEN)
		return ERR_PTR(-E2BIG);

	index = kmalloc(sizeof(*index), gfp);
	if (!index)
		return ERR_PTR(-ENOMEM);

	err = sm_index_build(&index->core, text, len, gfp);
	if (err) {
		kfree(index);
		return ERR_PTR(err);
	}
	return index;
}
EXPORT_SYMBOL_GPL(strmatch_index_build);

void strmatch_index_free(struct strmatch_index *index)
{
	if (IS_ERR_OR_NULL(index))
		return;
	sm_index_free(&index->core);
	kfree(index);
}
EXPORT_SYMBOL_GPL(strmatch_index_free);

int strmatch_index_contains(const struct strmatch_index *index, const void *pattern, size_t len)
{
	if (!len)
		return -EINVAL;
	return sm_index_walk(&index->core, pattern, len) != SM_NO_EDGE;
}
EXPORT_SYMBOL_GPL(strmatch_index_contains);

int strmatch_index_first(const struct strmatch_index *index, const void *pattern, size_t len)
{
	u32 state;

	if (!len)
		return -EINVAL;
	state = sm_index_walk(&index->core, pattern, len);
	if (state == SM_NO_EDGE)
		return -ENOENT;
	return sm_state_first_end(&index->core.sa, state) - len;
}
EXPORT_SYMBOL_GPL(strmatch_index_first);

int strmatch_index_count(const struct strmatch_index *index, const void *pattern, size_t len)
{
	u32 state;

	if (!len)
		return -EINVAL;
	state = sm_index_walk(&index->core, pattern, len);
	return state == SM_NO_EDGE ? 0 : index->core.count[state];
}
EXPORT_SYMBOL_GPL(strmatch_index_count);

int strmatch_index_for_each(const struct strmatch_index *index, const void *pattern, size_t len,
			    int (*visit)(unsigned int offset, void *arg), void *arg)
{
	const struct sm_index *core = &index->core;
	const u32 *ends;
	u32 state, left;
	int stop = 0;

	if (!len)
		return -EINVAL;
	state = sm_index_walk(core, pattern, len);
	if (state == SM_NO_EDGE)
		return 0;

	ends = core->ends + sm_index_run(core, state);
	for (left = core->count[state]; left && !stop; left--)
		stop = visit(ends[left - 1] - len, arg);
	return stop;
}
EXPORT_SYMBOL_GPL(strmatch_index_for_each);

int strmatch_index_absent(const struct strmatch_index *index, const void *alphabet,
			  size_t alphabet_len, void *buf, size_t size)
{
	const u8 *given = alphabet;
	u32 count = 0, byte;
	u8 letters[256];
	size_t i;

	/* letters[] first flags each byte, then lists those flagged. */
	memset(letters, !given, sizeof(letters));
	for (i = 0; given && i < alphabet_len; i++)
		letters[given[i]] = true;
	for (byte = 0; byte < sizeof(letters); byte++)
		if (letters[byte])
			letters[count++] = byte;
	if (!count)
		return -EINVAL;

	return sm_index_absent(&index->core, letters, count, buf, size);
}
EXPORT_SYMBOL_GPL(strmatch_index_absent);
