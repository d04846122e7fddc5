/* SPDX-License-Identifier: GPL-2.0 */
/* Named sets, for the backend that searches them and the netlink calls that change them. */
#ifndef _STRMATCH_SETS_CORE_H
#define _STRMATCH_SETS_CORE_H

#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/rbtree.h>
#include <linux/rcupdate.h>
#include <linux/spinlock.h>

#include "kernel/sets/content.h"

struct genl_family;
struct net;

/**
 * struct sm_sets_net - the sets of one network namespace
 * @change_lock: see core.c
 * @by_name: the tree of &struct sm_named_set
 * @count: their number
 * @budget: pays for them, and for the changes
 * @open_changes: how many are begun and not yet freed
 * @parked_lock: guards @parked
 * @parked: the changes that wait for their next part
 */
struct sm_sets_net {
	struct mutex change_lock;
	struct rb_root by_name;
	unsigned int count;
	struct sm_budget *budget;
	atomic_t open_changes;
	spinlock_t parked_lock;
	struct list_head parked;
};

/**
 * struct sm_named_set - what rules point to, while its content comes and goes
 * @content: has a matcher for each mode of a prepared rule. NULL while the change
 *	that creates the set is not in force; only that change sees it then.
 * @rules: how many use each case mode, or are being prepared for it
 * @budget: pays for it
 * @node: in its namespace's tree; cleared when the namespace or the user lets go
 * @in_change: the commit that is under way has a step for it
 * @name: its name
 */
struct sm_named_set {
	struct sm_content __rcu *content;
	unsigned int rules[SM_CASE_MODES];
	struct sm_budget *budget;
	struct rb_node node;
	bool in_change;
	char name[STRMATCH_MAX_NAME_LEN + 1];
};

/**
 * struct sm_step - what a change does to one set
 * @list: in the change
 * @cmd: %STRMATCH_CMD_LOAD, %STRMATCH_CMD_ADD or %STRMATCH_CMD_DEL
 * @counters: a loaded set is to count
 * @name: the set's, valid
 * @entries: to load, add or delete; the commit uses them up
 * @set: for the commit's own use, like the next two; NULL before it
 * @old: the content that the step found
 * @new: the content that it made, if that differs
 */
struct sm_step {
	struct list_head list;
	enum strmatch_cmd cmd;
	bool counters;
	char name[STRMATCH_MAX_NAME_LEN + 1];
	struct sm_entries entries;
	struct sm_named_set *set;
	struct sm_content *old;
	struct sm_content *new;
};

/* Sets as they were at one moment. */
struct sm_snapshot {
	unsigned int count;
	struct sm_listed_set {
		struct sm_content *content;
		u64 memory;
		u32 rules;
		char name[STRMATCH_MAX_NAME_LEN + 1];
	} sets[];
};

struct sm_sets_net *sm_sets_for_rule(const struct net *net);
struct sm_sets_net *sm_sets_for_request(const struct net *net);

bool sm_sets_valid_name(const char *name, size_t len);

struct sm_named_set *sm_sets_bind_rule(struct sm_sets_net *sets, const char *name, bool icase,
				       bool may_build);
void sm_sets_unbind_rule(struct sm_named_set *set, bool icase);

int sm_sets_commit(struct sm_sets_net *sets, struct list_head *steps, struct sm_outcome *outcome,
		   struct netlink_ext_ack *extack);
int sm_sets_destroy(struct sm_sets_net *sets, const char *name, struct netlink_ext_ack *extack);
void sm_sets_unlist_all(struct sm_sets_net *sets);

struct sm_snapshot *sm_sets_snapshot(struct sm_sets_net *sets, const char *name);
void sm_snapshot_free(struct sm_snapshot *snapshot);

extern struct genl_family sm_sets_family;

int sm_sets_backend_init(void);
void sm_sets_backend_exit(void);

#endif /* _STRMATCH_SETS_CORE_H */
