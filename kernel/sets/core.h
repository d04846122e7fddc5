/* SPDX-License-Identifier: GPL-2.0 */
/* Named sets, for the backend that searches them and the netlink calls that change them. */
#ifndef _STRMATCH_SETS_CORE_H
#define _STRMATCH_SETS_CORE_H

#include <linux/list.h>
#include <linux/rbtree.h>
#include <linux/rcupdate.h>

#include "kernel/sets/content.h"

struct net;

/**
 * struct sm_named_set - what rules point to, while its content comes and goes
 * @content: has a matcher for each mode of a prepared rule. NULL while the change
 *	that creates the set is not in force; only that change sees it then.
 * @rules: how many use each case mode, or are being prepared for it
 * @node: in its namespace's tree; cleared when the namespace or the user lets go
 * @in_change: the commit that is under way has a step for it
 * @name: its name
 */
struct sm_named_set {
	struct sm_content __rcu *content;
	unsigned int rules[SM_CASE_MODES];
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

bool sm_sets_valid_name(const char *name, size_t len);

struct sm_named_set *sm_sets_bind_rule(struct net *net, const char *name, bool icase);
void sm_sets_unbind_rule(struct sm_named_set *set, bool icase);

int sm_sets_commit(struct net *net, struct list_head *steps, struct sm_outcome *outcome,
		   struct netlink_ext_ack *extack);
int sm_sets_destroy(struct net *net, const char *name, struct netlink_ext_ack *extack);

struct sm_snapshot *sm_sets_snapshot(struct net *net, const char *name);
void sm_snapshot_free(struct sm_snapshot *snapshot);

int sm_sets_netlink_init(void);
void sm_sets_netlink_exit(void);
int sm_sets_backend_init(void);
void sm_sets_backend_exit(void);

#endif /* _STRMATCH_SETS_CORE_H */
