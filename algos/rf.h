/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRMATCH_RF_H
#define _STRMATCH_RF_H

#include "matcher.h"
#include "pairs.h"
#include "twoway.h"

/* The automaton of this many bytes has at most 255 states, so a state fits in a byte. */
#define SM_RF_MAX_SPAN	128

/**
 * struct sm_rf - a pattern prepared for Reverse Factor
 * @m: the common part
 * @span: how many of the pattern's first bytes the automaton knows
 * @states: the number of its states
 * @cut: for Two-Way
 * @pairs: the automaton's first two steps, as one look-up
 * @class: see sm_byte_classes()
 * @terminal: for each state, whether the bytes read are a prefix of the pattern
 * @next: at [class * states + state], the edge's target, or 0 for no edge
 */
struct sm_rf {
	struct sm_matcher m;
	u8 span;
	u8 states;
	struct sm_cut cut;
	struct sm_pairs pairs;
	u8 class[256];
	bool *terminal;
	u8 next[];
};

#endif /* _STRMATCH_RF_H */
