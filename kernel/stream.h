/* SPDX-License-Identifier: GPL-2.0 */
/* The textsearch operations, the same for every backend. */
#ifndef _STRMATCH_STREAM_H
#define _STRMATCH_STREAM_H

#include <linux/cache.h>
#include <linux/textsearch.h>

#include "algos/matcher.h"

/*
 * skb_find_text() stores into the config on every packet, on every CPU. The
 * matcher starts on the next cache line, where it stays shared.
 */
#define SM_MATCHER_OFFSET	ALIGN(sizeof(struct ts_config), L1_CACHE_BYTES)

static inline struct sm_matcher *sm_conf_matcher(struct ts_config *conf)
{
	return (void *)conf + SM_MATCHER_OFFSET;
}

struct ts_config *sm_stream_init(const struct sm_algo *algo, const void *pattern,
				 unsigned int len, gfp_t gfp, int flags);
unsigned int sm_stream_find(struct ts_config *conf, struct ts_state *state);
void sm_stream_destroy(struct ts_config *conf);
void *sm_stream_pattern(struct ts_config *conf);
unsigned int sm_stream_pattern_len(struct ts_config *conf);

#endif /* _STRMATCH_STREAM_H */
