/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_HITS_H
#define CLI_HITS_H

#include "tools/lib/capture/packet.h"
#include "tools/lib/rules/rules.h"

/* Packets by IP version, since iptables and ip6tables each see only their own. */
struct packet_count {
	u64 ipv4, ipv6;
};

struct hit_counter;

bool rule_is_countable(const struct rule *rule);
struct hit_counter *hit_counter_build(const struct rule_set *set);
void hit_counter_add(struct hit_counter *counter, const struct packet *packet);
struct packet_count hit_counter_packets(const struct hit_counter *counter);
struct packet_count hit_counter_hits(const struct hit_counter *counter, size_t rule);
void hit_counter_free(struct hit_counter *counter);

static inline u64 total(struct packet_count count)
{
	return count.ipv4 + count.ipv6;
}

#endif /* CLI_HITS_H */
