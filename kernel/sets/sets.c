// SPDX-License-Identifier: GPL-2.0
/*
 * Registering named sets with the kernel, without a deadlock.
 *
 * iptables-nft holds its commit_mutex while textsearch waits for modprobe, and so for our init,
 * whoever began the loading. Three registrations take a lock whose holder may want that mutex:
 *
 *   netlink_register_notifier()  netlink_chain, held by a netfilter socket that closes
 *   register_pernet_subsys()     pernet_ops_rwsem, held by a namespace that ends
 *   genl_register_family()       cb_lock, held by a request that waits for RTNL, behind the
 *                                removal of a device
 *
 * lockdep sees no cycle through modprobe. Neither our init nor a rule may depend on any of them.
 * So the first netlink request makes the first two, and a work item the third.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/completion.h>
#include <linux/err.h>
#include <linux/netlink.h>
#include <linux/notifier.h>
#include <linux/workqueue.h>
#include <net/genetlink.h>
#include <net/net_namespace.h>
#include <net/netns/generic.h>

#include "algos/compat.h"
#include "kernel/sets/change.h"
#include "kernel/sets/sets.h"

static unsigned int sets_net_id __read_mostly;
static DEFINE_MUTEX(start_lock);
static bool started;

static DECLARE_COMPLETION(family_tried);
static int family_error;

/* Not __net_init, which a kernel without namespaces discards before the first request. */
static int sets_net_init(struct net *net)
{
	struct sm_sets_net *sets = net_generic(net, sets_net_id);

	mutex_init(&sets->change_lock);
	sets->by_name = RB_ROOT;
	spin_lock_init(&sets->parked_lock);
	INIT_LIST_HEAD(&sets->parked);
	sets->budget = sm_budget_open();
	return sets->budget ? 0 : -ENOMEM;
}

/* Either no socket is left, or the module is going: so no request is under way. */
static void sets_net_exit(struct net *net)
{
	struct sm_sets_net *sets = net_generic(net, sets_net_id);

	sm_changes_drop_all(sets);
	sm_sets_unlist_all(sets);
	sm_budget_close(sets->budget);
}

static struct pernet_operations sets_net_ops = {
	.init = sets_net_init,
	.exit = sets_net_exit,
	.id = &sets_net_id,
	.size = sizeof(struct sm_sets_net),
};

static int socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;

	if (event == NETLINK_URELEASE && socket->protocol == NETLINK_GENERIC)
		sm_changes_drop_closed(net_generic(socket->net, sets_net_id));
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = { .notifier_call = socket_event };

static int start(void)
{
	int err = register_pernet_subsys(&sets_net_ops);

	if (err)
		return err;
	err = netlink_register_notifier(&socket_notifier);
	if (err) {
		unregister_pernet_subsys(&sets_net_ops);
		return err;
	}
	/* Pairs with sm_sets_for_rule(). */
	smp_store_release(&started, true);
	return 0;
}

/* Never waits. NULL means that no request has come yet, and so that there is no set. */
struct sm_sets_net *sm_sets_for_rule(const struct net *net)
{
	/* Pairs with start(). */
	return smp_load_acquire(&started) ? net_generic(net, sets_net_id) : NULL;
}

/* May fail with an ERR_PTR(). */
struct sm_sets_net *sm_sets_for_request(const struct net *net)
{
	int err;

	if (mutex_lock_killable(&start_lock))
		return ERR_PTR(-EINTR);
	err = started ? 0 : start();
	mutex_unlock(&start_lock);
	return err ? ERR_PTR(err) : net_generic(net, sets_net_id);
}

static void register_family(struct work_struct *work)
{
	family_error = genl_register_family(&sm_sets_family);
	if (family_error)
		pr_err("no sets, since the netlink family cannot be registered: error %d\n",
		       family_error);
	complete(&family_tried);
}

static DECLARE_WORK(family_work, register_family);

/*
 * A client looks for the family as soon as the module is loaded, so give the work a second.
 * If it is still queued for cb_lock then, a client's request queues behind it. On Linux 5.10
 * a reader may pass it, and the client must ask again, as the command does.
 */
int __init sm_sets_init(void)
{
	int err = sm_sets_backend_init();

	if (err)
		return err;
	queue_work(system_long_wq, &family_work);
	wait_for_completion_timeout(&family_tried, HZ);
	return 0;
}

/*
 * This does wait for the three locks, but modprobe fails at once for a module that is going
 * (since Linux 6.2, and in the updates of older ones). Each call waits for our handlers.
 */
void sm_sets_exit(void)
{
	sm_sets_backend_exit();
	flush_work(&family_work);
	if (!family_error)
		genl_unregister_family(&sm_sets_family);

	if (!started)
		return;
	netlink_unregister_notifier(&socket_notifier);
	unregister_pernet_subsys(&sets_net_ops);
}
