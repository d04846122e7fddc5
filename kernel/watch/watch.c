// SPDX-License-Identifier: GPL-2.0
/*
 * The watches of each namespace, and the life of strmatch_watch.ko.
 *
 * No alias of textsearch leads here, so nobody who holds a firewall's lock waits for our init.
 */
#include <linux/module.h>
#include <linux/stringify.h>
#include <net/net_namespace.h>
#include <net/netfilter/ipv4/nf_defrag_ipv4.h>
#include <net/netfilter/ipv6/nf_defrag_ipv6.h>
#include <net/netns/generic.h>

#include "flow.h"

static unsigned int watch_net_id __read_mostly;

struct sm_watch_net *sm_watch_net(const struct net *net)
{
	return net_generic(net, watch_net_id);
}

struct sm_watch *sm_watch_alloc(struct net *net)
{
	struct sm_watch *watch = kvzalloc(sizeof(*watch), GFP_KERNEL_ACCOUNT);

	if (!watch)
		return NULL;
	watch->counts = alloc_percpu_gfp(struct sm_watch_counts, GFP_KERNEL_ACCOUNT);
	if (!watch->counts || !try_module_get(THIS_MODULE)) {
		free_percpu(watch->counts);
		kvfree(watch);
		return NULL;
	}
	watch->home = sm_watch_net(net);
	return watch;
}

/* The module outlasts this call: unloading waits for requests, and for namespaces that exit. */
void sm_watch_free(struct sm_watch *watch)
{
	u32 i;

	for (i = 0; i < watch->spec.set_count && watch->sets[i]; i++)
		textsearch_destroy(watch->sets[i]);
	free_percpu(watch->counts);
	kvfree(watch);
	module_put(THIS_MODULE);
}

/* A watch of hellos needs conntrack. Any other needs only whole packets. */
static int start_tracking(const struct sm_watch *watch, u8 family)
{
	struct net *net = watch->home->net;

	if (family == NFPROTO_IPV4)
		return watch->spec.hello ? nf_ct_netns_get(net, family) : nf_defrag_ipv4_enable(net);
	if (IS_ENABLED(CONFIG_IPV6))
		return watch->spec.hello ? nf_ct_netns_get(net, family) : nf_defrag_ipv6_enable(net);
	return 0;
}

static void stop_tracking(const struct sm_watch *watch, u8 family)
{
	struct net *net = watch->home->net;

	if (!IS_ENABLED(CONFIG_IPV6) && family == NFPROTO_IPV6)
		return;
	if (watch->spec.hello)
		nf_ct_netns_put(net, family);
	else if (family == NFPROTO_IPV4)
		nf_defrag_ipv4_disable(net);
	else if (IS_ENABLED(CONFIG_IPV6))
		nf_defrag_ipv6_disable(net);
}

static int start(struct sm_watch *watch)
{
	struct sm_watch_net *home = watch->home;
	int err;

	if (watch->spec.hello && !home->flows) {
		home->flows = sm_flows_alloc(home);
		if (!home->flows)
			return -ENOMEM;
	}
	err = start_tracking(watch, NFPROTO_IPV4);
	if (err)
		return err;
	err = start_tracking(watch, NFPROTO_IPV6);
	if (err)
		goto stop_ipv4;
	err = list_empty(&home->watches) ? sm_hooks_register(home) : 0;
	if (!err)
		return 0;

	stop_tracking(watch, NFPROTO_IPV6);
stop_ipv4:
	stop_tracking(watch, NFPROTO_IPV4);
	return err;
}

static void stop(struct sm_watch *watch)
{
	stop_tracking(watch, NFPROTO_IPV6);
	stop_tracking(watch, NFPROTO_IPV4);
	sm_watch_free(watch);
}

/* @watch has just left the list, and @next has its place or is NULL. */
static void retire(struct sm_watch *watch, const struct sm_watch *next)
{
	if (list_empty(&watch->home->watches))
		sm_hooks_unregister(watch->home);
	synchronize_net();
	if (watch->spec.hello)
		sm_follow_no_more(watch, next);
	stop(watch);
}

static struct sm_watch *find(struct sm_watch_net *home, const char *name)
{
	struct sm_watch *watch;

	list_for_each_entry(watch, &home->watches, list)
		if (!strcmp(watch->spec.name, name))
			return watch;
	return NULL;
}

/* Only its bits tell whose a connection is, so marks cannot part two watches of hellos. */
static bool collide(const struct sm_watch_spec *a, const struct sm_watch_spec *b)
{
	if (a->hello != b->hello || a->protocol != b->protocol || !(a->mask & b->mask))
		return false;
	if (!a->hello && (a->if_mark ^ b->if_mark) & a->if_mask & b->if_mask)
		return false;
	return bitmap_intersects(a->ports, b->ports, SM_WATCH_PORTS);
}

static int check_room(struct sm_watch *watch, struct sm_watch *old, struct netlink_ext_ack *extack)
{
	unsigned int others = 0;
	struct sm_watch *other;

	list_for_each_entry(other, &watch->home->watches, list) {
		if (other == old)
			continue;
		if (collide(&watch->spec, &other->spec)) {
			NL_SET_ERR_MSG(extack, "another watch writes bits of this mask on one of these ports");
			return -EBUSY;
		}
		others++;
	}
	if (others < STRMATCH_WATCH_MAX_WATCHES)
		return 0;
	NL_SET_ERR_MSG(extack, "a network namespace holds at most "
		       __stringify(STRMATCH_WATCH_MAX_WATCHES) " watches");
	return -E2BIG;
}

/* Takes @watch, also if it fails. */
int sm_watch_add(struct sm_watch *watch, bool replace, struct netlink_ext_ack *extack)
{
	struct sm_watch_net *home = watch->home;
	struct sm_watch *old;
	int err = 0;

	mutex_lock(&home->lock);
	old = find(home, watch->spec.name);
	if (old && !memcmp(&old->spec, &watch->spec, sizeof(old->spec)))
		goto unused;
	if (old && !replace) {
		NL_SET_ERR_MSG(extack, "there is a different watch of this name");
		err = -EEXIST;
		goto unused;
	}
	err = check_room(watch, old, extack) ?: start(watch);
	if (err)
		goto unused;

	home->generation++;
	if (old) {
		list_replace_rcu(&old->list, &watch->list);
		retire(old, watch);
	} else {
		list_add_tail_rcu(&watch->list, &home->watches);
	}
	mutex_unlock(&home->lock);
	return 0;

unused:
	mutex_unlock(&home->lock);
	sm_watch_free(watch);
	return err;
}

int sm_watch_del(struct sm_watch_net *home, const char *name, struct netlink_ext_ack *extack)
{
	struct sm_watch *watch;
	int err = 0;

	mutex_lock(&home->lock);
	watch = find(home, name);
	if (watch) {
		home->generation++;
		list_del_rcu(&watch->list);
		retire(watch, NULL);
	} else {
		NL_SET_ERR_MSG(extack, "there is no such watch");
		err = -ENOENT;
	}
	mutex_unlock(&home->lock);
	return err;
}

static int __net_init watch_net_init(struct net *net)
{
	struct sm_watch_net *home = sm_watch_net(net);

	home->net = net;
	home->generation = 1;
	mutex_init(&home->lock);
	INIT_LIST_HEAD(&home->watches);
	INIT_LIST_HEAD(&home->monitors);
	spin_lock_init(&home->monitors_lock);
	return 0;
}

/* No socket is left, so no request and no monitor. A grace period follows. */
static void __net_exit watch_net_pre_exit(struct net *net)
{
	if (!list_empty(&sm_watch_net(net)->watches))
		sm_hooks_unregister(sm_watch_net(net));
}

/* Conntrack was there before us, so its exit comes later, and waits for the entries we hold. */
static void __net_exit watch_net_exit(struct net *net)
{
	struct sm_watch_net *home = sm_watch_net(net);
	struct sm_watch *watch, *next;

	if (home->flows)
		sm_flows_free(home->flows);
	list_for_each_entry_safe(watch, next, &home->watches, list)
		stop(watch);
}

static struct pernet_operations watch_net_ops = {
	.init = watch_net_init,
	.pre_exit = watch_net_pre_exit,
	.exit = watch_net_exit,
	.id = &watch_net_id,
	.size = sizeof(struct sm_watch_net),
};

static int __init watch_init(void)
{
	int err = register_pernet_subsys(&watch_net_ops);

	if (err)
		return err;
	err = netlink_register_notifier(&sm_monitor_notifier);
	if (err)
		goto no_notifier;
	err = genl_register_family(&sm_watch_family);
	if (!err)
		return 0;

	netlink_unregister_notifier(&sm_monitor_notifier);
no_notifier:
	unregister_pernet_subsys(&watch_net_ops);
	return err;
}

static void __exit watch_exit(void)
{
	genl_unregister_family(&sm_watch_family);
	netlink_unregister_notifier(&sm_monitor_notifier);
	unregister_pernet_subsys(&watch_net_ops);
}

module_init(watch_init);
module_exit(watch_exit);

MODULE_DESCRIPTION("Marks packets and TLS connections by the sets of strmatch");
MODULE_LICENSE("GPL");
MODULE_VERSION(STRMATCH_VERSION);
