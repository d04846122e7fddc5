/* SPDX-License-Identifier: GPL-2.0 */
/* What the calls for a set with no name share. */
#ifndef _STRMATCH_ANY_H
#define _STRMATCH_ANY_H

#include "set_stream.h"

/*
 * Searches the blocks that @blocks and @state give, for the set of @conf. A config of
 * the caller's own gives them, so that callers with different kinds of text can share @conf.
 */
bool sm_any_find(struct ts_config *conf, struct ts_config *blocks, struct ts_state *state,
		 struct strmatch_match *match);

#endif /* _STRMATCH_ANY_H */
