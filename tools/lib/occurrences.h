/* SPDX-License-Identifier: GPL-2.0 */
/* Every occurrence of many patterns in one pass, with the automaton of the module's sets. */
#ifndef LIB_OCCURRENCES_H
#define LIB_OCCURRENCES_H

#include "strmatch.h"

struct occurrence_finder;

/* Gets a pattern's index, and the offset in this chunk just after it; false stops. */
typedef bool (*occurrence_visitor)(unsigned int pattern, size_t end, void *arg);

/* Gives NULL, after a message, for patterns beyond the limits of a set. */
struct occurrence_finder *occurrence_finder_build(const struct strmatch_pattern *patterns,
						  size_t count, bool icase);
void occurrence_finder_free(struct occurrence_finder *finder);

/*
 * Visits occurrences in the order of their ends, overlapping ones and repeated patterns
 * too. *@state is 0 at the start of a text, and carries it from one chunk to the next.
 * Returns false if @visit did.
 */
bool occurrences_scan(const struct occurrence_finder *finder, u32 *state, const u8 *text,
		      size_t len, occurrence_visitor visit, void *arg);

#endif /* LIB_OCCURRENCES_H */
