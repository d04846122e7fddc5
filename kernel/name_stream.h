/* SPDX-License-Identifier: GPL-2.0 */
/* Searching textsearch's blocks for names, or for names and patterns at once. */
#ifndef _STRMATCH_NAME_STREAM_H
#define _STRMATCH_NAME_STREAM_H

#include "algos/names/search.h"
#include "set_stream.h"

/**
 * struct sm_winner - what a search ended at
 * @index: in the array that the table or the set was built from
 * @is_name: which of the two
 */
struct sm_winner {
	u32 index;
	bool is_name;
};

/*
 * textsearch's find(): the end of the match that ends first, or UINT_MAX. Of a name and a
 * pattern that end there the longer wins. @patterns, if not NULL, has the case mode @icase.
 */
unsigned int sm_names_find(const struct sm_names *names, const struct sm_set *patterns, bool icase,
			   struct ts_config *conf, struct ts_state *state, struct sm_winner *winner);

#endif /* _STRMATCH_NAME_STREAM_H */
