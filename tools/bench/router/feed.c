// SPDX-License-Identifier: GPL-2.0
/*
 * The receiving side of a router without a card. The packets of one write to /proc/strmatch_feed
 * arrive on the writer's device "lan", and the parameter "ns" then tells how long the stack
 * was busy with them. Filling the buffers is not timed, since a card does that by itself.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>
#include <linux/uaccess.h>
#include <net/ip.h>

#include "feed.h"

/* From 198.18.0.0/15, which is set aside for benchmarks. */
#define CLIENT	htonl(0xc6120001)
#define SERVER	htonl(0xc6130001)

static unsigned long long ns;
module_param(ns, ullong, 0444);

/* Leave only so much of a segment in the head: with the IP header, 52 bytes. */
#define PAGED_HEAD	32

static bool paged;
module_param(paged, bool, 0644);

static void push_headers(struct sk_buff *skb, struct net_device *lan,
			 const struct feed_record *record)
{
	struct iphdr *ip = skb_push(skb, sizeof(*ip));
	struct ethhdr *ethernet;

	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / 4,
		.tot_len = htons(skb->len),
		.ttl = IPDEFTTL,
		.protocol = record->protocol,
		.saddr = record->reply ? SERVER : CLIENT,
		.daddr = record->reply ? CLIENT : SERVER,
	};
	ip_send_check(ip);

	ethernet = skb_push(skb, ETH_HLEN);
	*ethernet = (struct ethhdr){ .h_proto = htons(ETH_P_IP) };
	memcpy(ethernet->h_dest, lan->dev_addr, ETH_ALEN);
	skb->protocol = eth_type_trans(skb, lan);
	skb->ip_summed = CHECKSUM_UNNECESSARY;
}

static int add_fragments(struct sk_buff *skb, const char __user *data, unsigned int size)
{
	unsigned int len;

	for (; size; data += len, size -= len) {
		struct page *page;
		void *fragment;

		len = min_t(unsigned int, size, PAGE_SIZE);
		fragment = netdev_alloc_frag(len);
		if (!fragment)
			return -ENOMEM;
		page = virt_to_head_page(fragment);
		skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, page, fragment - page_address(page),
				len, len);
		if (copy_from_user(fragment, data, len))
			return -EFAULT;
	}
	return 0;
}

/* Queues the packet of the first record. Returns the bytes that it took, or an error. */
static ssize_t queue_packet(struct sk_buff_head *ring, struct net_device *lan,
			    const char __user *data, size_t size)
{
	const unsigned int headers = ETH_HLEN + sizeof(struct iphdr);
	struct feed_record record;
	struct sk_buff *skb;
	unsigned int head;
	int error;

	if (size < sizeof(record))
		return -EINVAL;
	if (copy_from_user(&record, data, sizeof(record)))
		return -EFAULT;
	if (record.len > size - sizeof(record) || record.len > IP_MAX_MTU - sizeof(struct iphdr))
		return -EINVAL;

	data += sizeof(record);
	head = paged ? min(record.len, PAGED_HEAD) : record.len;
	skb = __netdev_alloc_skb_ip_align(lan, headers + head, GFP_KERNEL);
	if (!skb)
		return -ENOMEM;
	__skb_queue_tail(ring, skb);
	skb_reserve(skb, headers);
	if (copy_from_user(skb_put(skb, head), data, head))
		return -EFAULT;
	error = add_fragments(skb, data + head, record.len - head);
	if (error)
		return error;
	push_headers(skb, lan, &record);
	return sizeof(record) + record.len;
}

/* As a driver's poll function does, with softirqs off. */
static void poll_ring(struct sk_buff_head *ring)
{
	struct sk_buff *skb;

	local_bh_disable();
	ns -= ktime_get_ns();
	while ((skb = __skb_dequeue(ring)))
		netif_receive_skb(skb);
	ns += ktime_get_ns();
	local_bh_enable();
	cond_resched();
}

static ssize_t feed(struct file *file, const char __user *data, size_t size, loff_t *pos)
{
	struct net_device *lan = dev_get_by_name(current->nsproxy->net_ns, "lan");
	struct sk_buff_head ring;
	ssize_t taken = 0;
	size_t done;

	if (!lan)
		return -ENODEV;
	__skb_queue_head_init(&ring);
	ns = 0;
	for (done = 0; done < size; done += taken) {
		taken = queue_packet(&ring, lan, data + done, size - done);
		if (taken < 0)
			break;
		if (skb_queue_len(&ring) == NAPI_POLL_WEIGHT || done + taken == size)
			poll_ring(&ring);
	}
	__skb_queue_purge(&ring);
	dev_put(lan);
	return taken < 0 ? taken : size;
}

static const struct proc_ops feed_file = { .proc_write = feed };

/* There is no exit: the module lasts as long as its guest. */
static int __init strmatch_feed_init(void)
{
	return proc_create("strmatch_feed", 0200, NULL, &feed_file) ? 0 : -ENOMEM;
}
module_init(strmatch_feed_init);

MODULE_DESCRIPTION("The source of packets for make bench-router");
MODULE_LICENSE("GPL");
