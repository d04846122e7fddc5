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
 * lockdep sees no cycle through modprobe. Neither our init nor a rule may wait for any of them.
 * So the first netlink request makes the first two, and a thread makes the third.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/netlink.h>
#include <linux/notifier.h>
#include <linux/sched/task.h>
#include <net/genetlink.h>
#include <net/net_namespace.h>
#include <net/netns/generic.h>

#include "algos/compat.h"
#include "kernel/sets/change.h"
#include "kernel/sets/sets.h"

static unsigned int sets_net_id __read_mostly;
static DEFINE_MUTEX(start_lock);
static bool started;

static struct task_struct *registrar;
static DECLARE_COMPLETION(registrar_runs);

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

static int register_family(void *unused)
{
	int err;

	complete(&registrar_runs);
	err = genl_register_family(&sm_sets_family);
	if (err)
		pr_err("no sets, since the netlink family cannot be registered: error %d\n", err);
	return err;
}

/*
 * A client looks for the family once, as soon as the module is loaded. So wait until the thread
 * has ended, or sleeps: by then it holds cb_lock or is queued for it, and the client's request
 * queues behind it. The thread is real-time so that no reader steals that rwsem from it, which
 * older kernels allow only in the moment between its first wake-up and its running.
 */
static int __init start_registrar(void)
{
	registrar = kthread_create(register_family, NULL, KBUILD_MODNAME);
	if (IS_ERR(registrar))
		return PTR_ERR(registrar);
	get_task_struct(registrar);
	sched_set_fifo_low(registrar);
	wake_up_process(registrar);

	wait_for_completion(&registrar_runs);
	while (task_is_running(registrar))
		usleep_range(100, 1000);
	return 0;
}

int __init sm_sets_init(void)
{
	int err = sm_sets_backend_init();

	if (err)
		return err;
	err = start_registrar();
	if (err)
		sm_sets_backend_exit();
	return err;
}

/*
 * This does wait for the three locks, but modprobe fails at once for a module that is going
 * (since Linux 6.2, and in the updates of older ones). Each call waits for our handlers.
 */
void sm_sets_exit(void)
{
	sm_sets_backend_exit();
	if (!kthread_stop(registrar))
		genl_unregister_family(&sm_sets_family);
	put_task_struct(registrar);

	if (!started)
		return;
	netlink_unregister_notifier(&socket_notifier);
	unregister_pernet_subsys(&sets_net_ops);
}
