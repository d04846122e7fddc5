// SPDX-License-Identifier: GPL-2.0
/* The netfilter hook, and the watches that search each packet. */
#include <linux/netfilter_ipv4.h>
#include <net/dst_metadata.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/tcp.h>

#include "watch.h"

/* Before mangle, with room behind conntrack for a chain that chooses packets. Also for IPv6. */
#define PRIORITY	(NF_IP_PRI_MANGLE - 10)

/* Finds the transport header as conntrack does. A later fragment has none. */
static bool find_transport(struct sm_packet *packet, u8 family)
{
	const struct sk_buff *skb = packet->skb;
	__be16 fragment = 0;
	int offset;

	if (family == NFPROTO_IPV4) {
		packet->protocol = ip_hdr(skb)->protocol;
		packet->header = skb_network_offset(skb) + ip_hdrlen(skb);
		return !(ip_hdr(skb)->frag_off & htons(IP_OFFSET));
	}
	packet->protocol = ipv6_hdr(skb)->nexthdr;
	offset = skb_network_offset(skb) + sizeof(struct ipv6hdr);
	if (packet->protocol != IPPROTO_TCP && packet->protocol != IPPROTO_UDP)
		offset = ipv6_skip_exthdr(skb, offset, &packet->protocol, &fragment);
	packet->header = offset;
	return offset >= 0 && !(fragment & htons(IP6_OFFSET));
}

static bool read_transport(struct sm_packet *packet)
{
	bool tcp = packet->protocol == IPPROTO_TCP;
	u32 len = tcp ? sizeof(struct tcphdr) : sizeof(struct udphdr);
	struct tcphdr copy __uninitialized;
	const struct tcphdr *th;

	if (!tcp && packet->protocol != IPPROTO_UDP)
		return false;
	th = skb_header_pointer(packet->skb, packet->header, len, &copy);
	if (!th)
		return false;
	packet->port = ntohs(th->dest);		/* UDP's is in the same place */
	if (tcp) {
		len = max(len, __tcp_hdrlen(th));
		packet->segment.seq = ntohl(th->seq);
		packet->segment.ack = ntohl(th->ack_seq);
		packet->segment.flags = tcp_flag_byte(th);
	}
	packet->payload = min(packet->header + len, packet->skb->len);
	packet->segment.len = packet->skb->len - packet->payload;
	return true;
}

static void search(struct sm_watch *watch, const struct sm_packet *packet)
{
	u32 i, sets = packet->segment.len ? watch->spec.set_count : 0;
	u32 result = STRMATCH_WATCH_NONE;
	struct sk_buff *skb = packet->skb;

	for (i = 0; i < sets && !result; i++)
		if (skb_find_text(skb, packet->payload, skb->len, watch->sets[i]) != UINT_MAX)
			result = STRMATCH_WATCH_FIRST_SET + i;
	skb->mark = sm_mark_with(skb->mark, watch->spec.mask, result);
	this_cpu_inc(watch->counts->results[result]);
}

/* What the host sends to itself was seen in OUTPUT, and has kept its route and its marks. */
static bool seen_before(const struct sk_buff *skb, const struct nf_hook_state *state)
{
	return state->in && state->in->flags & IFF_LOOPBACK && skb_valid_dst(skb);
}

static noinline unsigned int run_watches(struct sm_watch_net *home, struct sk_buff *skb,
					 const struct nf_hook_state *state)
{
	struct sm_packet packet __uninitialized;
	struct sm_watch *watch;
	bool passes = true;

	packet.skb = skb;
	if (seen_before(skb, state) || !find_transport(&packet, state->pf) ||
	    !read_transport(&packet))
		return NF_ACCEPT;

	list_for_each_entry_rcu(watch, &home->watches, list) {
		if (watch->spec.protocol != packet.protocol)
			continue;
		if (watch->spec.hello)
			passes &= sm_follow(watch, &packet);
		else if (test_bit(packet.port, watch->spec.ports) && sm_watch_chooses(watch, skb))
			search(watch, &packet);
	}
	return passes ? NF_ACCEPT : NF_DROP;
}

/* Where a TCP or UDP header would be; or NULL, unless that is easy to tell and to read. */
static const struct tcphdr *guess_header(const struct sk_buff *skb, u8 family)
{
	u32 offset = skb_network_offset(skb);

	if (family == NFPROTO_IPV4)
		offset += ip_hdrlen(skb);
	else if (ipv6_hdr(skb)->nexthdr == IPPROTO_TCP || ipv6_hdr(skb)->nexthdr == IPPROTO_UDP)
		offset += sizeof(struct ipv6hdr);
	else
		return NULL;
	return offset + sizeof(struct tcphdr) <= skb_headlen(skb) ? (void *)skb->data + offset : NULL;
}

/*
 * Most packets concern no watch. This tells so without a branch on their protocol, which no CPU
 * can predict. If the guess is no header, run_watches() would pass the packet too.
 */
static unsigned int watch_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	const struct tcphdr *th = guess_header(skb, state->pf);
	struct sm_watch_net *home = priv;
	struct sm_watch *watch;

	list_for_each_entry_rcu(watch, &home->watches, list)
		if (!th || (watch->spec.hello ? sm_follow_cares(watch, skb, tcp_flag_byte(th)) :
						test_bit(ntohs(th->dest), watch->spec.ports)))
			return run_watches(home, skb, state);
	return NF_ACCEPT;
}

int sm_hooks_register(struct sm_watch_net *home)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(home->hooks); i++)
		home->hooks[i] = (struct nf_hook_ops){
			.hook = watch_hook,
			.priv = home,
			.pf = i / 2 ? NFPROTO_IPV6 : NFPROTO_IPV4,
			.hooknum = i % 2 ? NF_INET_LOCAL_OUT : NF_INET_PRE_ROUTING,
			.priority = PRIORITY,
		};
	return nf_register_net_hooks(home->net, home->hooks, ARRAY_SIZE(home->hooks));
}

void sm_hooks_unregister(struct sm_watch_net *home)
{
	nf_unregister_net_hooks(home->net, home->hooks, ARRAY_SIZE(home->hooks));
}
