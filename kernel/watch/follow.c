// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: From conntrack's entries to flows
 *
 * algos/hello/stream.c judges the segments of one connection. This file tells it which those
 * are, against a client that can make conntrack believe what the server never saw.
 *
 * A handshake only makes the mark say "waiting", so a flood of SYNs costs nothing here. The flow
 * is made for the first data. Until then none has passed, and so the server's highest
 * acknowledgement, which conntrack keeps, is still that of the SYN. The flow goes when the server
 * acknowledges the hello. After that only a SYN or the connection's end needs a look.
 *
 * A client can also get a new entry for a connection that lives on, with a reset and a SYN that
 * both expire on the way. A SYN-ACK that it had the server repeat then seems to answer, and half
 * a hello would be forgotten. So a flow that ends in any other way lingers without its bytes, and
 * is found by the server's view of the addresses and not by conntrack's entry.
 *
 * A SYN cookie opens a second connection, with no SYN, once the server has closed the first. So
 * no data passes on a named entry that is closed, and no reset may end the server's side and
 * leave the entry open, as conntrack does when it is unsure.
 */
#include <net/ip.h>
#include <net/netfilter/nf_conntrack_seqadj.h>
#include <net/tcp.h>

#include "flow.h"

/* Longer than a SYN-ACK is on its way. */
#define LINGER		(5 * HZ)

/* The most that a server takes before it has sent more than its SYN-ACK. */
#define FIRST_WINDOW	65536

/**
 * struct visit - a segment's, under its slot's lock
 * @watch: whose turn it is
 * @segment: with its acknowledgement in the numbers of the side that it acknowledges
 * @ct: its entry
 * @slot: its key's
 * @flow: the slot's if that holds @ct, else NULL
 * @result: what the mark said
 * @state: conntrack's, of &enum tcp_conntrack
 * @stuck: the connection is closed, or the client waits for an acknowledgement
 * @answered: the server has acknowledged something
 * @acked: up to here
 * @server_next: and has sent up to here
 * @name: for %SM_HELLO_NAMED
 */
struct visit {
	struct sm_watch *watch;
	const struct sm_segment *segment;
	struct nf_conn *ct;
	struct sm_slot slot;
	struct sm_flow *flow;
	u32 result;
	u8 state;
	bool stuck;
	bool answered;
	u32 acked;
	u32 server_next;
	struct sm_hello_name name;
};

static u32 result_of(const struct nf_conn *ct, u32 mask)
{
	return (READ_ONCE(ct->mark) & mask) >> __ffs(mask);
}

/* The text is too long for a stack that also holds a search. */
static u32 look_up(const struct sm_watch *watch, const struct sm_hello_name *name)
{
	u8 *text = kmalloc(SM_HELLO_TEXT_MAX, GFP_ATOMIC | __GFP_NOWARN);
	u32 result = STRMATCH_WATCH_UNLISTED, len, i;
	struct ts_state state;

	if (!text)
		return STRMATCH_WATCH_UNREADABLE;
	len = sm_hello_spell(name, text);
	for (i = 0; i < watch->spec.set_count && result == STRMATCH_WATCH_UNLISTED; i++)
		if (textsearch_find_continuous(watch->sets[i], &state, text, len) != UINT_MAX)
			result = STRMATCH_WATCH_FIRST_SET + i;
	kfree(text);
	return result;
}

/* Marks, counts and tells what @outcome means. Returns the result. */
static u32 judge(struct sm_watch *watch, struct nf_conn *ct, enum sm_hello_result outcome,
		 const struct sm_hello_name *name)
{
	u32 cause = (outcome == SM_HELLO_NAMED ? SM_HELLO_NO_ROOM : outcome) - SM_HELLO_NOT_TLS;
	u32 result = STRMATCH_WATCH_UNREADABLE;

	BUILD_BUG_ON(SM_HELLO_DROP_SYN_DATA - SM_HELLO_NOT_TLS != __STRMATCH_WATCH_CAUSES);
	BUILD_BUG_ON(SM_HELLO_RESULTS - SM_HELLO_DROP_SYN_DATA != __STRMATCH_WATCH_DROPS);
	if (outcome == SM_HELLO_WAITING)
		result = STRMATCH_WATCH_WAITING;
	else if (outcome == SM_HELLO_NAMED)
		result = look_up(watch, name);

	if (!sm_set_result(ct, watch->spec.mask, result))
		return result;
	this_cpu_inc(watch->counts->results[result]);
	if (result == STRMATCH_WATCH_UNREADABLE)
		this_cpu_inc(watch->counts->unreadable[cause]);
	if (result != STRMATCH_WATCH_WAITING)
		sm_monitor_tell(&(struct sm_verdict){ watch, ct, result, cause, name });
	return result;
}

static void count_drop(struct sm_watch *watch, enum sm_hello_result outcome)
{
	this_cpu_inc(watch->counts->drops[outcome - SM_HELLO_DROP_SYN_DATA]);
}

static bool is_guarded(const struct sm_flow *flow)
{
	return flow->hello.phase != SM_HELLO_SETTLED || flow->sealed;
}

static void remove_flow(struct visit *v)
{
	sm_flow_remove(v->slot.flow);
	v->slot.flow = NULL;
	v->flow = NULL;
}

/*
 * No SYN turns a verdict back into "waiting": a segment that was refused a moment ago may still
 * be on its way to the rule, on another CPU. A verdict that may have let the connection live
 * stands until the server answers, since a stranger can send a SYN too. With any other the
 * entry goes, and the SYN's repeat gets a new one.
 */
static enum sm_hello_result client_syn(struct visit *v)
{
	bool opening = v->result == STRMATCH_WATCH_WAITING && v->state <= TCP_CONNTRACK_SYN_RECV;
	bool judged = v->result > STRMATCH_WATCH_WAITING;
	struct sm_flow *flow = v->flow;
	u32 seq = v->segment->seq;

	if (v->segment->flags & SM_TCP_URG)
		return SM_HELLO_DROP_URGENT;
	/* A repeat of the connection's own. */
	if (v->answered && v->acked - seq - 1 < FIRST_WINDOW)
		return opening ? SM_HELLO_PASS : SM_HELLO_DROP_HANDSHAKE;
	if (opening && !flow)
		return SM_HELLO_PASS;
	if (flow && flow->hello.len && !flow->reset && v->state == TCP_CONNTRACK_ESTABLISHED)
		return SM_HELLO_DROP_HANDSHAKE;
	if ((judged && flow && is_guarded(flow)) ||
	    (v->result == STRMATCH_WATCH_UNREADABLE && v->stuck)) {
		nf_ct_kill(v->ct);
		return SM_HELLO_DROP_HANDSHAKE;
	}
	if (flow != v->slot.flow)
		return SM_HELLO_DROP_HANDSHAKE;

	if (!flow) {
		flow = sm_flow_add(&v->slot, v->ct);
		if (!flow)
			return SM_HELLO_DROP_NO_BYTES;
		flow->result = v->result;
		v->flow = flow;
	}
	if (judged && flow->hello.syn_open && flow->hello.syn != seq)
		return SM_HELLO_DROP_HANDSHAKE;
	sm_flow_restart(flow, judged);
	sm_flow_renew(flow);
	sm_hello_from_client(&flow->hello, v->segment, NULL);
	return judged ? SM_HELLO_PASS : SM_HELLO_WAITING;
}

static enum sm_hello_result server_syn_ack(struct visit *v)
{
	struct sm_flow *flow = v->slot.flow;
	enum sm_hello_result outcome;
	u32 ack = v->segment->ack;

	if (flow && flow->begun && flow->first == ack)
		return v->flow ? SM_HELLO_PASS : SM_HELLO_NO_START;
	if (flow && !v->flow)
		remove_flow(v);
	if (!v->flow && v->result == STRMATCH_WATCH_WAITING)
		return v->answered && ack != v->acked ? SM_HELLO_NO_START : SM_HELLO_PASS;
	if (!v->flow)
		return v->result == STRMATCH_WATCH_UNREADABLE ? SM_HELLO_PASS : SM_HELLO_DROP_HANDSHAKE;

	outcome = sm_hello_from_server(&flow->hello, v->segment);
	flow->sealed &= outcome != SM_HELLO_WAITING;
	if (outcome == SM_HELLO_WAITING && flow->hello.started) {
		flow->first = ack;
		flow->begun = true;
		sm_flow_renew(flow);
	}
	return outcome;
}

static enum sm_hello_result server_segment(struct visit *v)
{
	struct sm_flow *flow = v->flow;
	u8 flags = v->segment->flags;

	if (!flow || !is_guarded(flow)) {
		if (flags & SM_TCP_RST && v->result >= STRMATCH_WATCH_UNLISTED &&
		    v->state < TCP_CONNTRACK_TIME_WAIT && v->segment->seq == v->server_next)
			nf_ct_kill(v->ct);
		return SM_HELLO_PASS;
	}
	sm_hello_from_server(&flow->hello, v->segment);
	if (flags & SM_TCP_RST)
		flow->reset = true;
	else if (flags & SM_TCP_ACK && !before(v->segment->ack, flow->end))
		flow->sealed = false;
	if (!is_guarded(flow)) {
		sm_set_result(v->ct, v->slot.key.mask, flow->result);
		remove_flow(v);
	}
	return SM_HELLO_PASS;
}

/* Makes the flow, and shows it the handshake as conntrack remembers it. */
static bool begin_flow(struct visit *v)
{
	struct sm_segment syn = { .seq = v->acked - 1, .flags = SM_TCP_SYN };
	struct sm_segment answer = {
		.seq = v->server_next - 1,
		.ack = v->acked,
		.flags = SM_TCP_SYN | SM_TCP_ACK,
	};

	v->flow = sm_flow_add(&v->slot, v->ct);
	if (!v->flow)
		return false;
	sm_hello_from_client(&v->flow->hello, &syn, NULL);
	sm_hello_from_server(&v->flow->hello, &answer);
	v->flow->result = STRMATCH_WATCH_WAITING;
	v->flow->first = v->acked;
	v->flow->begun = true;
	return true;
}

static enum sm_hello_result before_any_data(struct visit *v)
{
	const struct sm_segment *segment = v->segment;
	enum sm_hello_result outcome;

	if (!segment->len) {
		if (segment->flags & SM_TCP_RST || !v->answered)
			return SM_HELLO_PASS;
		if (segment->flags & SM_TCP_URG)
			return SM_HELLO_DROP_URGENT;
		return after(segment->ack, v->server_next) ? SM_HELLO_DROP_BAD_ACK : SM_HELLO_PASS;
	}
	/* Conntrack reaches these states only through a SYN-ACK. Others it reaches by a reset. */
	if (v->slot.flow || !v->answered || v->state < TCP_CONNTRACK_ESTABLISHED ||
	    v->state > TCP_CONNTRACK_LAST_ACK)
		return SM_HELLO_DROP_EARLY;
	/* A keepalive may carry a byte, and must not start the clock. */
	if (segment->seq != v->acked)
		return before(segment->seq, v->acked) ? SM_HELLO_DROP_BEFORE : SM_HELLO_DROP_GAP;
	if (!begin_flow(v))
		return SM_HELLO_NO_ROOM;
	outcome = sm_hello_from_client(&v->flow->hello, segment, &v->name);
	if (sm_hello_is_unreadable(outcome))
		remove_flow(v);
	return outcome;
}

static enum sm_hello_result client_segment(struct visit *v)
{
	const struct sm_segment *segment = v->segment;
	struct sm_flow *flow = v->flow;

	/* An honest client's next reset is exact. */
	if (v->result >= STRMATCH_WATCH_UNLISTED &&
	    (v->state < TCP_CONNTRACK_TIME_WAIT ? segment->flags & SM_TCP_RST : segment->len))
		return SM_HELLO_DROP_HANDSHAKE;
	if (!flow)
		return v->result == STRMATCH_WATCH_WAITING ? before_any_data(v) : SM_HELLO_PASS;
	if (flow->sealed && (segment->len || segment->flags & SM_TCP_URG))
		return SM_HELLO_DROP_EXPIRED;
	/* The first bytes behind an unanswered SYN do not pass on the old verdict. */
	if (flow->hello.syn_open && segment->len &&
	    segment->seq + segment->len - flow->hello.syn - 2 < FIRST_WINDOW + segment->len)
		return SM_HELLO_DROP_EARLY;
	return sm_hello_from_client(&flow->hello, segment, &v->name);
}

static void read_conntrack(struct visit *v)
{
	const struct ip_ct_tcp_state *client = &v->ct->proto.tcp.seen[IP_CT_DIR_ORIGINAL];
	const struct ip_ct_tcp_state *server = &v->ct->proto.tcp.seen[IP_CT_DIR_REPLY];

	spin_lock(&v->ct->lock);
	v->state = v->ct->proto.tcp.state;
	v->stuck = v->state >= TCP_CONNTRACK_TIME_WAIT ||
		   client->flags & IP_CT_TCP_FLAG_DATA_UNACKNOWLEDGED;
	v->answered = server->flags & IP_CT_TCP_FLAG_MAXACK_SET;
	v->acked = server->td_maxack;
	v->server_next = server->td_end;
	spin_unlock(&v->ct->lock);
}

static enum sm_hello_result visit(struct visit *v, bool from_client)
{
	u8 flags = v->segment->flags;
	enum sm_hello_result outcome;
	u32 result;

	v->flow = v->slot.flow && v->slot.flow->ct == v->ct ? v->slot.flow : NULL;
	v->result = v->flow ? v->flow->result : result_of(v->ct, v->slot.key.mask);
	read_conntrack(v);
	if (from_client)
		outcome = flags & SM_TCP_SYN ? client_syn(v) : client_segment(v);
	else
		outcome = flags & SM_TCP_SYN && flags & SM_TCP_ACK ? server_syn_ack(v) :
								     server_segment(v);

	if (outcome == SM_HELLO_PASS || sm_hello_is_drop(outcome)) {
		/* A rule that saves a packet's whole mark may have put an old result back. */
		if (v->flow)
			sm_set_result(v->ct, v->slot.key.mask, v->flow->result);
		return outcome;
	}
	result = judge(v->watch, v->ct, outcome, &v->name);
	if (v->flow)
		v->flow->result = result;
	if (v->flow && result == STRMATCH_WATCH_UNREADABLE)
		v->flow->deadline = jiffies + LINGER;
	return outcome;
}

/* A Fast Open client sends at once what the SYN-ACK leaves out. A drop would cost it a second. */
static bool cut_off_data(struct sm_packet *packet)
{
	u32 kept = packet->payload - packet->header, len = packet->segment.len;
	struct sk_buff *skb = packet->skb;
	struct tcphdr *th;

	if (skb_is_gso(skb) || skb_ensure_writable(skb, skb->len))
		return false;
	th = (struct tcphdr *)(skb->data + packet->header);
	if (skb->ip_summed != CHECKSUM_PARTIAL) {
		skb->ip_summed = CHECKSUM_NONE;
		csum_replace_by_diff(&th->check, ~csum_partial(skb->data + packet->payload, len, 0));
	}
	inet_proto_csum_replace2(&th->check, skb, htons(kept + len), htons(kept), true);
	skb_trim(skb, packet->payload);
	packet->segment.len = 0;

	if (ip_hdr(skb)->version == 4) {
		ip_hdr(skb)->tot_len = htons(skb->len - skb_network_offset(skb));
		ip_send_check(ip_hdr(skb));
	} else {
		be16_add_cpu(&ipv6_hdr(skb)->payload_len, -len);
	}
	return true;
}

static noinline bool take_a_look(struct sm_watch *watch, struct sm_packet *packet,
				 struct nf_conn *ct, enum ip_conntrack_dir dir)
{
	bool from_client = dir == IP_CT_DIR_ORIGINAL, syn = packet->segment.flags & SM_TCP_SYN;
	struct visit v __uninitialized;
	enum sm_hello_result outcome;
	struct sm_packet seen;

	if (!nf_ct_is_confirmed(ct) || !result_of(ct, watch->spec.mask)) {
		if (!from_client || !sm_watch_chooses(watch, packet->skb))
			return true;
		judge(watch, ct, syn && READ_ONCE(ct->proto.tcp.state) == TCP_CONNTRACK_SYN_SENT ?
				 SM_HELLO_WAITING : SM_HELLO_NO_START, NULL);
	}
	if (from_client && syn && packet->segment.len) {
		count_drop(watch, SM_HELLO_DROP_SYN_DATA);
		if (!cut_off_data(packet))
			return false;
	}
	/* NAT has yet to choose the key, and the entry may never be used. */
	if (!nf_ct_is_confirmed(ct))
		return true;

	seen = *packet;
	seen.segment.ack -= nf_ct_seq_offset(ct, !dir, seen.segment.ack - 1);
	v.watch = watch;
	v.segment = &seen.segment;
	v.ct = ct;
	sm_slot_lock(&v.slot, watch, ct);
	outcome = visit(&v, from_client);
	sm_slot_unlock(&v.slot);

	if (sm_hello_is_drop(outcome))
		count_drop(watch, outcome);
	return !sm_hello_is_drop(outcome);
}

/* False for nearly every packet: of another port, or of a connection that is judged. */
bool sm_follow_cares(const struct sm_watch *watch, const struct sk_buff *skb, u8 flags)
{
	enum ip_conntrack_info info;
	struct nf_conn *ct = nf_ct_get(skb, &info);

	if (!ct || nf_ct_protonum(ct) != IPPROTO_TCP)
		return false;
	/* Conntrack takes a server for the client if it picks a connection up from there. */
	if (!test_bit(sm_server_port(ct), watch->spec.ports))
		return unlikely(info == IP_CT_NEW) && !(flags & SM_TCP_SYN) &&
		       test_bit(ntohs(ct->tuplehash[IP_CT_DIR_ORIGINAL].tuple.src.u.tcp.port),
				watch->spec.ports);
	if (unlikely(flags & (SM_TCP_SYN | SM_TCP_RST) ||
		     READ_ONCE(ct->proto.tcp.state) >= TCP_CONNTRACK_TIME_WAIT ||
		     result_of(ct, watch->spec.mask) <= STRMATCH_WATCH_WAITING ||
		     !nf_ct_is_confirmed(ct)))
		return true;
	/* A flow is counted before it gives a verdict, and takes that back before it goes. */
	smp_rmb();
	return atomic_read_acquire(sm_flows_holding(watch->home->flows, ct));
}

/* Returns whether the segment may pass. */
bool sm_follow(struct sm_watch *watch, struct sm_packet *packet)
{
	enum ip_conntrack_info info;
	struct nf_conn *ct = nf_ct_get(packet->skb, &info);

	if (!sm_follow_cares(watch, packet->skb, packet->segment.flags))
		return true;
	if (test_bit(sm_server_port(ct), watch->spec.ports))
		return take_a_look(watch, packet, ct, CTINFO2DIR(info));
	if (sm_watch_chooses(watch, packet->skb))
		judge(watch, ct, SM_HELLO_NO_START, NULL);
	return true;
}

static bool covers(const struct sm_watch *watch, const struct nf_conn *ct)
{
	return watch && watch->spec.hello && nf_ct_protonum(ct) == IPPROTO_TCP &&
	       test_bit(sm_server_port(ct), watch->spec.ports);
}

/*
 * A hello that has a verdict keeps it when its time is up: a firewall that drops the name, and
 * lets the unreadable pass, would else admit a later repeat. In return no more data passes.
 */
static void give_up(struct sm_flow *flow)
{
	struct sm_watch *watch;

	flow->sealed = flow->hello.phase == SM_HELLO_GUARDING;
	flow->end = flow->hello.first + flow->hello.len;
	flow->deadline = jiffies + LINGER;
	sm_hello_release(&flow->hello);
	if (flow->sealed)
		return;

	list_for_each_entry_rcu(watch, &flow->table->home->watches, list)
		if (watch->spec.mask == flow->key.mask && covers(watch, flow->ct))
			judge(watch, flow->ct, SM_HELLO_UNFINISHED, NULL);
	flow->result = STRMATCH_WATCH_UNREADABLE;
	sm_set_result(flow->ct, flow->key.mask, flow->result);
}

bool sm_flow_is_done(struct sm_flow *flow, const void *unused)
{
	bool ended = flow->reset || nf_ct_is_dying(flow->ct) || nf_ct_is_expired(flow->ct);
	bool late = time_after(jiffies, flow->deadline);

	if (flow->hello.phase != SM_HELLO_SETTLED) {
		if (late || ended)
			give_up(flow);
		return false;
	}
	/* Before Linux 6.3 conntrack does not notice the firewall's own resets. */
	if (late && flow->sealed && flow->reset)
		nf_ct_kill(flow->ct);
	return late && (ended || !flow->sealed);
}

/* @heir, unless it is NULL, goes on with @gone's connections on its own ports. */
struct handover {
	const struct sm_watch *gone;
	const struct sm_watch *heir;
};

static bool is_orphan(const struct nf_conn *ct, const struct handover *handover)
{
	return covers(handover->gone, ct) && !covers(handover->heir, ct);
}

static bool flow_is_orphan(struct sm_flow *flow, const void *data)
{
	const struct handover *handover = data;

	return flow->key.mask == handover->gone->spec.mask && is_orphan(flow->ct, handover);
}

static int unmark_orphan(struct nf_conn *ct, void *data)
{
	const struct handover *handover = data;

	if (is_orphan(ct, handover))
		sm_set_result(ct, handover->gone->spec.mask, STRMATCH_WATCH_NONE);
	return 0;
}

/* No packet meets @gone any more. A mark stays only if it means the same to @next, or NULL. */
void sm_follow_no_more(const struct sm_watch *gone, const struct sm_watch *next)
{
	const struct sm_watch_spec *spec = &gone->spec;
	struct handover handover = { .gone = gone };

	if (next && next->spec.mask == spec->mask &&
	    !memcmp(next->spec.sets, spec->sets, spec->set_count * sizeof(spec->sets[0])))
		handover.heir = next;
	sm_flows_sweep(gone->home->flows, flow_is_orphan, &handover);
	nf_ct_iterate_net(gone->home->net, unmark_orphan, &handover);
}
