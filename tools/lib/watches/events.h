/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WATCH_EVENTS_H
#define LIB_WATCH_EVENTS_H

#include <netinet/in.h>

#include "live.h"

struct watch_endpoint {
	char address[INET6_ADDRSTRLEN];
	u16 port;
};

/**
 * struct watch_event - a connection that was judged
 * @watch: by this one
 * @client: the connection's source
 * @server: and its destination
 * @result: an enum strmatch_watch_result
 * @cause: if that is "unreadable", an enum strmatch_watch_cause
 * @name: else the server's name, as one harmless word: a byte that no host name has is \xNN
 * @set: the set that lists it, or nothing
 * @missed: how many events were left out before this one
 */
struct watch_event {
	char watch[STRMATCH_MAX_NAME_LEN + 1];
	struct watch_endpoint client, server;
	u32 result, cause;
	char name[U8_MAX * 4 + 1];
	char set[STRMATCH_MAX_NAME_LEN + 1];
	u32 missed;
};

/* Returns whether to go on. */
typedef bool (*event_reader)(const struct watch_event *event, const void *arg);

/*
 * Gives @read the events of the watch @name, or of all if that is NULL, until it has had
 * enough. Returns earlier, after a message, if the kernel refuses.
 */
void live_watch_monitor(struct channel *channel, const char *name, event_reader read,
			const void *arg);

#endif /* LIB_WATCH_EVENTS_H */
