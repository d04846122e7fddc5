/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_GATE_H
#define LIB_GATE_H

#include "merge.h"

/* The levels of chains that any stretch can do with. */
#define GATE_LEVELS_MIN	2

/**
 * struct gating - how the stretches of a chain are gated
 * @maker: takes the new sets and chains
 * @may_merge: runs become one rule
 * @leaf_size: the most rules that are not parted by further gates
 * @room: what there is
 */
struct gating {
	struct maker *maker;
	bool may_merge;
	size_t leaf_size;
	struct room room;
};

/* The rules of a stretch have no reason to stay. */
bool gate_pays(struct gating *gating, struct rule_line **rules, size_t count);

/* Moves the rules to new chains, and returns the one that stands for them. */
struct drafted_rule gate_stretch(struct gating *gating, struct rule_line **rules, size_t count);

#endif /* LIB_GATE_H */
