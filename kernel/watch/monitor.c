// SPDX-License-Identifier: GPL-2.0
/*
 * Events for the sockets that asked for them. They are queued on the socket itself: a port id
 * can pass to anyone once its owner has closed, and anyone can join a group ahead of its family.
 */
#include <linux/module.h>
#include <linux/stringify.h>
#include <net/sock.h>

#include "watch.h"

/* Ample for the longest names and addresses. */
#define EVENT_SIZE	512

/* It holds @sk and the module. An empty @name takes every watch. @sent counts from @since. */
struct monitor {
	struct list_head list;
	struct sock *sk;
	unsigned long since;
	u32 sent;
	u32 missed;
	char name[SM_WATCH_NAME_SIZE];
};

static int check_room(struct sm_watch_net *home, struct sock *sk, struct netlink_ext_ack *extack)
{
	struct monitor *monitor;
	unsigned int count = 0;

	list_for_each_entry(monitor, &home->monitors, list) {
		if (monitor->sk == sk) {
			NL_SET_ERR_MSG(extack, "this socket is a monitor already");
			return -EALREADY;
		}
		count++;
	}
	if (count < STRMATCH_WATCH_MAX_MONITORS)
		return try_module_get(THIS_MODULE) ? 0 : -ENOMEM;
	NL_SET_ERR_MSG(extack, "a network namespace has at most "
		       __stringify(STRMATCH_WATCH_MAX_MONITORS) " monitors");
	return -E2BIG;
}

int sm_monitor_add(struct sock *sk, const char *name, struct netlink_ext_ack *extack)
{
	struct monitor *monitor = kzalloc(sizeof(*monitor), GFP_KERNEL_ACCOUNT);
	struct sm_watch_net *home = sm_watch_net(sock_net(sk));
	int err;

	if (!monitor)
		return -ENOMEM;
	monitor->sk = sk;
	monitor->since = jiffies;
	strscpy(monitor->name, name, sizeof(monitor->name));

	spin_lock_bh(&home->monitors_lock);
	err = check_room(home, sk, extack);
	if (!err) {
		sock_hold(sk);
		list_add(&monitor->list, &home->monitors);
	}
	spin_unlock_bh(&home->monitors_lock);
	if (err)
		kfree(monitor);
	return err;
}

/* A closing socket is dead by now, and holds itself until we return. Unloading waits for us. */
static int socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct monitor *monitor, *next;
	struct sm_watch_net *home;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	home = sm_watch_net(socket->net);
	spin_lock_bh(&home->monitors_lock);
	list_for_each_entry_safe(monitor, next, &home->monitors, list) {
		if (!sock_flag(monitor->sk, SOCK_DEAD))
			continue;
		list_del(&monitor->list);
		sock_put(monitor->sk);
		kfree(monitor);
		module_put(THIS_MODULE);
	}
	spin_unlock_bh(&home->monitors_lock);
	return NOTIFY_DONE;
}

struct notifier_block sm_monitor_notifier = { .notifier_call = socket_event };

static bool put_verdict(struct sk_buff *skb, const struct sm_verdict *verdict)
{
	const struct nf_conntrack_tuple *tuple = &verdict->ct->tuplehash[IP_CT_DIR_ORIGINAL].tuple;
	int len = tuple->src.l3num == NFPROTO_IPV4 ? sizeof(struct in_addr) : sizeof(struct in6_addr);
	const struct sm_watch_spec *spec = &verdict->watch->spec;

	if (nla_put_string(skb, STRMATCH_WATCH_A_NAME, spec->name) ||
	    nla_put_u32(skb, STRMATCH_WATCH_A_RESULT, verdict->result) ||
	    nla_put(skb, STRMATCH_WATCH_A_SOURCE, len, &tuple->src.u3) ||
	    nla_put_u16(skb, STRMATCH_WATCH_A_SOURCE_PORT, ntohs(tuple->src.u.tcp.port)) ||
	    nla_put(skb, STRMATCH_WATCH_A_DESTINATION, len, &tuple->dst.u3) ||
	    nla_put_u16(skb, STRMATCH_WATCH_A_DESTINATION_PORT, ntohs(tuple->dst.u.tcp.port)))
		return false;
	if (verdict->result == STRMATCH_WATCH_UNREADABLE)
		return !nla_put_u32(skb, STRMATCH_WATCH_A_CAUSE, verdict->cause);
	if (nla_put(skb, STRMATCH_WATCH_A_SERVER_NAME, verdict->name->len, verdict->name->text))
		return false;
	return verdict->result < STRMATCH_WATCH_FIRST_SET ||
	       !nla_put_string(skb, STRMATCH_WATCH_A_SET,
			       spec->sets[verdict->result - STRMATCH_WATCH_FIRST_SET]);
}

static bool send_event(const struct monitor *monitor, const struct sm_verdict *verdict)
{
	struct sk_buff *skb = genlmsg_new(EVENT_SIZE, GFP_ATOMIC | __GFP_NOWARN);
	void *header = skb ? genlmsg_put(skb, 0, 0, &sm_watch_family, 0, STRMATCH_WATCH_CMD_EVENT) :
			     NULL;

	if (header && put_verdict(skb, verdict) &&
	    !(monitor->missed && nla_put_u32(skb, STRMATCH_WATCH_A_MISSED, monitor->missed))) {
		genlmsg_end(skb, header);
		if (!sock_queue_rcv_skb(monitor->sk, skb))
			return true;
	}
	nlmsg_free(skb);
	return false;
}

void sm_monitor_tell(const struct sm_verdict *verdict)
{
	struct sm_watch_net *home = verdict->watch->home;
	struct monitor *monitor;

	if (list_empty(&home->monitors))
		return;
	spin_lock_bh(&home->monitors_lock);
	list_for_each_entry(monitor, &home->monitors, list) {
		if (*monitor->name && strcmp(monitor->name, verdict->watch->spec.name))
			continue;
		if (jiffies - monitor->since >= HZ) {
			monitor->since = jiffies;
			monitor->sent = 0;
		}
		if (monitor->sent++ < STRMATCH_WATCH_MAX_EVENTS && send_event(monitor, verdict))
			monitor->missed = 0;
		else if (monitor->missed < U32_MAX)
			monitor->missed++;
	}
	spin_unlock_bh(&home->monitors_lock);
}
