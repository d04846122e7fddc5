/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WATCH_LIVE_H
#define LIB_WATCH_LIVE_H

#include "tools/lib/sets/channel.h"
#include "tools/lib/sets/watch.h"

/* All of these return false, or NULL, after a message that names the cause. */

/* This loads the module. */
struct channel *watch_channel_open(void);

/* This does not: without the module it sets @channel to NULL, which has no watches. */
bool watch_channel_peek(struct channel **channel);

bool live_watch_add(struct channel *channel, const struct watch *watch, bool replace);
bool live_watch_del(struct channel *channel, const char *name);

/* These fill @watches anew. Release it in either case. The second does not load the module. */
bool live_watch_list(struct channel *channel, struct watches *watches);
bool live_watches(struct watches *watches);

void watch_complain(const struct channel *channel, const char *name, int err);
void watch_complain_of_rival(const struct watch *watch, const struct watch *rival);

#endif /* LIB_WATCH_LIVE_H */
