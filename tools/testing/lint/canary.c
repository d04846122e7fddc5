// SPDX-License-Identifier: GPL-2.0
/* A fault that only sparse can see, to show that it gets through the kernel's headers. */
#include <linux/skbuff.h>
#include <linux/textsearch.h>

u16 canary(const struct sk_buff *skb);

u16 canary(const struct sk_buff *skb)
{
	return skb->protocol;
}
