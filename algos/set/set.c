// SPDX-License-Identifier: GPL-2.0
/* Building a set from its parts. */
#include <linux/err.h>

#include "algos/bulk.h"
#include "set.h"

static int check_limits(const struct strmatch_pattern *patterns, unsigned int count)
{
	unsigned int i, total = 0;

	if (count > STRMATCH_SET_MAX_PATTERNS)
		return -E2BIG;
	for (i = 0; i < count; i++) {
		if (!patterns[i].len)
			return -EINVAL;
		total += patterns[i].len;
		if (patterns[i].len > STRMATCH_SET_MAX_PATTERN_LEN || total > STRMATCH_SET_MAX_BYTES)
			return -E2BIG;
	}
	return 0;
}

static int build_filters(struct sm_set *set, struct sm_builder *builder)
{
	const struct sm_list *list = &set->list;
	u8 *key_ends = sm_builder_borrow(builder, list->count, 1);
	int err;

	if (!key_ends)
		return -ENOMEM;
	sm_keys_choose_widths(&set->keys, list);
	err = sm_set_plan(set, key_ends, builder) ?:
	      sm_keys_build(&set->keys, key_ends, builder) ?:
	      sm_shift_or_build(&set->shift_or, &set->keys, key_ends, builder);
	kvfree(key_ends);
	return err;
}

struct sm_set *sm_set_build(const struct strmatch_pattern *patterns, unsigned int count,
			    bool icase, bool killable, gfp_t gfp)
{
	struct sm_builder builder = { .gfp = gfp, .killable = killable };
	int err = check_limits(patterns, count);
	struct sm_set *set;

	if (err)
		return ERR_PTR(err);
	set = sm_builder_keep(&builder, 1, sizeof(*set));
	if (!set)
		return ERR_PTR(-ENOMEM);

	err = sm_list_build(&set->list, patterns, count, icase, &builder) ?:
	      sm_trie_build(&set->trie, &set->list, &builder) ?: build_filters(set, &builder);
	if (err) {
		sm_set_free(set);
		return ERR_PTR(err);
	}
	set->memory = builder.kept;
	return set;
}
SM_EXPORT_FOR_TESTS(sm_set_build);

void sm_set_free(struct sm_set *set)
{
	if (IS_ERR_OR_NULL(set))
		return;
	kvfree(set->shift_or.misfits);
	sm_keys_release(&set->keys);
	sm_trie_release(&set->trie);
	sm_list_release(&set->list);
	kvfree(set);
}
SM_EXPORT_FOR_TESTS(sm_set_free);
