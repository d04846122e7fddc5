// SPDX-License-Identifier: GPL-2.0
/* An entry as netlink attributes: checking one that comes, and listing one. */
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/stringify.h>

#include "kernel/sets/entry_attrs.h"

/* Lengths are checked as they are read, so that a refusal can name the limit. */
const struct nla_policy sm_entry_policy[STRMATCH_ENTRY_A_MAX + 1] = {
	[STRMATCH_ENTRY_A_PATTERN] = { .type = NLA_BINARY },
	[STRMATCH_ENTRY_A_KIND] = { .type = NLA_U8 },
	[STRMATCH_ENTRY_A_LABEL] = { .type = NLA_BINARY },
	[STRMATCH_ENTRY_A_HOST] = { .type = NLA_BINARY },
	[STRMATCH_ENTRY_A_FIELD] = { .type = NLA_U8 },
	[STRMATCH_ENTRY_A_FLAGS] = { .type = NLA_U8 },
};

static int read_pattern(struct sm_entry *entry, const struct nlattr *attr,
			struct netlink_ext_ack *extack)
{
	int len = nla_len(attr);

	if (!len || len > STRMATCH_MAX_PATTERN_LEN) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "a pattern has 1 to "
				    __stringify(STRMATCH_MAX_PATTERN_LEN) " bytes");
		return len ? -E2BIG : -EINVAL;
	}
	if (entry->patterns == STRMATCH_MAX_ENTRY_PATTERNS) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "an entry has at most "
				    __stringify(STRMATCH_MAX_ENTRY_PATTERNS) " patterns");
		return -E2BIG;
	}
	entry->data[entry->key_len] = len;
	memcpy(entry->data + entry->key_len + 1, nla_data(attr), len);
	entry->key_len += 1 + len;
	entry->patterns++;
	return 0;
}

static int read_host(struct sm_entry *entry, const struct nlattr **attrs,
		     struct netlink_ext_ack *extack)
{
	const struct nlattr *host = attrs[STRMATCH_ENTRY_A_HOST];
	struct sm_name *name = (struct sm_name *)entry->data;

	if (!attrs[STRMATCH_ENTRY_A_FIELD] || !attrs[STRMATCH_ENTRY_A_FLAGS]) {
		NL_SET_ERR_MSG_ATTR(extack, host, "a host name needs its field and flags");
		return -EINVAL;
	}
	if (nla_len(host) > STRMATCH_MAX_HOST_LEN) {
		NL_SET_ERR_MSG_ATTR(extack, host, "a host name has at most "
				    __stringify(STRMATCH_MAX_HOST_LEN) " bytes");
		return -E2BIG;
	}
	name->field = nla_get_u8(attrs[STRMATCH_ENTRY_A_FIELD]);
	name->flags = nla_get_u8(attrs[STRMATCH_ENTRY_A_FLAGS]);
	name->len = nla_len(host);
	memcpy(name->text, nla_data(host), name->len);
	entry->key_len = sm_name_size(name);
	if (sm_name_is_sound(name))
		return 0;
	NL_SET_ERR_MSG_ATTR(extack, host,
			    "a host name needs a known field, a scope, and labels of 1 to 63 of a-z 0-9 - _");
	return -EINVAL;
}

/* The value for &sm_entry.name_at. */
static u8 find_name(const u8 *label, unsigned int len, const struct sm_name *name)
{
	unsigned int at;

	for (at = 0; name && at < U8_MAX && at + name->len <= len; at++)
		if (!memcmp(label + at, name->text, name->len))
			return at + 1;
	return 0;
}

static int read_label(struct sm_entry *entry, const struct nlattr *attr,
		      struct netlink_ext_ack *extack)
{
	unsigned int len = nla_len(attr), head = len, left_out = 0;
	const struct sm_name *name = sm_entry_name(entry);
	u8 *stored = entry->data + entry->key_len;
	const u8 *label = nla_data(attr);

	if (len > STRMATCH_MAX_LABEL_LEN) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "a label has at most "
				    __stringify(STRMATCH_MAX_LABEL_LEN) " bytes");
		return -E2BIG;
	}
	entry->name_at = find_name(label, len, name);
	if (entry->name_at) {
		head = entry->name_at - 1;
		left_out = name->len;
	}
	entry->label_len = len - left_out;
	memcpy(stored, label, head);
	memcpy(stored + head, label + head + left_out, entry->label_len - head);
	return 0;
}

int sm_entry_read(struct sm_entry *entry, const struct nlattr *nest, struct netlink_ext_ack *extack)
{
	const struct nlattr *attr, *attrs[STRMATCH_ENTRY_A_MAX + 1] = {};
	int rest, err = 0;

	memset(entry, 0, sizeof(*entry));
	nla_for_each_nested(attr, nest, rest) {
		if (nla_type(attr) == STRMATCH_ENTRY_A_PATTERN)
			err = read_pattern(entry, attr, extack);
		else if (nla_type(attr) <= STRMATCH_ENTRY_A_MAX)
			attrs[nla_type(attr)] = attr;
		if (err)
			return err;
	}
	if (attrs[STRMATCH_ENTRY_A_KIND])
		entry->kind = nla_get_u8(attrs[STRMATCH_ENTRY_A_KIND]);

	if (!entry->patterns && !attrs[STRMATCH_ENTRY_A_HOST]) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "an entry has no pattern");
		return -EINVAL;
	}
	if (!entry->patterns) {
		err = read_host(entry, attrs, extack);
	} else if (attrs[STRMATCH_ENTRY_A_HOST] || attrs[STRMATCH_ENTRY_A_FIELD] ||
		   attrs[STRMATCH_ENTRY_A_FLAGS]) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "an entry has either patterns or a host name");
		err = -EINVAL;
	}
	if (!err && attrs[STRMATCH_ENTRY_A_LABEL])
		err = read_label(entry, attrs[STRMATCH_ENTRY_A_LABEL], extack);
	return err;
}

static int put_patterns(struct sk_buff *skb, const u8 *patterns, unsigned int size)
{
	const u8 *at;

	sm_for_each_pattern(at, patterns, size)
		if (nla_put(skb, STRMATCH_ENTRY_A_PATTERN, *at, at + 1))
			return -EMSGSIZE;
	return 0;
}

static int put_key(struct sk_buff *skb, const struct sm_entry *entry, u8 *stand_ins)
{
	const struct sm_name *name = sm_entry_name(entry);

	if (!name)
		return put_patterns(skb, entry->data, entry->key_len);
	if (stand_ins)
		return put_patterns(skb, stand_ins, sm_name_as_patterns(name, stand_ins));
	return nla_put(skb, STRMATCH_ENTRY_A_HOST, name->len, name->text) ?:
	       nla_put_u8(skb, STRMATCH_ENTRY_A_FIELD, name->field) ?:
	       nla_put_u8(skb, STRMATCH_ENTRY_A_FLAGS, name->flags);
}

/* A label of the @len bytes of @text, with @name after the first @head of them. */
static int put_around_name(struct sk_buff *skb, const u8 *text, unsigned int len, unsigned int head,
			   const struct sm_name *name)
{
	struct nlattr *attr = nla_reserve(skb, STRMATCH_ENTRY_A_LABEL, len + name->len);
	u8 *label;

	if (!attr)
		return -EMSGSIZE;
	label = nla_data(attr);
	memcpy(label, text, head);
	memcpy(label + head, name->text, name->len);
	memcpy(label + head + name->len, text + head, len - head);
	return 0;
}

static int put_label(struct sk_buff *skb, const struct sm_entry *entry, bool as_patterns)
{
	const struct sm_name *name = sm_entry_name(entry);
	const u8 *stored = entry->data + entry->key_len;
	unsigned int head;

	if (entry->name_at)
		return put_around_name(skb, stored, entry->label_len, entry->name_at - 1, name);
	if (entry->label_len)
		return nla_put(skb, STRMATCH_ENTRY_A_LABEL, entry->label_len, stored);
	if (!name || !as_patterns)
		return 0;

	/* Such a client knows a name only by its label. In DNS it takes each for a wildcard. */
	head = name->field != STRMATCH_FIELD_DNS && name->flags & STRMATCH_HOST_BELOW ? 2 : 0;
	return put_around_name(skb, (const u8 *)"*.", head, head, name);
}

int sm_entry_put(struct sk_buff *skb, const struct sm_entry *entry, const u64 *hits, u8 *stand_ins)
{
	struct nlattr *nest = nla_nest_start(skb, STRMATCH_A_ENTRY);

	if (!nest)
		return -EMSGSIZE;
	if (put_key(skb, entry, stand_ins) || nla_put_u8(skb, STRMATCH_ENTRY_A_KIND, entry->kind) ||
	    put_label(skb, entry, stand_ins) ||
	    (hits && nla_put_u64_64bit(skb, STRMATCH_ENTRY_A_HITS, *hits, STRMATCH_ENTRY_A_PAD))) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}
