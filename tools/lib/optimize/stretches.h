/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_STRETCHES_H
#define LIB_STRETCHES_H

#include "gate.h"

/**
 * struct tally - what became of the rules with string matches
 * @merged: those that became one with others
 * @gated: those that stand behind a gate, merged or not
 * @merged_windows: those of @merged whose pattern has a --to
 * @changed: those that are no longer in their chain as they were
 */
struct tally {
	size_t merged, gated, merged_windows, changed;
};

/* Marks the chain's rules that are replaced, and gives each other one its reason to stay. */
void rewrite_chain(struct gating *gating, struct chain *chain, struct tally *tally);

#endif /* LIB_STRETCHES_H */
