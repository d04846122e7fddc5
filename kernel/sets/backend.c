// SPDX-License-Identifier: GPL-2.0
/* The textsearch backend "set", whose pattern is the name of a set. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/err.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/printk.h>
#include <linux/rtnetlink.h>
#include <linux/sched.h>
#include <linux/textsearch.h>
#include <net/net_namespace.h>

#include "kernel/sets/core.h"

struct set_rule {
	struct ts_config conf;
	/* skb_find_text() stores into the config on every packet. The rest stays shared. */
	struct sm_named_set *set ____cacheline_aligned;
	bool icase;
};

static struct set_rule *rule_of(struct ts_config *conf)
{
	return container_of(conf, struct set_rule, conf);
}

/*
 * tc's text ematch asks under RTNL, without TS_AUTOLOAD. On -ENOENT it drops RTNL and asks with
 * that flag, as it would for a missing module, and then replays its request. So the matcher is
 * built while the host goes on, and the replay finds it.
 */
static bool may_build(int flags)
{
	return flags & TS_AUTOLOAD || !rtnl_is_locked();
}

/* Never -EAGAIN, for which nf_tables would replay its batch without end. */
static int refusal(const char *name, int err)
{
	switch (err) {
	case -EWOULDBLOCK:
		return -ENOENT;
	case -ENOENT:
		/* For -EINVAL iptables points to the log; for -ENOENT it blames a missing match. */
		pr_info_ratelimited("no set named \"%s\" in this network namespace\n", name);
		return -EINVAL;
	case -EDQUOT:
		pr_info_ratelimited("no matcher for set \"%s\": " SM_OVER_BUDGET "\n", name);
		return -ENOMEM;
	case -ENOMEM:
		pr_info_ratelimited("no matcher for set \"%s\": " SM_NO_MEMORY "\n", name);
	}
	return err;
}

static struct sm_named_set *bind_by_name(const char *pattern, unsigned int len, int flags)
{
	char name[STRMATCH_MAX_NAME_LEN + 1] = "";
	struct net *net = current->nsproxy->net_ns;
	struct sm_sets_net *sets = sm_sets_for_rule(net);
	struct sm_named_set *set;

	/*
	 * textsearch does not say whose rule this is. A task may hold a socket into a
	 * namespace of its own making, and must not get at the sets where it runs that way.
	 */
	if (!ns_capable(net->user_ns, CAP_NET_ADMIN))
		return ERR_PTR(-EPERM);

	if (!sm_sets_valid_name(pattern, len)) {
		pr_info_ratelimited("--algo set takes the name of a set, not \"%*pE\"\n",
				    (int)min(len, 128U), pattern);
		return ERR_PTR(-EINVAL);
	}
	memcpy(name, pattern, len);
	set = sets ? sm_sets_bind_rule(sets, name, flags & TS_IGNORECASE, may_build(flags)) :
		     ERR_PTR(-ENOENT);
	return IS_ERR(set) ? ERR_PTR(refusal(name, PTR_ERR(set))) : set;
}

static struct ts_config *set_init(const void *pattern, unsigned int len, gfp_t gfp, int flags)
{
	struct sm_named_set *set;
	struct set_rule *rule;

	if (!gfpflags_allow_blocking(gfp) || flags & ~(TS_AUTOLOAD | TS_IGNORECASE))
		return ERR_PTR(-EINVAL);
	rule = kzalloc(sizeof(*rule), gfp | SM_SETS_GFP_FLAGS);
	if (!rule)
		return ERR_PTR(-ENOMEM);

	rule->conf.flags = flags;
	rule->icase = flags & TS_IGNORECASE;
	set = bind_by_name(pattern, len, flags);
	if (IS_ERR(set)) {
		kfree(rule);
		return ERR_CAST(set);
	}
	rule->set = set;
	return &rule->conf;
}

/*
 * skb_find_text() does not cut a block at the window's end, but discards a match that ends
 * later. It gives no block that starts there, though: so ask for the match's last byte,
 * which lies in the block that the search took last.
 */
static bool ends_in_window(struct ts_config *conf, struct ts_state *state, unsigned int end)
{
	const u8 *block;

	return conf->get_next_block(end - 1, &block, conf, state);
}

static unsigned int set_find(struct ts_config *conf, struct ts_state *state)
{
	const struct set_rule *rule = rule_of(conf);
	struct sm_winner winner = {};
	struct sm_content *content;
	struct sm_set *matcher;
	unsigned int end;

	rcu_read_lock();
	content = rcu_dereference(rule->set->content);
	matcher = content->matcher[rule->icase];
	if (content->names)
		end = sm_names_find(content->names, matcher, rule->icase, conf, state, &winner);
	else
		end = sm_set_find(matcher, conf, state, content->hits ? &winner.index : NULL);
	if (end != UINT_MAX && content->hits && ends_in_window(conf, state, end))
		sm_content_count_hit(content, &winner);
	rcu_read_unlock();
	return end;
}

static void set_destroy(struct ts_config *conf)
{
	sm_sets_unbind_rule(rule_of(conf)->set, rule_of(conf)->icase);
}

static void *set_get_pattern(struct ts_config *conf)
{
	return rule_of(conf)->set->name;
}

/* find() returns a match's end, to which skb_find_text() adds this. */
static unsigned int set_get_pattern_len(struct ts_config *conf)
{
	return 0;
}

static struct ts_ops set_ops = {
	.name = "set",
	.init = set_init,
	.find = set_find,
	.destroy = set_destroy,
	.get_pattern = set_get_pattern,
	.get_pattern_len = set_get_pattern_len,
	.owner = THIS_MODULE,
};

int __init sm_sets_backend_init(void)
{
	int err = textsearch_register(&set_ops);

	if (err)
		pr_err("another module has a backend named %s\n", set_ops.name);
	return err;
}

void sm_sets_backend_exit(void)
{
	textsearch_unregister(&set_ops);
}

MODULE_ALIAS("ts_set");
