/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRMATCH_RC_H
#define _STRMATCH_RC_H

#include "matcher.h"

/* One comparison of a window, and the shift if it fails. */
struct sm_rc_step {
	u8 pos;
	u8 shift;
};

/**
 * struct sm_rc - a pattern prepared for Reverse Colussi
 * @m: the common part
 * @last_byte_shift: at [class * len + s - 1], the shift when the window's last
 *	byte is a mismatch of that class and the shift before was s
 * @class: see sm_byte_classes()
 * @steps: every position, in the order of comparing; the last byte is first
 */
struct sm_rc {
	struct sm_matcher m;
	u8 *last_byte_shift;
	u8 class[256];
	struct sm_rc_step steps[];
};

#endif /* _STRMATCH_RC_H */
