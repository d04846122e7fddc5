/* SPDX-License-Identifier: GPL-2.0 */
/* Changes that are still arriving, and the sockets that they belong to. */
#ifndef _STRMATCH_SETS_CHANGE_H
#define _STRMATCH_SETS_CHANGE_H

#include "kernel/sets/core.h"

struct sock;

/**
 * struct sm_change - the parts that one socket has sent so far
 * @list: in its namespace, between requests. A request takes it out, and so owns it.
 * @sets: that namespace, which @socket keeps alive
 * @socket: the sender, with a reference. Its port id may pass to another while it closes.
 * @parts: how many have come
 * @step_count: the length of @steps
 * @steps: of &struct sm_step
 */
struct sm_change {
	struct list_head list;
	struct sm_sets_net *sets;
	struct sock *socket;
	u32 parts;
	u32 step_count;
	struct list_head steps;
};

struct sm_change *sm_change_take(struct sm_sets_net *sets, struct sock *socket, u32 part,
				 struct netlink_ext_ack *extack);
struct sm_step *sm_change_step(struct sm_change *change, enum strmatch_cmd cmd, const char *name,
			       bool counters, struct netlink_ext_ack *extack);
void sm_change_park(struct sm_change *change);
void sm_change_free(struct sm_change *change);

void sm_changes_drop_closed(struct sm_sets_net *sets);
void sm_changes_drop_all(struct sm_sets_net *sets);

#endif /* _STRMATCH_SETS_CHANGE_H */
