/* SPDX-License-Identifier: GPL-2.0 */
/* The table of the connections whose hello is on its way, and its limits. */
#ifndef _STRMATCH_WATCH_FLOW_H
#define _STRMATCH_WATCH_FLOW_H

#include <linux/hash.h>
#include <linux/siphash.h>

#include "watch.h"

#define SM_FLOW_BUCKETS		16384
#define SM_FLOW_LOCKS		256
#define SM_FLOW_SOURCES		4096
#define SM_FLOW_HELD_BITS	12

/* A connection as its server sees it, behind any NAT, and the bits that its watch writes. */
struct sm_flow_key {
	union nf_inet_addr server;
	union nf_inet_addr client;
	__be16 server_port;
	__be16 client_port;
	u16 family;
	u16 zone;
	u32 mask;
} __aligned(SIPHASH_ALIGNMENT);

/**
 * struct sm_flow - a connection that is followed. Its bucket's lock guards it.
 * @node: in its bucket
 * @key: see there
 * @table: which holds it
 * @source: the bytes of its client's address
 * @ct: conntrack's entry, with a reference. The flow may outlive its use.
 * @deadline: in jiffies
 * @hello: its bytes, and how far it is
 * @result: what @ct's mark should say
 * @first: with @begun, the sequence number of the first byte
 * @end: with @sealed, that behind the hello
 * @begun: bytes from @first on may have passed
 * @sealed: the hello has a verdict, but no acknowledgement, and its bytes are gone
 * @reset: the client was sent a reset
 */
struct sm_flow {
	struct hlist_node node;
	struct sm_flow_key key;
	struct sm_flows *table;
	atomic_long_t *source;
	struct nf_conn *ct;
	unsigned long deadline;
	struct sm_hello hello;
	u32 result;
	u32 first;
	u32 end;
	bool begun;
	bool sealed;
	bool reset;
};

/**
 * struct sm_flows - a namespace's flows. The limit on their bytes keeps the buckets short.
 * @held: how many flows hold an entry of conntrack, by a hash of its address
 * @home: the namespace's watches
 * @secret: keys the other hashes
 * @sweeper: runs each second while there is a flow
 * @count: the flows
 * @bytes: their memory
 * @sources: the same, by a hash of the client's address
 * @locks: each guards a run of buckets. Conntrack's locks are taken inside them.
 * @buckets: by a hash of the key
 */
struct sm_flows {
	atomic_t held[1 << SM_FLOW_HELD_BITS];
	struct sm_watch_net *home;
	siphash_key_t secret;
	struct delayed_work sweeper;
	atomic_t count;
	atomic_long_t bytes;
	atomic_long_t sources[SM_FLOW_SOURCES];
	spinlock_t locks[SM_FLOW_LOCKS];
	struct hlist_head buckets[SM_FLOW_BUCKETS];
};

/* The place of one key in the table, while it is locked. @flow is what is there, or NULL. */
struct sm_slot {
	struct sm_flows *table;
	struct sm_flow_key key;
	u32 bucket;
	struct sm_flow *flow;
};

static inline u16 sm_server_port(const struct nf_conn *ct)
{
	return ntohs(ct->tuplehash[IP_CT_DIR_ORIGINAL].tuple.dst.u.tcp.port);
}

/* If this is 0, no flow holds @ct. */
static inline atomic_t *sm_flows_holding(struct sm_flows *table, const struct nf_conn *ct)
{
	return &table->held[hash_ptr(ct, SM_FLOW_HELD_BITS)];
}

struct sm_flows *sm_flows_alloc(struct sm_watch_net *home);
void sm_flows_free(struct sm_flows *table);

/* Removes each flow for which @goes is true, under its lock and RCU; or all, with NULL. */
void sm_flows_sweep(struct sm_flows *table, bool (*goes)(struct sm_flow *flow, const void *data),
		    const void *data);

void sm_slot_lock(struct sm_slot *slot, const struct sm_watch *watch, const struct nf_conn *ct);
void sm_slot_unlock(struct sm_slot *slot);
struct sm_flow *sm_flow_add(struct sm_slot *slot, struct nf_conn *ct);
void sm_flow_remove(struct sm_flow *flow);
void sm_flow_restart(struct sm_flow *flow, bool judged);
void sm_flow_renew(struct sm_flow *flow);

/* Writes a connection's mark. Returns false if it said so already. */
bool sm_set_result(struct nf_conn *ct, u32 mask, u32 result);

/* In follow.c: acts on the passing of time, and says whether the flow can go. */
bool sm_flow_is_done(struct sm_flow *flow, const void *unused);

#endif /* _STRMATCH_WATCH_FLOW_H */
