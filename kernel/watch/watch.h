/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of strmatch_watch.ko share. */
#ifndef _STRMATCH_WATCH_H
#define _STRMATCH_WATCH_H

#include <linux/mutex.h>
#include <linux/netfilter.h>
#include <linux/textsearch.h>
#include <net/genetlink.h>
#include <net/netfilter/nf_conntrack.h>

#include "algos/compat.h"
#include "algos/hello/hello.h"
#include "strmatch_uapi.h"
#include "strmatch_watch_uapi.h"

#define SM_WATCH_PORTS		65536
#define SM_WATCH_NAME_SIZE	(STRMATCH_MAX_NAME_LEN + 1)

/* What the user asked for, among zeros: equal watches have equal bytes. */
struct sm_watch_spec {
	bool hello;
	u8 protocol;
	u32 mask;
	u32 if_mark;
	u32 if_mask;
	u32 set_count;
	DECLARE_BITMAP(ports, SM_WATCH_PORTS);
	char name[SM_WATCH_NAME_SIZE];
	char sets[STRMATCH_WATCH_MAX_SETS][SM_WATCH_NAME_SIZE];
};

struct sm_watch_counts {
	u64 results[STRMATCH_WATCH_FIRST_SET + STRMATCH_WATCH_MAX_SETS];
	u64 unreadable[__STRMATCH_WATCH_CAUSES];
	u64 drops[__STRMATCH_WATCH_DROPS];
};

/* Nothing but its counts changes while a watch is listed. */
struct sm_watch {
	struct list_head list;
	struct sm_watch_net *home;
	struct sm_watch_counts __percpu *counts;
	struct sm_watch_spec spec;
	struct ts_config *sets[STRMATCH_WATCH_MAX_SETS];
};

/**
 * struct sm_watch_net - the watches of a namespace
 * @watches: read under RCU
 * @flows: the connections that are followed; made for the first watch of hellos
 * @net: the namespace
 * @lock: guards changes of the above. No set is taken under it, since that can take seconds.
 * @generation: counts those changes
 * @hooks: registered while there is a watch
 * @monitors: the sockets that get events
 * @monitors_lock: guards those, and is the innermost
 */
struct sm_watch_net {
	struct list_head watches;
	struct sm_flows *flows;
	struct net *net;
	struct mutex lock;
	u32 generation;
	struct nf_hook_ops hooks[4];
	struct list_head monitors;
	spinlock_t monitors_lock;
};

/* A packet of TCP or UDP. @header and @payload are offsets in @skb. */
struct sm_packet {
	struct sk_buff *skb;
	u32 header;
	u32 payload;
	u16 port;
	u8 protocol;
	struct sm_segment segment;
};

/* An unreadable connection has a @cause, and any other a @name. */
struct sm_verdict {
	const struct sm_watch *watch;
	const struct nf_conn *ct;
	u32 result;
	u32 cause;
	const struct sm_hello_name *name;
};

static inline bool sm_watch_chooses(const struct sm_watch *watch, const struct sk_buff *skb)
{
	return (skb->mark & watch->spec.if_mask) == watch->spec.if_mark;
}

static inline u32 sm_mark_with(u32 mark, u32 mask, u32 result)
{
	return (mark & ~mask) | result << __ffs(mask);
}

/* watch.c */
struct sm_watch_net *sm_watch_net(const struct net *net);
struct sm_watch *sm_watch_alloc(struct net *net);
void sm_watch_free(struct sm_watch *watch);
int sm_watch_add(struct sm_watch *watch, bool replace, struct netlink_ext_ack *extack);
int sm_watch_del(struct sm_watch_net *home, const char *name, struct netlink_ext_ack *extack);

/* hook.c */
int sm_hooks_register(struct sm_watch_net *home);
void sm_hooks_unregister(struct sm_watch_net *home);

/* follow.c */
bool sm_follow_cares(const struct sm_watch *watch, const struct sk_buff *skb, u8 flags);
bool sm_follow(struct sm_watch *watch, struct sm_packet *packet);
void sm_follow_no_more(const struct sm_watch *gone, const struct sm_watch *next);

/* netlink.c and monitor.c */
extern struct genl_family sm_watch_family;
extern struct notifier_block sm_monitor_notifier;
int sm_monitor_add(struct sock *sk, const char *name, struct netlink_ext_ack *extack);
void sm_monitor_tell(const struct sm_verdict *verdict);

#endif /* _STRMATCH_WATCH_H */
