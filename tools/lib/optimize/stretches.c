// SPDX-License-Identifier: GPL-2.0
/*
 * Cuts a chain into the stretches that get gates. A rule that must stay ends a
 * stretch, but only for the packets that it can match: a rule for another protocol
 * or destination port may still join, since no packet can tell their order.
 */
#include "stretches.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

struct rule_list {
	struct rule_line **rules;
	size_t count, capacity;
};

/**
 * struct lanes - for each kind of packet, the first gated stretch that a new rule may join
 * @any: after the rules that can match any packet
 * @all: after all rules
 * @any_port: after those for a protocol and any port
 * @all_ports: after all those for a protocol
 * @ports: after those for a protocol and one port
 */
struct lanes {
	size_t any, all;
	size_t any_port[PROTOCOL_END], all_ports[PROTOCOL_END];
	struct dictionary ports;
};

/**
 * struct cutter - a walk along a chain
 * @gating: how to gate
 * @gated: the stretches whose gates pay
 * @count: how many
 * @capacity: the room in @gated
 * @open: the rules since the last one that must stay
 * @lanes: what keeps a rule from joining an earlier stretch
 */
struct cutter {
	struct gating *gating;
	struct rule_list *gated;
	size_t count, capacity;
	struct rule_list open;
	struct lanes lanes;
};

static void list_rule(struct rule_list *list, struct rule_line *rule)
{
	list->rules = make_room(list->rules, &list->capacity, list->count + 1,
				sizeof(*list->rules));
	list->rules[list->count++] = rule;
}

static enum protocol protocol_of(const struct rule_line *rule)
{
	return rule_is_opaque(rule) ? PROTOCOL_ANY : rule->protocol;
}

static size_t *port_lane(struct lanes *lanes, const struct rule_line *rule)
{
	int key[] = { rule->protocol, rule->port };

	return dictionary_at(&lanes->ports, key, sizeof(key));
}

static size_t first_allowed(struct lanes *lanes, const struct rule_line *rule)
{
	enum protocol protocol = protocol_of(rule);
	size_t first;

	if (protocol == PROTOCOL_ANY)
		return lanes->all;
	if (rule->port == NO_PORT)
		return max(lanes->any, lanes->all_ports[protocol]);
	first = max(lanes->any, lanes->any_port[protocol]);
	return max(first, *port_lane(lanes, rule));
}

static void raise_to(size_t *lane, size_t stretch)
{
	*lane = max(*lane, stretch);
}

/* No later rule that shares a packet with @rule may join a stretch before @stretch. */
static void block_lanes(struct lanes *lanes, const struct rule_line *rule, size_t stretch)
{
	enum protocol protocol = protocol_of(rule);

	raise_to(&lanes->all, stretch);
	raise_to(&lanes->all_ports[protocol], stretch);
	if (protocol == PROTOCOL_ANY)
		raise_to(&lanes->any, stretch);
	else if (rule->port == NO_PORT)
		raise_to(&lanes->any_port[protocol], stretch);
	else
		raise_to(port_lane(lanes, rule), stretch);
}

static void close_stretch(struct cutter *cutter)
{
	struct rule_list *open = &cutter->open;

	if (gate_pays(cutter->gating, open->rules, open->count)) {
		cutter->gated = make_room(cutter->gated, &cutter->capacity, cutter->count + 1,
					  sizeof(*cutter->gated));
		cutter->gated[cutter->count++] = *open;
	} else {
		free(open->rules);
	}
	*open = (struct rule_list){};
}

static void cut_chain(struct cutter *cutter, const struct chain *chain)
{
	size_t i, stretch;

	for (i = 0; i < chain->count; i++) {
		struct rule_line *rule = chain->rules[i];

		if (rule->stay) {
			close_stretch(cutter);
			stretch = cutter->count;
		} else {
			stretch = first_allowed(&cutter->lanes, rule);
			list_rule(stretch < cutter->count ? &cutter->gated[stretch] : &cutter->open,
				  rule);
		}
		block_lanes(&cutter->lanes, rule, stretch);
	}
	close_stretch(cutter);
}

static void replace(struct rule_line **rules, size_t count, struct drafted_rule by)
{
	rules[0]->replacement = format_rule(rules[0]->chain, &by);
	rules[0]->replacement_searches = by.searches;
	free(by.body);
	while (count)
		rules[--count]->replaced = true;
}

/* Counts the merged rules among @list; those that are not behind a gate are merged here. */
static void merge_runs(struct gating *gating, const struct rule_list *list, struct tally *tally)
{
	struct run run;
	size_t i;

	for (i = 0; i < list->count; i += run.count) {
		run = run_at(list->rules + i, list->count - i, gating->may_merge);
		if (run.count == 1)
			continue;
		tally->merged += run.count;
		if (run.rules[0]->searches[run.varying].to < OFFSET_MAX)
			tally->merged_windows += run.count;
		if (!run.rules[0]->replaced)
			replace(run.rules, run.count, run_rule(gating->maker, &run));
	}
}

void rewrite_chain(struct gating *gating, struct chain *chain, struct tally *tally)
{
	bool has_room = gating->room.levels >= GATE_LEVELS_MIN;
	struct cutter cutter = { .gating = gating };
	struct rule_list rest = {};
	size_t i;

	if (has_room)
		cut_chain(&cutter, chain);
	for (i = 0; i < cutter.count; i++) {
		struct rule_list *stretch = &cutter.gated[i];

		replace(stretch->rules, stretch->count,
			gate_stretch(gating, stretch->rules, stretch->count));
		tally->gated += stretch->count;
		merge_runs(gating, stretch, tally);
		free(stretch->rules);
	}

	/* No run reaches across the place of a gate. */
	for (i = 0; i <= chain->count; i++) {
		if (i == chain->count || chain->rules[i]->replacement) {
			merge_runs(gating, &rest, tally);
			rest.count = 0;
		} else if (!chain->rules[i]->replaced) {
			list_rule(&rest, chain->rules[i]);
		}
	}
	for (i = 0; i < chain->count; i++) {
		struct rule_line *rule = chain->rules[i];

		if (rule->replaced)
			continue;
		if (has_room && gating->may_merge && rule_has_short_window(rule))
			rule_stays(rule, STAY_WINDOW, NULL);
		rule_stays(rule, has_room ? STAY_FEW : STAY_DEPTH, NULL);
	}

	free(rest.rules);
	free(cutter.gated);
	dictionary_release(&cutter.lanes.ports);
}
