/* SPDX-License-Identifier: GPL-2.0 */
/* Two-Way, also as the linear search that rf and fast fall back on. */
#ifndef _STRMATCH_TWOWAY_H
#define _STRMATCH_TWOWAY_H

#include "matcher.h"
#include "pairs.h"

/**
 * struct sm_cut - a pattern's critical factorisation
 * @critical_pos: where the right part starts
 * @shift: the shift after the right part has matched
 * @memory: how many bytes of the window are known to match after that shift
 */
struct sm_cut {
	u8 critical_pos;
	u8 shift;
	u8 memory;
};

struct sm_twoway {
	struct sm_matcher m;
	struct sm_cut cut;
	struct sm_pairs pairs;
};

struct sm_cut sm_twoway_cut(const struct sm_matcher *m);
unsigned int sm_twoway_search(const struct sm_matcher *m, const struct sm_cut *cut,
			      const u8 *text, unsigned int first, unsigned int last);

#endif /* _STRMATCH_TWOWAY_H */
