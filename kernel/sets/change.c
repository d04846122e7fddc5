// SPDX-License-Identifier: GPL-2.0
/* Changes that are still arriving, and the sockets that they belong to. */
#include <linux/err.h>
#include <linux/netlink.h>
#include <linux/spinlock.h>
#include <linux/stringify.h>
#include <net/sock.h>

#include "kernel/sets/change.h"

void sm_change_free(struct sm_change *change)
{
	struct sm_sets_net *sets = change->sets;
	struct sock *socket = change->socket;
	struct sm_step *step, *next;

	list_for_each_entry_safe(step, next, &change->steps, list) {
		sm_entries_free(&step->entries);
		sm_budget_free(sets->budget, step, sizeof(*step));
		cond_resched();
	}
	sm_budget_free(sets->budget, change, sizeof(*change));
	atomic_dec(&sets->open_changes);
	sock_put(socket);
}

/* Leaves the change for its socket's next request. */
void sm_change_park(struct sm_change *change)
{
	struct sm_sets_net *sets = change->sets;

	spin_lock(&sets->parked_lock);
	list_add(&change->list, &sets->parked);
	spin_unlock(&sets->parked_lock);
}

/* A change of this socket, or for NULL of any that is closed. */
static struct sm_change *unpark(struct sm_sets_net *sets, const struct sock *socket)
{
	struct sm_change *change, *found = NULL;

	spin_lock(&sets->parked_lock);
	list_for_each_entry(change, &sets->parked, list) {
		if (socket ? change->socket == socket : sock_flag(change->socket, SOCK_DEAD)) {
			list_del(&change->list);
			found = change;
			break;
		}
	}
	spin_unlock(&sets->parked_lock);
	return found;
}

/* Threads that share a socket can each have parked one. */
static void drop_changes(struct sm_sets_net *sets, const struct sock *socket)
{
	struct sm_change *change;

	while ((change = unpark(sets, socket)))
		sm_change_free(change);
}

void sm_changes_drop_closed(struct sm_sets_net *sets)
{
	drop_changes(sets, NULL);
}

/* No request can come any more, and no news of a socket. */
void sm_changes_drop_all(struct sm_sets_net *sets)
{
	struct sm_change *change, *next;

	list_for_each_entry_safe(change, next, &sets->parked, list)
		sm_change_free(change);
}

static struct sm_change *begin_change(struct sm_sets_net *sets, struct sock *socket,
				      struct netlink_ext_ack *extack)
{
	struct sm_change *change;

	drop_changes(sets, socket);
	change = sm_budget_alloc(sets->budget, sizeof(*change));
	if (IS_ERR(change))
		return change;
	sock_hold(socket);
	change->socket = socket;
	change->sets = sets;
	INIT_LIST_HEAD(&change->steps);
	if (atomic_inc_return(&sets->open_changes) <= STRMATCH_MAX_CHANGES)
		return change;

	sm_change_free(change);
	NL_SET_ERR_MSG(extack, "at most " __stringify(STRMATCH_MAX_CHANGES)
		       " changes can be under way in a network namespace");
	return ERR_PTR(-E2BIG);
}

/*
 * The change whose next part has this number, for the caller to park or free, or an ERR_PTR().
 * The numbers also reveal a part that was refused before it reached us.
 */
struct sm_change *sm_change_take(struct sm_sets_net *sets, struct sock *socket, u32 part,
				 struct netlink_ext_ack *extack)
{
	struct sm_change *change;

	if (!part)
		return begin_change(sets, socket, extack);

	change = unpark(sets, socket);
	if (change && change->parts == part)
		return change;
	if (change)
		sm_change_free(change);
	NL_SET_ERR_MSG(extack, "a part of the change is missing, repeated or was refused");
	return ERR_PTR(-EPROTO);
}

/* The step that a part continues or begins, or an ERR_PTR(). */
struct sm_step *sm_change_step(struct sm_change *change, enum strmatch_cmd cmd, const char *name,
			       bool counters, struct netlink_ext_ack *extack)
{
	struct sm_step *step;

	if (change->step_count) {
		step = list_last_entry(&change->steps, struct sm_step, list);
		if (step->cmd == cmd && !strcmp(step->name, name))
			return step;
	}
	if (change->step_count == STRMATCH_MAX_SETS) {
		NL_SET_ERR_MSG(extack, "a change names at most "
			       __stringify(STRMATCH_MAX_SETS) " sets");
		return ERR_PTR(-E2BIG);
	}

	step = sm_budget_alloc(change->sets->budget, sizeof(*step));
	if (IS_ERR(step))
		return step;
	step->cmd = cmd;
	step->counters = counters;
	step->entries.budget = change->sets->budget;
	strscpy(step->name, name, sizeof(step->name));
	list_add_tail(&step->list, &change->steps);
	change->step_count++;
	return step;
}
