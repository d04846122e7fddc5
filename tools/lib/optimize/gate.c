// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: Gates
 *
 * A stretch of rules moves, unchanged, to a chain of its own. Rules with the same
 * guard (the matches in front of their first search) share a gate: that guard,
 * and a set of their keys. Several gates stand in a chain, and use -g, so that
 * the rules run at most once::
 *
 *	-A INPUT -j GATES
 *	-A GATES -p tcp --dport 80 -m string --algo set --string WEB -g RULES
 *	-A GATES -p udp --dport 53 -m string --algo set --string DNS -g RULES
 *
 * A packet that passes a gate meets all the rules, as before. A packet that
 * passes none could match none: the first rule to match would see it as the gates
 * did, so its gate would have let it in. That holds whatever a target then does
 * to the packet, and whatever state is kept behind a search.
 *
 * A guard is not quite idle: a port match drops a packet that ends within its
 * header. So the gates repeat each guard whole, in the order of their first rules.
 *
 * A long stretch is cut into parts, which are gated in turn. A packet that gets
 * there has been searched already, so many guards may share a gate that has none.
 * Only the first rule with each hazard keeps its guard, to drop what it dropped.
 */
#include "gate.h"
#include "keys.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

/* A gate pays if one set saves as much as it costs: packets that match pass both. */
#define PAYING_COST	(2 * SET_COST)

/* The parts of a stretch. Fewer would save few searches, and take more levels. */
#define PARTS_MAX	6

/* An inner part keeps up to this many gates with guards. */
#define INNER_GATES_MAX	4

/* The gates of the leaves spare the most, so those above leave them this many ways. */
#define LEAF_WAYS	3

/* Narrow windows that start within the same so many bytes share a set. Most are near 60. */
#define NEARBY		128

enum sharing {
	BY_GUARD,
	ACROSS_GUARDS,
	NOT_SHARED,
	SHARING_END
};

/**
 * struct member - a run of a stretch
 * @run: its rules
 * @key: which of their searches goes into a set
 * @group: for each kind of sharing, the group of those that can use its gate
 * @next: the next of its gate, in the latest plan
 */
struct member {
	struct run run;
	unsigned int key;
	size_t group[SHARING_END];
	struct member *next;
};

/**
 * struct group - members that can share a gate
 * @guard: that of the gate
 * @has_set: or else they have the same searches, which the gate repeats
 * @plan: the number of the latest plan that looked at it; the rest is of that plan
 * @cost: that of its members' own searches
 * @first: its first member, if it has a gate
 * @last: its last
 */
struct group {
	const char *guard;
	bool has_set;
	size_t plan, cost;
	struct member *first, *last;
};

struct stretch {
	struct gating *gating;
	struct member *members;
	size_t count;
	struct group *groups;
	size_t group_capacity;
	struct dictionary group_index;
	size_t plans;
};

/* The gates for some members. Each costs a search, and @saved of theirs are spared. */
struct plan {
	struct group **gates;
	size_t count;
	long saved;
	bool pays;
};

/* Takes @name over. */
static size_t group_named(struct stretch *stretch, char *name, const char *guard, bool has_set)
{
	size_t known = stretch->group_index.count;
	size_t place = dictionary_index(&stretch->group_index, name);

	if (place == known) {
		stretch->groups = make_room(stretch->groups, &stretch->group_capacity, place + 1,
					    sizeof(*stretch->groups));
		stretch->groups[place] = (struct group){ .guard = guard, .has_set = has_set };
	}
	free(name);
	return place;
}

/* Rules often come in pairs, one to log and one to drop. */
static size_t own_group(struct stretch *stretch, const struct run *run)
{
	const struct rule_line *rule = run->rules[0];
	char *searches, *name;

	if (run->count > 1)
		return group_named(stretch, format_text("run %u", rule->number), rule->guard, false);
	searches = run_searches(NULL, run);
	name = format_text("own%s%s", rule->guard, searches);
	free(searches);
	return group_named(stretch, name, rule->guard, false);
}

/* Rules that are one search with one window can share a set, however common their patterns. */
static size_t exact_group(struct stretch *stretch, const struct rule_line *rule)
{
	const struct search *search = rule->searches;

	return group_named(stretch, format_text("exact %u %u %d%s", search->from, search->to,
						search->icase, rule->guard), rule->guard, true);
}

/* Keys that are rare only in their windows share a set with those whose windows start nearby. */
static size_t key_group(struct stretch *stretch, const struct search *key, bool narrow,
			const char *guard)
{
	int place = narrow ? (int)(key->from / NEARBY) : -1;

	return group_named(stretch, format_text("key %d%s", place, guard), guard, true);
}

static void sort_into_groups(struct stretch *stretch, struct member *member,
			     struct dictionary *hazards)
{
	const struct rule_line *rule = member->run.rules[0];
	bool first_hazard = rule->hazard && !(*dictionary_word(hazards, rule->hazard))++;
	bool narrow = member->key == NO_KEY;
	size_t *group = member->group;

	group[NOT_SHARED] = own_group(stretch, &member->run);
	if (narrow)
		member->key = choose_narrow_key(&member->run);
	if (member->key == NO_KEY) {
		member->key = 0;
		group[BY_GUARD] = member->run.count == 1 && rule->leading == 1 ?
				  exact_group(stretch, rule) : group[NOT_SHARED];
		group[ACROSS_GUARDS] = group[BY_GUARD];
		return;
	}

	group[BY_GUARD] = key_group(stretch, &rule->searches[member->key], narrow, rule->guard);
	if (!rule->hazard)
		group[ACROSS_GUARDS] = group[BY_GUARD];
	else if (first_hazard)
		group[ACROSS_GUARDS] = group[NOT_SHARED];
	else
		group[ACROSS_GUARDS] = key_group(stretch, &rule->searches[member->key], narrow, "");
}

static void stretch_init(struct stretch *stretch, struct gating *gating, struct rule_line **rules,
			 size_t count)
{
	struct dictionary uses = {}, hazards = {};
	struct member *member;
	size_t i;

	*stretch = (struct stretch){ gating, must(calloc(count, sizeof(*member))) };
	for (i = 0; i < count; i += member->run.count) {
		member = &stretch->members[stretch->count++];
		member->run = run_at(rules + i, count - i, gating->may_merge);
		count_uses(&uses, &member->run);
	}
	for (member = stretch->members; member < stretch->members + stretch->count; member++) {
		member->key = choose_key(&uses, &member->run);
		sort_into_groups(stretch, member, &hazards);
	}
	dictionary_release(&uses);
	dictionary_release(&hazards);
}

static void stretch_release(struct stretch *stretch)
{
	dictionary_release(&stretch->group_index);
	free(stretch->groups);
	free(stretch->members);
}

static size_t member_cost(const struct member *member)
{
	return member->run.count > 1 ? SET_COST : 1;
}

static struct group *group_of(struct stretch *stretch, const struct member *member,
			      enum sharing sharing)
{
	struct group *group = &stretch->groups[member->group[sharing]];

	if (group->plan != stretch->plans) {
		group->plan = stretch->plans;
		group->cost = 0;
		group->first = NULL;
	}
	return group;
}

/* A plan holds until the next is made. The caller frees its @gates. */
static struct plan plan_gates(struct stretch *stretch, struct member *members, size_t count,
			      enum sharing sharing)
{
	struct plan plan = { .gates = must(calloc(count, sizeof(*plan.gates))) };
	struct member *member;

	stretch->plans++;
	for (member = members; member < members + count; member++)
		group_of(stretch, member, sharing)->cost += member_cost(member);

	for (member = members; member < members + count; member++) {
		struct group *group = group_of(stretch, member, sharing);

		plan.pays |= group->has_set && group->cost >= PAYING_COST;
		if (group->cost <= SET_COST)
			group = group_of(stretch, member, NOT_SHARED);

		if (group->first) {
			group->last->next = member;
		} else {
			group->first = member;
			plan.gates[plan.count++] = group;
			plan.saved -= group->has_set ? SET_COST : member_cost(member);
		}
		group->last = member;
		member->next = NULL;
		plan.saved += member_cost(member);
	}
	return plan;
}

/*
 * The set's window holds those of all its keys, and it ignores case if any does.
 * The window ends a key's length later, since Linux 5.10 lets a match start at --to.
 */
static char *gate_set(struct maker *maker, const struct group *gate)
{
	struct search widest = { .from = OFFSET_MAX };
	struct strmatch_pattern *keys = NULL;
	size_t count = 0, capacity = 0, i;
	const struct member *member;
	char *text;

	for (member = gate->first; member; member = member->next) {
		for (i = 0; i < member->run.count; i++) {
			const struct search *key = &member->run.rules[i]->searches[member->key];

			keys = make_room(keys, &capacity, count + 1, sizeof(*keys));
			keys[count++] = (struct strmatch_pattern){ key->bytes, key->len };
			widest.from = min(widest.from, key->from);
			widest.to = max(widest.to, key->to + key->len);
			widest.icase |= key->icase;
		}
	}
	text = make_set_match(maker, keys, count, &widest);
	free(keys);
	return text;
}

/* Returns the gate without its target. */
static struct drafted_rule draft_gate(struct maker *maker, const struct group *gate)
{
	const struct run *run = &gate->first->run;
	char *searches = gate->has_set ? gate_set(maker, gate) : run_searches(maker, run);
	struct drafted_rule rule = {
		.body = format_text("%s%s", gate->guard, searches),
		.counters.given = run->rules[0]->counters.given,
		.searches = gate->has_set ? 1 : rule_searches(run->rules[0], false),
	};

	free(searches);
	return rule;
}

static void add_target(struct drafted_rule *rule, const char *option, const char *chain)
{
	char *condition = rule->body;

	rule->body = format_text("%s %s %s", condition ?: "", option, chain);
	free(condition);
}

/* Makes a chain of @draft, and returns a rule that calls it for every packet. */
static struct drafted_rule call_draft(struct maker *maker, struct draft *draft)
{
	struct drafted_rule call = { .counters.given = draft->rules[0].counters.given };
	char *name;
	size_t i;

	for (i = 0; i < draft->count; i++)
		call.searches += draft->rules[i].searches;
	name = make_chain(maker, draft);
	add_target(&call, "-j", name);
	free(name);
	return call;
}

static size_t levels_of(const struct plan *plan)
{
	return plan->count > 1 ? 2 : 1;
}

static bool fits(const struct plan *plan, struct room room)
{
	return levels_of(plan) <= room.levels && plan->count <= room.ways;
}

static void add_parts(struct stretch *stretch, struct draft *out, struct member *members,
		      size_t count, struct room room, bool searched, size_t levels_a_gate);

/* Returns the one rule that leads to the members, through the gates of @plan. */
static struct drafted_rule put_behind(struct stretch *stretch, struct member *members,
				      size_t count, struct room room, const struct plan *plan)
{
	struct maker *maker = stretch->gating->maker;
	struct draft rules = {}, gates = {};
	struct drafted_rule first;
	char *name;
	size_t i;

	for (i = 0; i < plan->count; i++)
		draft_add(&gates, draft_gate(maker, plan->gates[i]));
	room.levels -= levels_of(plan);
	room.ways /= plan->count;
	add_parts(stretch, &rules, members, count, room, true, levels_of(plan));

	name = make_chain(maker, &rules);
	for (i = 0; i < plan->count; i++)
		add_target(&gates.rules[i], plan->count > 1 ? "-g" : "-j", name);
	free(name);
	if (plan->count > 1)
		return call_draft(maker, &gates);
	first = gates.rules[0];
	free(gates.rules);
	return first;
}

/* An inner gate must spare half of the searches. Without one, the part's own parts are tried. */
static void add_part(struct stretch *stretch, struct draft *out, struct member *members,
		     size_t count, struct room room, bool searched)
{
	struct plan plan = plan_gates(stretch, members, count, BY_GUARD);
	struct room share = room;

	if (searched && count > stretch->gating->leaf_size)
		share.ways = max(room.ways / LEAF_WAYS, 1);
	if (searched && (plan.count > INNER_GATES_MAX || !fits(&plan, share) ||
			 plan.saved < (long)count / 2)) {
		free(plan.gates);
		plan = plan_gates(stretch, members, count, ACROSS_GUARDS);
	}
	if (plan.pays && plan.saved >= (long)count / 2 && fits(&plan, share))
		draft_add(out, put_behind(stretch, members, count, room, &plan));
	else
		add_parts(stretch, out, members, count, room, searched, levels_of(&plan));
	free(plan.gates);
}

static size_t power(size_t base, size_t exponent)
{
	return exponent ? base * power(base, exponent - 1) : 1;
}

/*
 * The fewest parts that reach the leaves in as few rounds as PARTS_MAX allows, or as
 * there is room for, if each round takes what the last one did.
 */
static size_t count_parts(size_t leaves, struct room room, size_t levels_a_gate)
{
	size_t ways_a_gate = levels_a_gate > 1 ? INNER_GATES_MAX : 1, rounds = 1, parts = 2;

	while (power(PARTS_MAX, rounds) < leaves && (rounds + 1) * levels_a_gate <= room.levels &&
	       power(ways_a_gate, rounds + 1) <= room.ways)
		rounds++;
	while (power(parts, rounds) < leaves)
		parts++;
	return parts;
}

static void add_parts(struct stretch *stretch, struct draft *out, struct member *members,
		      size_t count, struct room room, bool searched, size_t levels_a_gate)
{
	struct gating *gating = stretch->gating;
	size_t parts, i;

	if (count <= gating->leaf_size || !room.levels) {
		for (i = 0; i < count; i++) {
			draft_add(out, run_rule(gating->maker, &members[i].run));
			members[i].run.rules[0]->room = room;
		}
		return;
	}

	parts = count_parts(DIV_ROUND_UP(count, gating->leaf_size), room, levels_a_gate);
	for (i = 0; i < parts; i++) {
		size_t first = (u64)count * i / parts, end = (u64)count * (i + 1) / parts;

		add_part(stretch, out, members + first, end - first, room, searched);
	}
}

bool gate_pays(struct gating *gating, struct rule_line **rules, size_t count)
{
	struct stretch stretch;
	struct plan plan;

	if (count < PAYING_COST)
		return false;
	stretch_init(&stretch, gating, rules, count);
	plan = plan_gates(&stretch, stretch.members, stretch.count, BY_GUARD);
	free(plan.gates);
	stretch_release(&stretch);
	return plan.pays;
}

struct drafted_rule gate_stretch(struct gating *gating, struct rule_line **rules, size_t count)
{
	struct room room = gating->room;
	struct draft parts = {};
	struct drafted_rule rule;
	struct stretch stretch;
	struct plan plan;

	stretch_init(&stretch, gating, rules, count);
	plan = plan_gates(&stretch, stretch.members, stretch.count, BY_GUARD);
	if (fits(&plan, room)) {
		rule = put_behind(&stretch, stretch.members, stretch.count, room, &plan);
	} else {
		room.levels--;
		add_parts(&stretch, &parts, stretch.members, stretch.count, room, false,
			  levels_of(&plan));
		rule = call_draft(gating->maker, &parts);
	}
	free(plan.gates);
	stretch_release(&stretch);
	return rule;
}
