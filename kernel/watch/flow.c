// SPDX-License-Identifier: GPL-2.0
/* The table of flow.h. When it is full, it refuses: nothing is evicted. */
#include <linux/moduleparam.h>
#include <linux/random.h>
#include <net/netfilter/nf_conntrack_ecache.h>
#include <net/netfilter/nf_conntrack_zones.h>

#include "flow.h"

/* What a flow counts for, besides the bytes of its hello. */
#define FLOW_BYTES	256
#define FLOW_GFP	(GFP_ATOMIC | __GFP_NOWARN)
#define BUCKETS_A_LOCK	(SM_FLOW_BUCKETS / SM_FLOW_LOCKS)

static unsigned int memory_kib __read_mostly = 65536;
module_param(memory_kib, uint, 0644);
MODULE_PARM_DESC(memory_kib, "most KiB for the unfinished hellos of a network namespace (default 65536)");

static unsigned int source_memory_kib __read_mostly = 4096;
module_param(source_memory_kib, uint, 0644);
MODULE_PARM_DESC(source_memory_kib, "most KiB for those of one IPv4 address or IPv6 /64 (default 4096)");

static unsigned short timeout __read_mostly = 60;
module_param(timeout, ushort, 0644);
MODULE_PARM_DESC(timeout, "seconds from a hello's first byte until the server must have it (default 60)");

/* Other bits of the mark may be changing on another CPU. */
bool sm_set_result(struct nf_conn *ct, u32 mask, u32 result)
{
	u32 old, new;

	do {
		old = READ_ONCE(ct->mark);
		new = sm_mark_with(old, mask, result);
		if (new == old)
			return false;
	} while (cmpxchg(&ct->mark, old, new) != old);
	nf_conntrack_event_cache(IPCT_MARK, ct);
	return true;
}

static bool take(atomic_long_t *used, int bytes, unsigned int most_kib)
{
	if (atomic_long_add_return(bytes, used) <= (s64)most_kib * 1024 || bytes < 0)
		return true;
	atomic_long_sub(bytes, used);
	return false;
}

static bool charge(struct sm_flows *table, atomic_long_t *source, int bytes)
{
	if (!take(source, bytes, READ_ONCE(source_memory_kib)))
		return false;
	if (take(&table->bytes, bytes, READ_ONCE(memory_kib)))
		return true;
	atomic_long_sub(bytes, source);
	return false;
}

static bool charge_hello(struct sm_hello *hello, int bytes)
{
	struct sm_flow *flow = container_of(hello, struct sm_flow, hello);

	return charge(flow->table, flow->source, bytes);
}

static bool fetch(const struct sm_segment *segment, u32 offset, void *to, u32 len)
{
	const struct sm_packet *packet = container_of(segment, struct sm_packet, segment);
	struct sk_buff *skb = packet->skb;

	/* A sender on this host could change pages that it has lent, once they have been read. */
	if ((skb_has_shared_frag(skb) || skb_zcopy(skb)) && skb_linearize(skb))
		return false;
	return !skb_copy_bits(skb, packet->payload + offset, to, len);
}

static const struct sm_hello_ops hello_ops = {
	.fetch = fetch,
	.charge = charge_hello,
	.gfp = FLOW_GFP,
};

void sm_slot_lock(struct sm_slot *slot, const struct sm_watch *watch, const struct nf_conn *ct)
	__acquires(&slot->table->locks[slot->bucket / BUCKETS_A_LOCK])
{
	const struct nf_conntrack_tuple *reply = &ct->tuplehash[IP_CT_DIR_REPLY].tuple;
	struct sm_flows *table = watch->home->flows;

	memset(&slot->key, 0, sizeof(slot->key));
	slot->key.server = reply->src.u3;
	slot->key.client = reply->dst.u3;
	slot->key.server_port = reply->src.u.tcp.port;
	slot->key.client_port = reply->dst.u.tcp.port;
	slot->key.family = reply->src.l3num;
	slot->key.zone = nf_ct_zone_id(nf_ct_zone(ct), IP_CT_DIR_REPLY);
	slot->key.mask = watch->spec.mask;
	slot->table = table;
	slot->bucket = siphash(&slot->key, sizeof(slot->key), &table->secret) & (SM_FLOW_BUCKETS - 1);

	spin_lock_bh(&table->locks[slot->bucket / BUCKETS_A_LOCK]);
	hlist_for_each_entry(slot->flow, &table->buckets[slot->bucket], node)
		if (!memcmp(&slot->flow->key, &slot->key, sizeof(slot->key)))
			break;
}

void sm_slot_unlock(struct sm_slot *slot)
	__releases(&slot->table->locks[slot->bucket / BUCKETS_A_LOCK])
{
	spin_unlock_bh(&slot->table->locks[slot->bucket / BUCKETS_A_LOCK]);
}

/* An IPv6 host can choose the second half of its address. IPv4 has zeros behind its own. */
static atomic_long_t *source_of(struct sm_flows *table, const struct nf_conn *ct)
{
	const u32 *address = ct->tuplehash[IP_CT_DIR_ORIGINAL].tuple.src.u3.all;

	return &table->sources[siphash_3u32(address[0], address[1], nf_ct_l3num(ct), &table->secret) &
			       (SM_FLOW_SOURCES - 1)];
}

void sm_flow_renew(struct sm_flow *flow)
{
	flow->deadline = jiffies + READ_ONCE(timeout) * HZ;
	flow->reset = false;
}

/* Forgets the hello. Unless @judged, no data passes until the server has answered a SYN. */
void sm_flow_restart(struct sm_flow *flow, bool judged)
{
	sm_hello_release(&flow->hello);
	sm_hello_init(&flow->hello, &hello_ops, judged);
	flow->sealed = false;
}

/* Fills an empty slot with a flow that has nothing to guard yet, or returns NULL. */
struct sm_flow *sm_flow_add(struct sm_slot *slot, struct nf_conn *ct)
{
	struct sm_flows *table = slot->table;
	atomic_long_t *source = source_of(table, ct);
	struct sm_flow *flow;

	BUILD_BUG_ON(sizeof(*flow) > FLOW_BYTES);
	if (!charge(table, source, FLOW_BYTES))
		return NULL;
	flow = kzalloc(sizeof(*flow), FLOW_GFP);
	if (!flow) {
		charge(table, source, -FLOW_BYTES);
		return NULL;
	}
	memcpy(&flow->key, &slot->key, sizeof(flow->key));
	flow->table = table;
	flow->source = source;
	flow->ct = ct;
	sm_hello_init(&flow->hello, &hello_ops, true);
	sm_flow_renew(flow);

	nf_conntrack_get(&ct->ct_general);
	atomic_inc(sm_flows_holding(table, ct));
	hlist_add_head(&flow->node, &table->buckets[slot->bucket]);
	if (atomic_inc_return(&table->count) == 1 && !delayed_work_pending(&table->sweeper))
		queue_delayed_work(system_power_efficient_wq, &table->sweeper, HZ);
	slot->flow = flow;
	return flow;
}

/* A verdict that nobody guards any more is void, unless the server has the hello. */
void sm_flow_remove(struct sm_flow *flow)
{
	if (!sm_hello_release(&flow->hello) || flow->sealed)
		sm_set_result(flow->ct, flow->key.mask, STRMATCH_WATCH_UNREADABLE);
	hlist_del(&flow->node);
	atomic_dec_return_release(sm_flows_holding(flow->table, flow->ct));
	atomic_dec(&flow->table->count);
	charge(flow->table, flow->source, -FLOW_BYTES);
	nf_ct_put(flow->ct);
	kfree(flow);
}

void sm_flows_sweep(struct sm_flows *table, bool (*goes)(struct sm_flow *flow, const void *data),
		    const void *data)
{
	struct hlist_node *next;
	struct sm_flow *flow;
	u32 lock, i;

	for (lock = 0; lock < SM_FLOW_LOCKS; lock++) {
		rcu_read_lock();
		spin_lock_bh(&table->locks[lock]);
		for (i = lock * BUCKETS_A_LOCK; i < (lock + 1) * BUCKETS_A_LOCK; i++)
			hlist_for_each_entry_safe(flow, next, &table->buckets[i], node)
				if (!goes || goes(flow, data))
					sm_flow_remove(flow);
		spin_unlock_bh(&table->locks[lock]);
		rcu_read_unlock();
		cond_resched();
	}
}

static void sweeper(struct work_struct *work)
{
	struct sm_flows *table = container_of(work, struct sm_flows, sweeper.work);

	sm_flows_sweep(table, sm_flow_is_done, NULL);
	if (atomic_read(&table->count))
		queue_delayed_work(system_power_efficient_wq, &table->sweeper, HZ);
}

struct sm_flows *sm_flows_alloc(struct sm_watch_net *home)
{
	struct sm_flows *table = kvzalloc(sizeof(*table), GFP_KERNEL_ACCOUNT);
	u32 lock;

	if (!table)
		return NULL;
	table->home = home;
	get_random_bytes(&table->secret, sizeof(table->secret));
	INIT_DELAYED_WORK(&table->sweeper, sweeper);
	for (lock = 0; lock < SM_FLOW_LOCKS; lock++)
		spin_lock_init(&table->locks[lock]);
	return table;
}

/* No packet is in the hook any more. */
void sm_flows_free(struct sm_flows *table)
{
	cancel_delayed_work_sync(&table->sweeper);
	sm_flows_sweep(table, NULL, NULL);
	kvfree(table);
}
