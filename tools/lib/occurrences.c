// SPDX-License-Identifier: GPL-2.0
/* Every occurrence of many patterns in one pass, with the automaton of the module's sets. */
#include "occurrences.h"

#include "algos/set/set.h"
#include "memory.h"
#include "message.h"

/* A set holds equal patterns once. @repeat leads from each to the next, or is 0. */
struct occurrence_finder {
	struct sm_set *set;
	u32 repeat[];
};

/* The longest match at a pattern's own end is that pattern. */
static u32 first_equal(const struct sm_set *set, const struct strmatch_pattern *pattern)
{
	unsigned int done, end;
	u32 node = SM_ROOT;

	for (done = 0; done < pattern->len; done += min(end, pattern->len))
		end = sm_trie_run(&set->trie, &set->list, &node, pattern->bytes + done,
				  pattern->len - done);
	return set->list.origin[sm_trie_take_match(&set->trie, &set->list, &node)];
}

struct occurrence_finder *occurrence_finder_build(const struct strmatch_pattern *patterns,
						  size_t count, bool icase)
{
	struct sm_set *set = sm_set_build(patterns, min_t(size_t, count, UINT_MAX), icase, false,
					  GFP_KERNEL);
	struct occurrence_finder *finder;
	u32 first;

	if (PTR_ERR(set) == -ENOMEM)
		must(NULL);
	if (IS_ERR(set)) {
		complain("one search takes at most %u patterns of 1 to %u bytes, and %u MiB in all",
			 STRMATCH_SET_MAX_PATTERNS, STRMATCH_SET_MAX_PATTERN_LEN,
			 STRMATCH_SET_MAX_BYTES >> 20);
		return NULL;
	}
	finder = must(calloc(1, struct_size(finder, repeat, count)));
	finder->set = set;
	if (set->list.count == count)
		return finder;

	while (count--) {
		first = first_equal(set, &patterns[count]);
		if (first != count) {
			finder->repeat[count] = finder->repeat[first];
			finder->repeat[first] = count;
		}
	}
	return finder;
}

void occurrence_finder_free(struct occurrence_finder *finder)
{
	if (finder)
		sm_set_free(finder->set);
	free(finder);
}

static bool visit_all_at(const struct occurrence_finder *finder, u32 node, size_t end,
			 occurrence_visitor visit, void *arg)
{
	const struct sm_set *set = finder->set;
	u32 rank, pattern;

	while ((rank = sm_trie_take_match(&set->trie, &set->list, &node)) != SM_NONE) {
		pattern = set->list.origin[rank];
		do {
			if (!visit(pattern, end, arg))
				return false;
			pattern = finder->repeat[pattern];
		} while (pattern);
	}
	return true;
}

bool occurrences_scan(const struct occurrence_finder *finder, u32 *state, const u8 *text,
		      size_t len, occurrence_visitor visit, void *arg)
{
	const struct sm_set *set = finder->set;
	unsigned int piece, end;
	size_t done = 0;

	while (done < len) {
		piece = min_t(size_t, len - done, INT_MAX);
		end = sm_trie_run(&set->trie, &set->list, state, text + done, piece);
		done += min(end, piece);
		if (end != SM_NONE && !visit_all_at(finder, *state, done, visit, arg))
			return false;
	}
	return true;
}
