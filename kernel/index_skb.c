// SPDX-License-Identifier: GPL-2.0
/* Indexing a range of a socket buffer.  strmatch.h documents the function. */
#include <linux/err.h>
#include <linux/export.h>
#include <linux/skbuff.h>
#include <linux/slab.h>

#include "algos/bulk.h"
#include "strmatch.h"

struct strmatch_index *strmatch_index_build_skb(const struct sk_buff *skb, unsigned int offset,
						unsigned int len, gfp_t gfp)
{
	struct strmatch_index *index;
	u8 *copy;

	if (len > STRMATCH_INDEX_MAX_LEN)
		return ERR_PTR(-E2BIG);
	if (offset > skb->len || len > skb->len - offset)
		return ERR_PTR(-EINVAL);
	if (offset + len <= skb_headlen(skb))
		return strmatch_index_build(skb->data + offset, len, gfp);

	/* The builder may sleep, which it could not with a fragment mapped. */
	copy = sm_alloc_large(len, gfp);
	if (!copy)
		return ERR_PTR(-ENOMEM);

	if (skb_copy_bits(skb, offset, copy, len))
		index = ERR_PTR(-EFAULT);
	else
		index = strmatch_index_build(copy, len, gfp);
	kvfree(copy);
	return index;
}
EXPORT_SYMBOL_GPL(strmatch_index_build_skb);
