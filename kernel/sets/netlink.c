// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family of strmatch_uapi.h: reading requests, and writing replies. */
#include <linux/module.h>
#include <linux/netlink.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/stringify.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "algos/compat.h"
#include "kernel/sets/change.h"
#include "kernel/sets/entry_attrs.h"

/**
 * struct dump - how far a dump has come
 * @snapshot: its sets
 * @stand_ins: scratch, if the client is to see names as patterns; or NULL
 * @with_entries: as asked
 * @with_hosts: likewise
 * @header_sent: that of @set
 * @set: in @snapshot
 * @place: its next entry
 */
struct dump {
	struct sm_snapshot *snapshot;
	u8 *stand_ins;
	bool with_entries;
	bool with_hosts;
	bool header_sent;
	u32 set;
	struct sm_place place;
};

/* Every request's result passes here, since any allocation can be the one too many. */
static int explain(int err, struct netlink_ext_ack *extack)
{
	if (err == -ENOMEM)
		NL_SET_ERR_MSG(extack, SM_NO_MEMORY);
	if (err != -EDQUOT)
		return err;
	NL_SET_ERR_MSG(extack, SM_OVER_BUDGET);
	return -E2BIG;
}

static struct sm_change *take_change(struct sk_buff *skb, struct genl_info *info)
{
	struct sm_sets_net *sets = sm_sets_for_request(genl_info_net(info));
	const struct nlattr *part = info->attrs[STRMATCH_A_PART];

	if (IS_ERR(sets))
		return ERR_CAST(sets);
	if (!part) {
		GENL_SET_ERR_MSG(info, "the part's number is missing");
		return ERR_PTR(-EINVAL);
	}
	return sm_change_take(sets, NETLINK_CB(skb).sk, nla_get_u32(part), info->extack);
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

static int read_part(struct sm_change *change, struct genl_info *info)
{
	const char *name = read_name(info->attrs[STRMATCH_A_NAME], info->extack);
	enum strmatch_cmd cmd = info->genlhdr->cmd;
	const struct nlattr *attr;
	struct sm_entry *entry;
	struct sm_step *step;
	int rest, err = 0;

	if (!name)
		return -EINVAL;
	step = sm_change_step(change, cmd, name,
			      cmd == STRMATCH_CMD_LOAD && info->attrs[STRMATCH_A_COUNTERS],
			      info->extack);
	if (IS_ERR(step))
		return PTR_ERR(step);
	entry = kzalloc(SM_ENTRY_MAX_SIZE, SM_SETS_GFP);
	if (!entry)
		return -ENOMEM;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != STRMATCH_A_ENTRY)
			continue;
		err = sm_entry_read(entry, attr, info->extack);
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
	struct sm_change *change = take_change(skb, info);
	int err;

	if (IS_ERR(change))
		return explain(PTR_ERR(change), info->extack);
	err = read_part(change, info);
	if (err) {
		sm_change_free(change);
		return explain(err, info->extack);
	}
	change->parts++;
	sm_change_park(change);
	return 0;
}

/* The change is in force, so this must not turn into an error. @reply has the room. */
static void send_outcome(struct sk_buff *reply, struct genl_info *info,
			 const struct sm_outcome *outcome)
{
	void *header = genlmsg_put_reply(reply, info, &sm_sets_family, 0, STRMATCH_CMD_COMMIT);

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
	struct sm_change *change = take_change(skb, info);
	struct sm_outcome outcome = {};
	struct sk_buff *reply;
	int err = -ENOMEM;

	if (IS_ERR(change))
		return explain(PTR_ERR(change), info->extack);
	reply = genlmsg_new(3 * nla_total_size_64bit(sizeof(u64)), GFP_KERNEL);
	if (reply)
		err = sm_sets_commit(change->sets, &change->steps, &outcome, info->extack);
	sm_change_free(change);
	if (err)
		nlmsg_free(reply);
	else
		send_outcome(reply, info, &outcome);
	return explain(err, info->extack);
}

static int destroy_doit(struct sk_buff *skb, struct genl_info *info)
{
	const char *name = read_name(info->attrs[STRMATCH_A_NAME], info->extack);
	struct sm_sets_net *sets = sm_sets_for_request(genl_info_net(info));

	if (IS_ERR(sets))
		return explain(PTR_ERR(sets), info->extack);
	return name ? sm_sets_destroy(sets, name, info->extack) : -EINVAL;
}

static void *begin_listing(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &sm_sets_family,
			   NLM_F_MULTI, cmd);
}

/* This and the next return false when @skb is full. */
static bool put_set(struct sk_buff *skb, struct netlink_callback *cb,
		    const struct sm_listed_set *set, bool with_hosts)
{
	const struct sm_entries *entries = &set->content->entries;
	u32 patterns = entries->patterns + (with_hosts ? entries->names : entries->stand_ins);
	void *header = begin_listing(skb, cb, STRMATCH_CMD_LIST);

	if (!header)
		return false;
	if (nla_put_string(skb, STRMATCH_A_NAME, set->name) ||
	    (set->content->hits && nla_put_flag(skb, STRMATCH_A_COUNTERS)) ||
	    nla_put_u32(skb, STRMATCH_A_ENTRIES, entries->count) ||
	    nla_put_u32(skb, STRMATCH_A_PATTERNS, patterns) ||
	    nla_put_u64_64bit(skb, STRMATCH_A_MEMORY, set->memory, STRMATCH_A_PAD) ||
	    nla_put_u32(skb, STRMATCH_A_RULES, set->rules) ||
	    (with_hosts && (nla_put_u32(skb, STRMATCH_A_HOSTS, entries->names) ||
			    nla_put_u32(skb, STRMATCH_A_EXCEPTIONS, entries->exceptions)))) {
		genlmsg_cancel(skb, header);
		return false;
	}
	genlmsg_end(skb, header);
	return true;
}

static bool put_entries(struct sk_buff *skb, struct netlink_callback *cb, struct dump *dump,
			const struct sm_content *content)
{
	const struct sm_entry *entry = sm_entry_at(&content->entries, dump->place.offset);
	void *header;
	u64 hits;

	if (!entry)
		return true;
	header = begin_listing(skb, cb, STRMATCH_CMD_ENTRIES);
	if (!header)
		return false;
	for (; entry; entry = sm_entry_next(&content->entries, entry)) {
		hits = content->hits ? sm_content_hits(content, &dump->place) : 0;
		if (sm_entry_put(skb, entry, content->hits ? &hits : NULL, dump->stand_ins))
			break;
		sm_place_pass(&dump->place, entry);
	}
	genlmsg_end(skb, header);
	return !entry;
}

static int list_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct dump *dump = (struct dump *)cb->ctx;

	for (; dump->set < dump->snapshot->count; dump->set++) {
		const struct sm_listed_set *set = &dump->snapshot->sets[dump->set];

		if (!dump->header_sent && !put_set(skb, cb, set, dump->with_hosts))
			return skb->len;
		dump->header_sent = true;
		if (dump->with_entries && !put_entries(skb, cb, dump, set->content))
			return skb->len;
		dump->header_sent = false;
		dump->place = (struct sm_place){};
	}
	return 0;
}

static int list_done(struct netlink_callback *cb)
{
	struct dump *dump = (struct dump *)cb->ctx;

	sm_snapshot_free(dump->snapshot);
	kfree(dump->stand_ins);
	return 0;
}

/* To leave a name out would let such a client save a set that means something else. */
static int show_names_as_patterns(struct dump *dump, struct netlink_ext_ack *extack)
{
	unsigned int i;

	for (i = 0; i < dump->snapshot->count; i++) {
		if (dump->snapshot->sets[i].content->entries.lacks_stand_ins) {
			NL_SET_ERR_MSG(extack, "a set has names that only a newer client can list");
			return -EOPNOTSUPP;
		}
	}
	dump->stand_ins = kmalloc(SM_NAME_PATTERNS_SIZE, SM_SETS_GFP);
	return dump->stand_ins ? 0 : -ENOMEM;
}

static int list_start(struct netlink_callback *cb)
{
	const struct nlattr *name = genl_info_dump_attrs(cb)[STRMATCH_A_NAME];
	struct sm_sets_net *sets = sm_sets_for_request(sock_net(cb->skb->sk));
	struct dump *dump = (struct dump *)cb->ctx;
	int err = 0;

	BUILD_BUG_ON(sizeof(*dump) > sizeof(cb->ctx));

	if (IS_ERR(sets))
		return explain(PTR_ERR(sets), cb->extack);
	if (name && !read_name(name, cb->extack))
		return -EINVAL;
	dump->with_entries = genl_info_dump_attrs(cb)[STRMATCH_A_WITH_ENTRIES];
	dump->with_hosts = genl_info_dump_attrs(cb)[STRMATCH_A_WITH_HOSTS];
	dump->snapshot = sm_sets_snapshot(sets, name ? nla_data(name) : NULL);
	if (!dump->snapshot)
		return explain(-ENOMEM, cb->extack);
	if (name && !dump->snapshot->count) {
		NL_SET_ERR_MSG(cb->extack, "there is no such set");
		err = -ENOENT;
	} else if (dump->with_entries && !dump->with_hosts) {
		err = show_names_as_patterns(dump, cb->extack);
	}
	if (err) {
		sm_snapshot_free(dump->snapshot);
		return explain(err, cb->extack);
	}

	/* The largest entry must fit, with ample room for the headers. */
	cb->min_dump_alloc = SM_ENTRY_MAX_SIZE + SZ_1K;
	return 0;
}

static const struct nla_policy load_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_A_PART] = { .type = NLA_U32 },
	[STRMATCH_A_COUNTERS] = { .type = NLA_FLAG },
	[STRMATCH_A_ENTRY] = NLA_POLICY_NESTED(sm_entry_policy),
};

static const struct nla_policy edit_policy[] = {
	[STRMATCH_A_NAME] = { .type = NLA_NUL_STRING },
	[STRMATCH_A_PART] = { .type = NLA_U32 },
	[STRMATCH_A_ENTRY] = NLA_POLICY_NESTED(sm_entry_policy),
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
	[STRMATCH_A_WITH_HOSTS] = { .type = NLA_FLAG },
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

struct genl_family sm_sets_family = {
	.name = STRMATCH_GENL_NAME,
	.version = STRMATCH_GENL_VERSION,
	.maxattr = STRMATCH_A_MAX,
	.netnsok = true,
	.parallel_ops = true,	/* or a build would hold genl_mutex */
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.module = THIS_MODULE,
};

MODULE_ALIAS_GENL_FAMILY(STRMATCH_GENL_NAME);
