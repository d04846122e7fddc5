// SPDX-License-Identifier: GPL-2.0
/* The module's backends, used through textsearch as the string match uses them. */
#include "message.h"
#include "search.h"
#include "strmatch.h"

/* @algorithm is one of the module's; textsearch_next() gives overlaps too. */
struct ts_config *search_prepare(const char *algorithm, const struct pattern *pattern,
				 bool icase)
{
	struct ts_config *config;

	config = textsearch_prepare(algorithm, pattern->bytes, pattern->len, GFP_KERNEL,
				    STRMATCH_OVERLAP | (icase ? TS_IGNORECASE : 0));
	if (IS_ERR(config)) {
		complain("cannot set up %s: %s", algorithm, strerror(-PTR_ERR(config)));
		exit(STATUS_ERROR);
	}
	return config;
}

/*
 * As in skb_find_text(), a match starts at @from or later and ends by @to, and
 * its offset counts from @from. Returns UINT_MAX if there is none.
 */
unsigned int search_first(struct ts_config *config, struct ts_state *state, const u8 *text,
			  size_t len, u64 from, u64 to)
{
	to = min_t(u64, to, len);
	if (from >= to)
		return UINT_MAX;
	return textsearch_find_continuous(config, state, text + from, to - from);
}

bool search_hits(struct ts_config *config, const u8 *packet, size_t len, u64 from, u64 to)
{
	struct ts_state state;

	return search_first(config, &state, packet, len, from, to) != UINT_MAX;
}
