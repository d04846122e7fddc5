/* SPDX-License-Identifier: GPL-2.0 */
/* An entry as netlink attributes. */
#ifndef _STRMATCH_SETS_ENTRY_ATTRS_H
#define _STRMATCH_SETS_ENTRY_ATTRS_H

#include <net/netlink.h>

#include "kernel/sets/entries.h"

extern const struct nla_policy sm_entry_policy[STRMATCH_ENTRY_A_MAX + 1];

/* @nest has passed that policy, and @entry has room for SM_ENTRY_MAX_SIZE bytes. */
int sm_entry_read(struct sm_entry *entry, const struct nlattr *nest,
		  struct netlink_ext_ack *extack);

/*
 * Gives -EMSGSIZE when @skb is full. @hits may be NULL. @stand_ins is NULL too, or has room for
 * SM_NAME_PATTERNS_SIZE bytes: then a name is listed as the patterns that stand for it.
 */
int sm_entry_put(struct sk_buff *skb, const struct sm_entry *entry, const u64 *hits, u8 *stand_ins);

#endif /* _STRMATCH_SETS_ENTRY_ATTRS_H */
