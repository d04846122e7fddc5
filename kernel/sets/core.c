// SPDX-License-Identifier: GPL-2.0
/*
 * Names, references and swaps.
 *
 * A set lives while its namespace lists it or a rule names it, and pins the module. Either
 * may let go first: a namespace's tables may exit after us, and nf_tables frees rules in a
 * worker. So a set never points to its namespace.
 *
 * Searches read set->content under RCU. A rule comes with its caller's lock, which is RTNL or
 * nf_tables' commit_mutex, and may wait only for the last two of these:
 *
 *   change_lock  One for each namespace, held for a whole commit or destroy, and so for
 *                seconds. Waiting for it can be killed. It is taken first.
 *   build_lock   One for each content; see content.h. Never held together with the next.
 *   sets_lock    Guards the trees, set->rules and set->content. All namespaces share it, so
 *                nothing is allocated, built or freed under it.
 *
 * The first rule of a case mode and a commit may thus build at the same time. The rule
 * counts itself before it builds, and a commit swaps only when it has a matcher for each
 * mode that is counted. So whichever content is in force when the rule is ready has one.
 */
#include <linux/ctype.h>
#include <linux/err.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/netlink.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/stringify.h>

#include "kernel/sets/core.h"

static DEFINE_MUTEX(sets_lock);

bool sm_sets_valid_name(const char *name, size_t len)
{
	if (!len || len > STRMATCH_MAX_NAME_LEN || *name == '-')
		return false;
	for (; len; len--, name++)
		if (!(isascii(*name) && isalnum(*name)) && !memchr("_.-", *name, 3))
			return false;
	return true;
}

/* For holders of sets_lock, and for the change that holds the set's change_lock. */
static struct sm_content *content_of(const struct sm_named_set *set)
{
	return rcu_dereference_protected(set->content,
					 lockdep_is_held(&sets_lock) || set->in_change);
}

static unsigned int rules_of(const struct sm_named_set *set)
{
	return set->rules[false] + set->rules[true];
}

/* The link that leads to the set of this name, or the empty one where it belongs. */
static struct rb_node **link_to(struct sm_sets_net *sets, const char *name,
				struct rb_node **parent)
{
	struct rb_node **link = &sets->by_name.rb_node;
	int order;

	lockdep_assert_held(&sets_lock);
	for (*parent = NULL; *link; link = order < 0 ? &(*link)->rb_left : &(*link)->rb_right) {
		order = strcmp(name, rb_entry(*link, struct sm_named_set, node)->name);
		if (!order)
			break;
		*parent = *link;
	}
	return link;
}

/* The set of this name, whether or not it has a content. */
static struct sm_named_set *listed_set(struct sm_sets_net *sets, const char *name)
{
	struct rb_node *parent;

	return rb_entry_safe(*link_to(sets, name, &parent), struct sm_named_set, node);
}

static struct sm_named_set *find_set(struct sm_sets_net *sets, const char *name)
{
	struct sm_named_set *set = listed_set(sets, name);

	return set && content_of(set) ? set : NULL;
}

/* A new set has no content yet. The caller's change_lock keeps the name free. */
static struct sm_named_set *create_set(struct sm_sets_net *sets, const char *name,
				       struct netlink_ext_ack *extack)
{
	struct rb_node *parent, **link;
	struct sm_named_set *set;

	if (sets->count == STRMATCH_MAX_SETS) {
		NL_SET_ERR_MSG(extack, "a network namespace holds at most "
			       __stringify(STRMATCH_MAX_SETS) " sets");
		return ERR_PTR(-E2BIG);
	}
	set = sm_budget_alloc(sets->budget, sizeof(*set));
	if (IS_ERR(set))
		return set;
	if (!try_module_get(THIS_MODULE)) {
		sm_budget_free(sets->budget, set, sizeof(*set));
		NL_SET_ERR_MSG(extack, "the module is being unloaded");
		return ERR_PTR(-ENODEV);
	}
	set->budget = sets->budget;
	strscpy(set->name, name, sizeof(set->name));

	mutex_lock(&sets_lock);
	link = link_to(sets, name, &parent);
	rb_link_node(&set->node, parent, link);
	rb_insert_color(&set->node, &sets->by_name);
	sets->count++;
	mutex_unlock(&sets_lock);
	return set;
}

static void unlist_set(struct sm_sets_net *sets, struct sm_named_set *set)
{
	rb_erase(&set->node, &sets->by_name);
	RB_CLEAR_NODE(&set->node);
	sets->count--;
}

/*
 * Drops sets_lock, and frees @set if nothing holds it. With no rule there is no search to wait
 * for. The module outlasts this call: textsearch holds it for a rule, and unloading waits for
 * netlink requests and for namespaces that are exiting.
 */
static void unlock_and_reap(struct sm_named_set *set)
{
	bool unused = RB_EMPTY_NODE(&set->node) && !rules_of(set);
	struct sm_content *content = content_of(set);

	mutex_unlock(&sets_lock);
	if (!unused)
		return;
	sm_content_put(content);
	sm_budget_free(set->budget, set, sizeof(*set));
	module_put(THIS_MODULE);
}

/*
 * Returns the set, ready to be searched in this mode, or ERR_PTR(): -ENOENT if there is none,
 * and -EWOULDBLOCK if it lacks the matcher and the caller cannot wait for a build.
 */
struct sm_named_set *sm_sets_bind_rule(struct sm_sets_net *sets, const char *name, bool icase,
				       bool may_build)
{
	struct sm_content *lacking = NULL;
	struct sm_named_set *set;
	int err;

	mutex_lock(&sets_lock);
	set = find_set(sets, name);
	if (set) {
		set->rules[icase]++;
		if (!sm_content_has_matcher(content_of(set), icase))
			lacking = sm_content_get(content_of(set));
	}
	mutex_unlock(&sets_lock);
	if (!lacking)
		return set ?: ERR_PTR(-ENOENT);

	err = may_build ? sm_content_provide_matcher(lacking, icase) : -EWOULDBLOCK;
	sm_content_put(lacking);
	if (!err)
		return set;
	sm_sets_unbind_rule(set, icase);
	return ERR_PTR(err);
}

/* The rule's searches are over. May sleep, in any task. */
void sm_sets_unbind_rule(struct sm_named_set *set, bool icase)
{
	mutex_lock(&sets_lock);
	set->rules[icase]--;
	unlock_and_reap(set);
}

static int claim_set(struct sm_sets_net *sets, struct sm_step *step,
		     struct netlink_ext_ack *extack)
{
	struct sm_named_set *set;

	mutex_lock(&sets_lock);
	set = listed_set(sets, step->name);
	mutex_unlock(&sets_lock);

	if (!set && step->cmd == STRMATCH_CMD_LOAD)
		set = create_set(sets, step->name, extack);
	if (IS_ERR(set))
		return PTR_ERR(set);
	if (!set) {
		NL_SET_ERR_MSG(extack, "there is no such set");
		return -ENOENT;
	}
	if (set->in_change) {
		NL_SET_ERR_MSG(extack, "a change has one step for each set");
		return -EINVAL;
	}
	set->in_change = true;
	step->set = set;
	if (content_of(set))
		step->old = sm_content_get(content_of(set));
	return 0;
}

static bool keeps_hits(const struct sm_step *step)
{
	return step->cmd != STRMATCH_CMD_LOAD && step->new && step->old->hits;
}

static int make_content(struct sm_step *step, struct sm_outcome *outcome,
			struct netlink_ext_ack *extack)
{
	static const struct sm_entries none;
	bool load = step->cmd == STRMATCH_CMD_LOAD;
	u64 applied = outcome->applied;
	struct sm_content *content;
	int err;

	content = sm_content_alloc(step->set->budget);
	if (IS_ERR(content))
		return PTR_ERR(content);
	step->new = content;
	err = sm_entries_apply(&step->new->entries, load ? &none : &step->old->entries,
			       &step->entries, step->cmd == STRMATCH_CMD_DEL, outcome, extack);
	sm_entries_free(&step->entries);
	if (err)
		return err;

	if (!load && outcome->applied == applied) {
		sm_content_put(step->new);
		step->new = NULL;
		return 0;
	}
	err = sm_content_index_names(step->new);
	if (!err && (load ? step->counters : keeps_hits(step)))
		err = sm_content_add_counters(step->new);
	return err;
}

static bool lacks_matcher(const struct sm_step *step, bool icase)
{
	lockdep_assert_held(&sets_lock);
	return step->new && step->set->rules[icase] && !sm_content_has_matcher(step->new, icase);
}

static int build_matchers(struct list_head *steps)
{
	struct sm_step *step;
	int icase, err;
	bool lacking;

	list_for_each_entry(step, steps, list) {
		for (icase = 0; icase < SM_CASE_MODES; icase++) {
			mutex_lock(&sets_lock);
			lacking = lacks_matcher(step, icase);
			mutex_unlock(&sets_lock);
			err = lacking ? sm_content_provide_matcher(step->new, icase) : 0;
			if (err)
				return err;
		}
		cond_resched();
	}
	return fatal_signal_pending(current) ? -EINTR : 0;
}

static void inherit_hits(struct list_head *steps)
{
	struct sm_step *step;

	list_for_each_entry(step, steps, list)
		if (keeps_hits(step))
			sm_content_inherit_hits(step->new, step->old);
}

/*
 * Puts every new content in force, and waits for the searches in the old ones. Does nothing,
 * and returns false, if a rule has come with a new mode since the matchers were built.
 */
static bool swap_contents(struct list_head *steps)
{
	bool searched = false;
	struct sm_step *step;

	mutex_lock(&sets_lock);
	list_for_each_entry(step, steps, list) {
		if (lacks_matcher(step, false) || lacks_matcher(step, true)) {
			mutex_unlock(&sets_lock);
			return false;
		}
	}
	list_for_each_entry(step, steps, list) {
		if (!step->new)
			continue;
		searched |= rules_of(step->set) > 0;
		rcu_assign_pointer(step->set->content, sm_content_get(step->new));
		sm_content_put(step->old);	/* the set's reference; the step's remains */
	}
	mutex_unlock(&sets_lock);

	if (searched)
		synchronize_rcu();
	return true;
}

static int apply_steps(struct sm_sets_net *sets, struct list_head *steps,
		       struct sm_outcome *outcome, struct netlink_ext_ack *extack)
{
	struct sm_step *step;
	int err;

	/* First all that can be refused at once. */
	list_for_each_entry(step, steps, list) {
		err = claim_set(sets, step, extack);
		if (err)
			return err;
		cond_resched();
	}
	list_for_each_entry(step, steps, list) {
		err = make_content(step, outcome, extack);
		if (err)
			return err;
	}

	/* A further round builds a matcher that stays, so there are few. */
	do {
		err = build_matchers(steps);
		if (err)
			return err;
		/* For a dump that comes just after the swap. The old counts still move. */
		inherit_hits(steps);
	} while (!swap_contents(steps));
	inherit_hits(steps);
	return 0;
}

static void release_set(struct sm_sets_net *sets, struct sm_step *step)
{
	sm_content_put(step->old);
	sm_content_put(step->new);

	mutex_lock(&sets_lock);
	step->set->in_change = false;
	if (!content_of(step->set))
		unlist_set(sets, step->set);
	unlock_and_reap(step->set);
}

/* Applies all steps or none. Afterwards they are only good for freeing. */
int sm_sets_commit(struct sm_sets_net *sets, struct list_head *steps, struct sm_outcome *outcome,
		   struct netlink_ext_ack *extack)
{
	struct sm_step *step;
	int err;

	if (mutex_lock_killable(&sets->change_lock))
		return -EINTR;
	err = apply_steps(sets, steps, outcome, extack);
	list_for_each_entry(step, steps, list) {
		if (step->set)
			release_set(sets, step);
		cond_resched();
	}
	mutex_unlock(&sets->change_lock);
	return err;
}

int sm_sets_destroy(struct sm_sets_net *sets, const char *name, struct netlink_ext_ack *extack)
{
	struct sm_named_set *set;
	int err = 0;

	if (mutex_lock_killable(&sets->change_lock))
		return -EINTR;
	mutex_lock(&sets_lock);
	set = find_set(sets, name);
	if (!set) {
		NL_SET_ERR_MSG(extack, "there is no such set");
		err = -ENOENT;
	} else if (rules_of(set)) {
		NL_SET_ERR_MSG(extack, "the set is in use by a rule");
		err = -EBUSY;
	}
	if (err) {
		mutex_unlock(&sets_lock);
	} else {
		unlist_set(sets, set);
		unlock_and_reap(set);
	}
	mutex_unlock(&sets->change_lock);
	return err;
}

/* For a namespace that ends. Its rules may hold their sets a little longer. */
void sm_sets_unlist_all(struct sm_sets_net *sets)
{
	struct sm_named_set *set;

	while (sets->count) {
		mutex_lock(&sets_lock);
		set = rb_entry(sets->by_name.rb_node, struct sm_named_set, node);
		unlist_set(sets, set);
		unlock_and_reap(set);
		cond_resched();
	}
}

static void add_to_snapshot(struct sm_snapshot *snapshot, const struct sm_named_set *set)
{
	struct sm_listed_set *listed;

	if (!set || !content_of(set))
		return;
	listed = &snapshot->sets[snapshot->count++];
	listed->content = sm_content_get(content_of(set));
	listed->memory = sm_content_memory(listed->content);
	listed->rules = rules_of(set);
	strscpy(listed->name, set->name, sizeof(listed->name));
}

/*
 * The set of this name, if there is one, or for NULL all sets. Returns NULL without memory.
 * Only the cgroup pays for this, so that a namespace at its limit can still be listed and saved.
 */
struct sm_snapshot *sm_sets_snapshot(struct sm_sets_net *sets, const char *name)
{
	struct sm_snapshot *snapshot;
	unsigned int room = 1;
	struct rb_node *node;

	for (;;) {
		snapshot = kvzalloc(struct_size(snapshot, sets, room), SM_SETS_GFP);
		if (!snapshot)
			return NULL;
		mutex_lock(&sets_lock);
		if (name || sets->count <= room)
			break;
		room = max(sets->count, 2 * room);	/* a commit may be adding more */
		mutex_unlock(&sets_lock);
		kvfree(snapshot);
	}
	if (name)
		add_to_snapshot(snapshot, find_set(sets, name));
	else
		for (node = rb_first(&sets->by_name); node; node = rb_next(node))
			add_to_snapshot(snapshot, rb_entry(node, struct sm_named_set, node));
	mutex_unlock(&sets_lock);
	return snapshot;
}

void sm_snapshot_free(struct sm_snapshot *snapshot)
{
	while (snapshot->count) {
		sm_content_put(snapshot->sets[--snapshot->count].content);
		cond_resched();
	}
	kvfree(snapshot);
}
