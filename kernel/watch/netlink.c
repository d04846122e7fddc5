// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family of strmatch_watch_uapi.h. */
#include <linux/ctype.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/stringify.h>
#include <net/sock.h>

#include "flow.h"

#define ATTR(name)	info->attrs[STRMATCH_WATCH_A_##name]

#define REFUSE(err, attr, message) ({				\
	NL_SET_ERR_MSG_ATTR(info->extack, attr, message);	\
	-(err);							\
})

struct port_range {
	u16 first;
	u16 last;
};

/* The policy has seen a NUL. @name has only zeros. */
static int read_name(char *name, const struct nlattr *attr, struct genl_info *info)
{
	const char *text = attr ? nla_data(attr) : "";
	int len = 0;

	while (isascii(text[len]) && (isalnum(text[len]) || memchr("_.-", text[len], len ? 3 : 2)))
		len++;
	if (!len || len > STRMATCH_MAX_NAME_LEN || len != nla_len(attr) - 1)
		return REFUSE(EINVAL, attr, "a name has 1 to " __stringify(STRMATCH_MAX_NAME_LEN)
			      " letters, digits, '_', '.' or, but not first, '-'");
	memcpy(name, text, len);
	return 0;
}

static int read_ports(struct sm_watch_spec *spec, struct genl_info *info)
{
	int count = ATTR(PORTS) ? nla_len(ATTR(PORTS)) / sizeof(struct port_range) : 0;
	const struct port_range *range;

	spec->hello = ATTR(HELLO);
	spec->protocol = ATTR(PROTOCOL) ? nla_get_u8(ATTR(PROTOCOL)) : 0;
	if (spec->protocol != IPPROTO_TCP && (spec->protocol != IPPROTO_UDP || spec->hello))
		return REFUSE(EINVAL, ATTR(PROTOCOL), "a watch is for TCP or UDP, and one of hellos for TCP");
	if (!count || nla_len(ATTR(PORTS)) % sizeof(*range))
		return REFUSE(EINVAL, ATTR(PORTS), "the ports are one or more pairs of numbers");
	if (count > STRMATCH_WATCH_MAX_RANGES)
		return REFUSE(E2BIG, ATTR(PORTS), "a watch has at most "
			      __stringify(STRMATCH_WATCH_MAX_RANGES) " ports or ranges");
	for (range = nla_data(ATTR(PORTS)); count--; range++) {
		if (range->first > range->last)
			return REFUSE(EINVAL, ATTR(PORTS), "a range of ports ends before it begins");
		bitmap_set(spec->ports, range->first, range->last - range->first + 1);
	}
	return 0;
}

static int read_sets(struct sm_watch_spec *spec, struct genl_info *info)
{
	const struct nlattr *attr;
	int rest, err, i;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != STRMATCH_WATCH_A_SET)
			continue;
		if (spec->set_count == STRMATCH_WATCH_MAX_SETS)
			return REFUSE(E2BIG, attr, "a watch has at most "
				      __stringify(STRMATCH_WATCH_MAX_SETS) " sets");
		err = read_name(spec->sets[spec->set_count], attr, info);
		if (err)
			return err;
		for (i = 0; i < spec->set_count; i++)
			if (!strcmp(spec->sets[i], nla_data(attr)))
				return REFUSE(EINVAL, attr, "a set is named twice");
		spec->set_count++;
	}
	return spec->set_count ? 0 : REFUSE(EINVAL, NULL, "a watch needs a set");
}

static int read_marks(struct sm_watch_spec *spec, struct genl_info *info)
{
	u32 most;

	spec->mask = ATTR(MASK) ? nla_get_u32(ATTR(MASK)) : 0;
	most = spec->mask ? spec->mask >> __ffs(spec->mask) : 0;
	if (!most || most & (most + 1))
		return REFUSE(EINVAL, ATTR(MASK), "the mask must be a run of adjacent bits");
	if (most < STRMATCH_WATCH_FIRST_SET + spec->set_count - 1)
		return REFUSE(EINVAL, ATTR(MASK), "the mask has too few bits for the sets, which count from 4");

	if (!ATTR(IF_MARK) && !ATTR(IF_MASK))
		return 0;
	if (ATTR(IF_MARK) && ATTR(IF_MASK)) {
		spec->if_mark = nla_get_u32(ATTR(IF_MARK));
		spec->if_mask = nla_get_u32(ATTR(IF_MASK));
	}
	if (!spec->if_mask || spec->if_mark & ~spec->if_mask)
		return REFUSE(EINVAL, ATTR(IF_MARK), "the mark to look for needs a mask that holds its bits");
	return 0;
}

/*
 * Only with TS_AUTOLOAD does a set always build its matcher. But we must not wait for modprobe,
 * since generic netlink holds a lock for us that strmatch.ko takes as it comes and goes. So
 * that module is held first, by another of its backends. If it is not loaded, there is no set.
 */
static int hold_sets(struct sm_watch *watch, struct genl_info *info)
{
	struct ts_config *module, *conf;
	const struct nlattr *attr;
	int rest, i = 0;

	if (!net_eq(current->nsproxy->net_ns, genl_info_net(info)))
		return REFUSE(EXDEV, NULL, "a watch must be added from its own network namespace");

	module = textsearch_prepare("twoway", "x", 1, GFP_KERNEL, 0);
	conf = module;
	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != STRMATCH_WATCH_A_SET)
			continue;
		if (!IS_ERR(module))
			conf = textsearch_prepare("set", nla_data(attr), nla_len(attr) - 1,
						  GFP_KERNEL_ACCOUNT, TS_AUTOLOAD | TS_IGNORECASE);
		if (IS_ERR(conf))
			break;
		watch->sets[i++] = conf;
	}
	if (!IS_ERR(module))
		textsearch_destroy(module);
	if (conf == ERR_PTR(-EINVAL) || conf == ERR_PTR(-ENOENT))
		return REFUSE(ENOENT, attr, "there is no such set");
	return PTR_ERR_OR_ZERO(conf);
}

static int add_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sm_watch *watch = sm_watch_alloc(genl_info_net(info));
	int err;

	if (!watch)
		return -ENOMEM;
	err = read_name(watch->spec.name, ATTR(NAME), info) ?: read_ports(&watch->spec, info) ?:
	      read_sets(&watch->spec, info) ?: read_marks(&watch->spec, info) ?:
	      hold_sets(watch, info);
	if (!err)
		return sm_watch_add(watch, ATTR(REPLACE), info->extack);
	sm_watch_free(watch);
	return err;
}

static int del_doit(struct sk_buff *skb, struct genl_info *info)
{
	char name[SM_WATCH_NAME_SIZE] = "";

	return read_name(name, ATTR(NAME), info) ?:
	       sm_watch_del(sm_watch_net(genl_info_net(info)), name, info->extack);
}

static int monitor_doit(struct sk_buff *skb, struct genl_info *info)
{
	char name[SM_WATCH_NAME_SIZE] = "";
	int err = ATTR(NAME) ? read_name(name, ATTR(NAME), info) : 0;

	return err ?: sm_monitor_add(NETLINK_CB(skb).sk, name, info->extack);
}

/* This and the next three return nonzero when @skb is full. */
static int put_ports(struct sk_buff *skb, const unsigned long *ports)
{
	struct port_range ranges[STRMATCH_WATCH_MAX_RANGES];
	u32 first, end = 0, count = 0;

	while ((first = find_next_bit(ports, SM_WATCH_PORTS, end)) < SM_WATCH_PORTS) {
		end = find_next_zero_bit(ports, SM_WATCH_PORTS, first);
		ranges[count++] = (struct port_range){ first, end - 1 };
	}
	return nla_put(skb, STRMATCH_WATCH_A_PORTS, count * sizeof(*ranges), ranges);
}

static int put_spec(struct sk_buff *skb, const struct sm_watch_spec *spec)
{
	u32 i;

	for (i = 0; i < spec->set_count; i++)
		if (nla_put_string(skb, STRMATCH_WATCH_A_SET, spec->sets[i]))
			return -EMSGSIZE;
	return nla_put_string(skb, STRMATCH_WATCH_A_NAME, spec->name) ||
	       (spec->hello && nla_put_flag(skb, STRMATCH_WATCH_A_HELLO)) ||
	       nla_put_u8(skb, STRMATCH_WATCH_A_PROTOCOL, spec->protocol) ||
	       put_ports(skb, spec->ports) ||
	       (spec->if_mask && (nla_put_u32(skb, STRMATCH_WATCH_A_IF_MARK, spec->if_mark) ||
				  nla_put_u32(skb, STRMATCH_WATCH_A_IF_MASK, spec->if_mask))) ||
	       nla_put_u32(skb, STRMATCH_WATCH_A_MASK, spec->mask);
}

static int put_sums(struct sk_buff *skb, int type, const u64 __percpu *counts, u32 len)
{
	struct nlattr *attr = nla_reserve(skb, type, len * sizeof(u64));
	int i, cpu;

	if (!attr)
		return -EMSGSIZE;
	for (i = 0; i < len; i++) {
		u64 sum = 0;

		for_each_possible_cpu(cpu)
			sum += READ_ONCE(*per_cpu_ptr(counts + i, cpu));
		memcpy(nla_data(attr) + i * sizeof(sum), &sum, sizeof(sum));
	}
	return 0;
}

static int put_counts(struct sk_buff *skb, const struct sm_watch *watch)
{
	const struct sm_watch_counts __percpu *counts = watch->counts;
	const struct sm_flows *flows = watch->home->flows;

	if (put_sums(skb, STRMATCH_WATCH_A_RESULTS, &counts->results[0],
		     STRMATCH_WATCH_FIRST_SET + watch->spec.set_count))
		return -EMSGSIZE;
	if (!watch->spec.hello)
		return 0;
	return put_sums(skb, STRMATCH_WATCH_A_UNREADABLE, &counts->unreadable[0],
			__STRMATCH_WATCH_CAUSES) ||
	       put_sums(skb, STRMATCH_WATCH_A_DROPS, &counts->drops[0], __STRMATCH_WATCH_DROPS) ||
	       nla_put_u32(skb, STRMATCH_WATCH_A_CONNECTIONS, atomic_read(&flows->count)) ||
	       nla_put_u32(skb, STRMATCH_WATCH_A_BYTES,
			   min_t(u64, atomic_long_read(&flows->bytes), U32_MAX));
}

/* cb->args[0] counts the watches that were sent. The largest fits in the least that a dump gets. */
static int list_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sm_watch_net *home = sm_watch_net(sock_net(cb->skb->sk));
	long skip = cb->args[0];
	struct sm_watch *watch;
	void *header;
	int err = 0;

	mutex_lock(&home->lock);
	cb->seq = home->generation;
	list_for_each_entry(watch, &home->watches, list) {
		if (skip-- > 0)
			continue;
		header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				     &sm_watch_family, NLM_F_MULTI, STRMATCH_WATCH_CMD_LIST);
		if (!header || put_spec(skb, &watch->spec) || put_counts(skb, watch)) {
			genlmsg_cancel(skb, header);
			err = skb->len ?: -EMSGSIZE;
			break;
		}
		genl_dump_check_consistent(cb, header);
		genlmsg_end(skb, header);
		cb->args[0]++;
	}
	mutex_unlock(&home->lock);
	return err;
}

static const struct nla_policy add_policy[] = {
	[STRMATCH_WATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_WATCH_A_HELLO] = { .type = NLA_FLAG },
	[STRMATCH_WATCH_A_PROTOCOL] = { .type = NLA_U8 },
	[STRMATCH_WATCH_A_PORTS] = { .type = NLA_BINARY },
	[STRMATCH_WATCH_A_IF_MARK] = { .type = NLA_U32 },
	[STRMATCH_WATCH_A_IF_MASK] = { .type = NLA_U32 },
	[STRMATCH_WATCH_A_MASK] = { .type = NLA_U32 },
	[STRMATCH_WATCH_A_SET] = { .type = NLA_NUL_STRING },
	[STRMATCH_WATCH_A_REPLACE] = { .type = NLA_FLAG },
};

/* A policy's first attributes are a policy too. */
#define WATCH_OP(command, last, handler) {	\
	.cmd = STRMATCH_WATCH_CMD_##command,	\
	.flags = GENL_ADMIN_PERM,		\
	.policy = add_policy,			\
	.maxattr = STRMATCH_WATCH_A_##last,	\
	handler					\
}

static const struct genl_ops ops[] = {
	WATCH_OP(ADD, REPLACE, .doit = add_doit),
	WATCH_OP(DEL, NAME, .doit = del_doit),
	WATCH_OP(MONITOR, NAME, .doit = monitor_doit),
	{ .cmd = STRMATCH_WATCH_CMD_LIST, .flags = GENL_ADMIN_PERM, .dumpit = list_dumpit },
};

struct genl_family sm_watch_family = {
	.name = STRMATCH_WATCH_GENL_NAME,
	.version = STRMATCH_WATCH_GENL_VERSION,
	.netnsok = true,
	.parallel_ops = true,	/* taking a set can build its matcher */
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.module = THIS_MODULE,
};

MODULE_ALIAS_GENL_FAMILY(STRMATCH_WATCH_GENL_NAME);
