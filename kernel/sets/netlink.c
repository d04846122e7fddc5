// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family of strmatch_uapi.h: requests, staged changes and dumps. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/netlink.h>
#include <linux/notifier.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/stringify.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "algos/compat.h"
#include "kernel/sets/core.h"

/*
 * A change that is still arriving. Between requests it waits in parked_changes; a request
 * takes it out, and so owns it. Its socket keeps @net alive, and frees it on closing.
 */
struct change {
	struct list_head list;
	struct net *net;
	u32 portid;
	u32 parts;
	u32 step_count;
	struct list_head steps;
};

/* How far a dump has come: its set, and there the next entry and that entry's first pattern. */
struct dump {
	struct sm_snapshot *snapshot;
	bool with_entries;
	bool header_sent;
	u32 set;
	u32 offset;
	u32 pattern;
};

static LIST_HEAD(parked_changes);
static DEFINE_SPINLOCK(parked_lock);
static atomic_t open_changes;
static struct genl_family family;

static void free_change(struct change *change)
{
	struct sm_step *step, *next;

	list_for_each_entry_safe(step, next, &change->steps, list) {
		sm_entries_free(&step->entries);
		kfree(step);
		cond_resched();
	}
	kfree(change);
	atomic_dec(&open_changes);
}

static void park_change(struct change *change)
{
	spin_lock(&parked_lock);
	list_add(&change->list, &parked_changes);
	spin_unlock(&parked_lock);
}

static struct change *unpark_change(const struct net *net, u32 portid)
{
	struct change *change, *found = NULL;

	spin_lock(&parked_lock);
	list_for_each_entry(change, &parked_changes, list) {
		if (net_eq(change->net, net) && change->portid == portid) {
			list_del(&change->list);
			found = change;
			break;
		}
	}
	spin_unlock(&parked_lock);
	return found;
}

/* Threads that share a socket can each have parked one. */
static void drop_changes(const struct net *net, u32 portid)
{
	struct change *change;

	while ((change = unpark_change(net, portid)))
		free_change(change);
}

static int socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;

	if (event == NETLINK_URELEASE && socket->protocol == NETLINK_GENERIC)
		drop_changes(socket->net, socket->portid);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = { .notifier_call = socket_event };

static struct change *begin_change(struct genl_info *info)
{
	struct change *change;

	drop_changes(genl_info_net(info), info->snd_portid);
	change = kzalloc(sizeof(*change), SM_SETS_GFP);
	if (!change)
		return ERR_PTR(-ENOMEM);
	change->net = genl_info_net(info);
	change->portid = info->snd_portid;
	INIT_LIST_HEAD(&change->steps);
	if (atomic_inc_return(&open_changes) <= STRMATCH_MAX_CHANGES)
		return change;

	free_change(change);
	GENL_SET_ERR_MSG(info, "at most " __stringify(STRMATCH_MAX_CHANGES)
			 " changes can be under way at once");
	return ERR_PTR(-E2BIG);
}

/* The numbers also reveal a part that was refused before it reached us. */
static struct change *take_change(struct genl_info *info)
{
	const struct nlattr *part = info->attrs[STRMATCH_A_PART];
	struct change *change;

	if (!part) {
		GENL_SET_ERR_MSG(info, "the part's number is missing");
		return ERR_PTR(-EINVAL);
	}
	if (!nla_get_u32(part))
		return begin_change(info);

	change = unpark_change(genl_info_net(info), info->snd_portid);
	if (change && change->parts == nla_get_u32(part))
		return change;
	if (change)
		free_change(change);
	GENL_SET_ERR_MSG(info, "a part of the change is missing, repeated or was refused");
	return ERR_PTR(-EPROTO);
}

static const char *read_name(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	/* The policy has seen a NUL, and a valid name has none: so that is the last byte. */
	if (attr && sm_sets_valid_name(nla_data(attr), nla_len(attr) - 1))
		return nla_data(attr);
	NL_SET_ERR_MSG_ATTR(extack, attr, "a set's name has 1 to " __stringify(STRMATCH_MAX_NAME_LEN)
			    " letters, digits, '_', '.' or, but not first, '-'");
	return NULL;
}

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

/* @entry has room for SM_ENTRY_MAX_SIZE bytes. */
static int read_entry(struct sm_entry *entry, const struct nlattr *nest,
		      struct netlink_ext_ack *extack)
{
	const struct nlattr *attr, *label = NULL;
	int rest, err;

	memset(entry, 0, sizeof(*entry));
	nla_for_each_nested(attr, nest, rest) {
		switch (nla_type(attr)) {
		case STRMATCH_ENTRY_A_PATTERN:
			err = read_pattern(entry, attr, extack);
			if (err)
				return err;
			break;
		case STRMATCH_ENTRY_A_KIND:
			entry->kind = nla_get_u8(attr);
			break;
		case STRMATCH_ENTRY_A_LABEL:
			label = attr;
			break;
		}
	}
	if (!entry->patterns) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "an entry has no pattern");
		return -EINVAL;
	}
	if (!label)
		return 0;
	if (nla_len(label) > STRMATCH_MAX_LABEL_LEN) {
		NL_SET_ERR_MSG_ATTR(extack, label, "a label has at most "
				    __stringify(STRMATCH_MAX_LABEL_LEN) " bytes");
		return -E2BIG;
	}
	entry->label_len = nla_len(label);
	memcpy(entry->data + entry->key_len, nla_data(label), entry->label_len);
	return 0;
}

/* The step that this part continues or begins. */
static struct sm_step *step_for(struct change *change, struct genl_info *info)
{
	const char *name = read_name(info->attrs[STRMATCH_A_NAME], info->extack);
	struct sm_step *step;

	if (!name)
		return ERR_PTR(-EINVAL);
	if (change->step_count) {
		step = list_last_entry(&change->steps, struct sm_step, list);
		if (step->cmd == info->genlhdr->cmd && !strcmp(step->name, name))
			return step;
	}
	if (change->step_count == STRMATCH_MAX_SETS) {
		GENL_SET_ERR_MSG(info, "a change names at most "
				 __stringify(STRMATCH_MAX_SETS) " sets");
		return ERR_PTR(-E2BIG);
	}

	step = kzalloc(sizeof(*step), SM_SETS_GFP);
	if (!step)
		return ERR_PTR(-ENOMEM);
	step->cmd = info->genlhdr->cmd;
	step->counters = step->cmd == STRMATCH_CMD_LOAD && info->attrs[STRMATCH_A_COUNTERS];
	strscpy(step->name, name, sizeof(step->name));
	list_add_tail(&step->list, &change->steps);
	change->step_count++;
	return step;
}

static int read_part(struct change *change, struct genl_info *info)
{
	struct sm_step *step = step_for(change, info);
	const struct nlattr *attr;
	struct sm_entry *entry;
	int rest, err = 0;

	if (IS_ERR(step))
		return PTR_ERR(step);
	entry = kzalloc(SM_ENTRY_MAX_SIZE, SM_SETS_GFP);
	if (!entry)
		return -ENOMEM;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != STRMATCH_A_ENTRY)
			continue;
		err = read_entry(entry, attr, info->extack);
		if (!err)
			err = sm_entries_append(&step->entries, entry, info->extack);
		if (err)
			break;
		cond_resched();
	}
	kfree(entry);
	return err;
}

static int part_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct change *change = take_change(info);
	int err;

	if (IS_ERR(change))
		return PTR_ERR(change);
	err = read_part(change, info);
	if (err) {
		free_change(change);
		return err;
	}
	change->parts++;
	park_change(change);
	return 0;
}

/* The change is in force, so this must not turn into an error. @reply has the room. */
static void send_outcome(struct sk_buff *reply, struct genl_info *info,
			 const struct sm_outcome *outcome)
{
	void *header = genlmsg_put_reply(reply, info, &family, 0, STRMATCH_CMD_COMMIT);

	if (!header ||
	    nla_put_u64_64bit(reply, STRMATCH_A_APPLIED, outcome->applied, STRMATCH_A_PAD) ||
	    nla_put_u64_64bit(reply, STRMATCH_A_SKIPPED, outcome->skipped, STRMATCH_A_PAD) ||
	    (outcome->skipped && nla_put_u64_64bit(reply, STRMATCH_A_FIRST_SKIPPED,
						   outcome->first_skipped, STRMATCH_A_PAD))) {
		nlmsg_free(reply);
		return;
	}
	genlmsg_end(reply, header);
	genlmsg_reply(reply, info);
}

static int commit_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct change *change = take_change(info);
	struct sm_outcome outcome = {};
	struct sk_buff *reply;
	int err = -ENOMEM;

	if (IS_ERR(change))
		return PTR_ERR(change);
	reply = genlmsg_new(3 * nla_total_size_64bit(sizeof(u64)), GFP_KERNEL);
	if (reply)
		err = sm_sets_commit(change->net, &change->steps, &outcome, info->extack);
	free_change(change);
	if (err)
		nlmsg_free(reply);
	else
		send_outcome(reply, info, &outcome);
	return err;
}

static int destroy_doit(struct sk_buff *skb, struct genl_info *info)
{
	const char *name = read_name(info->attrs[STRMATCH_A_NAME], info->extack);

	return name ? sm_sets_destroy(genl_info_net(info), name, info->extack) : -EINVAL;
}

static void *begin_listing(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &family,
			   NLM_F_MULTI, cmd);
}

/* This and the next two return false when @skb is full. */
static bool put_set(struct sk_buff *skb, struct netlink_callback *cb,
		    const struct sm_listed_set *set)
{
	void *header = begin_listing(skb, cb, STRMATCH_CMD_LIST);

	if (!header)
		return false;
	if (nla_put_string(skb, STRMATCH_A_NAME, set->name) ||
	    (set->content->hits && nla_put_flag(skb, STRMATCH_A_COUNTERS)) ||
	    nla_put_u32(skb, STRMATCH_A_ENTRIES, set->content->entries.count) ||
	    nla_put_u32(skb, STRMATCH_A_PATTERNS, set->content->entries.patterns) ||
	    nla_put_u64_64bit(skb, STRMATCH_A_MEMORY, set->memory, STRMATCH_A_PAD) ||
	    nla_put_u32(skb, STRMATCH_A_RULES, set->rules)) {
		genlmsg_cancel(skb, header);
		return false;
	}
	genlmsg_end(skb, header);
	return true;
}

static bool put_entry(struct sk_buff *skb, const struct sm_content *content,
		      const struct sm_entry *entry, u32 first_pattern)
{
	struct nlattr *nest = nla_nest_start(skb, STRMATCH_A_ENTRY);
	const u8 *at;

	if (!nest)
		return false;
	sm_for_each_pattern(at, entry)
		if (nla_put(skb, STRMATCH_ENTRY_A_PATTERN, *at, at + 1))
			goto full;
	if (nla_put_u8(skb, STRMATCH_ENTRY_A_KIND, entry->kind))
		goto full;
	if (entry->label_len &&
	    nla_put(skb, STRMATCH_ENTRY_A_LABEL, entry->label_len, entry->data + entry->key_len))
		goto full;
	if (content->hits &&
	    nla_put_u64_64bit(skb, STRMATCH_ENTRY_A_HITS,
			      sm_content_hits(content, first_pattern, entry->patterns),
			      STRMATCH_ENTRY_A_PAD))
		goto full;
	nla_nest_end(skb, nest);
	return true;

full:
	nla_nest_cancel(skb, nest);
	return false;
}

static bool put_entries(struct sk_buff *skb, struct netlink_callback *cb, struct dump *dump,
			const struct sm_content *content)
{
	const struct sm_entry *entry = sm_entry_at(&content->entries, dump->offset);
	void *header;

	if (!entry)
		return true;
	header = begin_listing(skb, cb, STRMATCH_CMD_ENTRIES);
	if (!header)
		return false;
	while (entry && put_entry(skb, content, entry, dump->pattern)) {
		dump->offset += sm_entry_size(entry);
		dump->pattern += entry->patterns;
		entry = sm_entry_at(&content->entries, dump->offset);
	}
	genlmsg_end(skb, header);
	return !entry;
}

static int list_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct dump *dump = (struct dump *)cb->ctx;

	for (; dump->set < dump->snapshot->count; dump->set++) {
		const struct sm_listed_set *set = &dump->snapshot->sets[dump->set];

		if (!dump->header_sent && !put_set(skb, cb, set))
			return skb->len;
		dump->header_sent = true;
		if (dump->with_entries && !put_entries(skb, cb, dump, set->content))
			return skb->len;
		dump->header_sent = false;
		dump->offset = 0;
		dump->pattern = 0;
	}
	return 0;
}

static int list_done(struct netlink_callback *cb)
{
	sm_snapshot_free(((struct dump *)cb->ctx)->snapshot);
	return 0;
}

static int list_start(struct netlink_callback *cb)
{
	const struct nlattr *name = genl_info_dump_attrs(cb)[STRMATCH_A_NAME];
	struct dump *dump = (struct dump *)cb->ctx;

	BUILD_BUG_ON(sizeof(*dump) > sizeof(cb->ctx));

	if (name && !read_name(name, cb->extack))
		return -EINVAL;
	dump->with_entries = genl_info_dump_attrs(cb)[STRMATCH_A_WITH_ENTRIES];
	dump->snapshot = sm_sets_snapshot(sock_net(cb->skb->sk), name ? nla_data(name) : NULL);
	if (!dump->snapshot)
		return -ENOMEM;
	if (name && !dump->snapshot->count) {
		sm_snapshot_free(dump->snapshot);
		NL_SET_ERR_MSG(cb->extack, "there is no such set");
		return -ENOENT;
	}

	/* The largest entry must fit, with ample room for the headers. */
	cb->min_dump_alloc = SM_ENTRY_MAX_SIZE + SZ_1K;
	return 0;
}

/* Lengths are checked as they are read, so that a refusal can name the limit. */
static const struct nla_policy entry_policy[] = {
	[STRMATCH_ENTRY_A_PATTERN] = { .type = NLA_BINARY },
	[STRMATCH_ENTRY_A_KIND] = { .type = NLA_U8 },
	[STRMATCH_ENTRY_A_LABEL] = { .type = NLA_BINARY },
};

static const struct nla_policy load_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_A_PART] = { .type = NLA_U32 },
	[STRMATCH_A_COUNTERS] = { .type = NLA_FLAG },
	[STRMATCH_A_ENTRY] = NLA_POLICY_NESTED(entry_policy),
};

static const struct nla_policy edit_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_A_PART] = { .type = NLA_U32 },
	[STRMATCH_A_ENTRY] = NLA_POLICY_NESTED(entry_policy),
};

static const struct nla_policy commit_policy[] = {
	[STRMATCH_A_PART] = { .type = NLA_U32 },
};

static const struct nla_policy destroy_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
};

static const struct nla_policy list_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_A_WITH_ENTRIES] = { .type = NLA_FLAG },
};

/* GENL_ADMIN_PERM asks for CAP_NET_ADMIN in the initial user namespace. */
#define ADMIN_OP(command, attrs, ...) {		\
	.cmd = command,				\
	.flags = GENL_ADMIN_PERM,		\
	.policy = attrs,			\
	.maxattr = ARRAY_SIZE(attrs) - 1,	\
	__VA_ARGS__				\
}

static const struct genl_ops ops[] = {
	ADMIN_OP(STRMATCH_CMD_LOAD, load_policy, .doit = part_doit),
	ADMIN_OP(STRMATCH_CMD_ADD, edit_policy, .doit = part_doit),
	ADMIN_OP(STRMATCH_CMD_DEL, edit_policy, .doit = part_doit),
	ADMIN_OP(STRMATCH_CMD_COMMIT, commit_policy, .doit = commit_doit),
	ADMIN_OP(STRMATCH_CMD_DESTROY, destroy_policy, .doit = destroy_doit),
	ADMIN_OP(STRMATCH_CMD_LIST, list_policy,
		 .start = list_start, .dumpit = list_dumpit, .done = list_done),
};

static struct genl_family family = {
	.name = STRMATCH_GENL_NAME,
	.version = STRMATCH_GENL_VERSION,
	.maxattr = STRMATCH_A_MAX,
	.netnsok = true,
	.parallel_ops = true,	/* or a build would hold genl_mutex */
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.module = THIS_MODULE,
};

int __init sm_sets_netlink_init(void)
{
	int err = netlink_register_notifier(&socket_notifier);

	if (err)
		return err;
	err = genl_register_family(&family);
	if (err) {
		pr_err("cannot register the netlink family: error %d\n", err);
		netlink_unregister_notifier(&socket_notifier);
	}
	return err;
}

/* Both calls wait for our handlers to return. */
void sm_sets_netlink_exit(void)
{
	struct change *change, *next;

	genl_unregister_family(&family);
	netlink_unregister_notifier(&socket_notifier);
	list_for_each_entry_safe(change, next, &parked_changes, list) {
		list_del(&change->list);
		free_change(change);
	}
}

MODULE_ALIAS_GENL_FAMILY(STRMATCH_GENL_NAME);
