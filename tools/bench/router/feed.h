/* SPDX-License-Identifier: GPL-2.0 */
/* What strmatch_feed.ko is given. streams.py writes the same. */
#ifndef _BENCH_FEED_H
#define _BENCH_FEED_H

#include <linux/types.h>

/**
 * struct feed_record - stands before each segment, and says which IPv4 header it gets
 * @len: the segment's bytes, from its TCP or UDP header on
 * @protocol: TCP's or UDP's number
 * @reply: it goes from the server to the client
 */
struct feed_record {
	u16 len;
	u8 protocol;
	u8 reply;
};

#endif /* _BENCH_FEED_H */
