/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_KEYS_H
#define LIB_KEYS_H

#include "merge.h"

#define NO_KEY	UINT_MAX

/* Counts in @uses the patterns that choose_key() may have to choose among. */
void count_uses(struct dictionary *uses, const struct run *run);

/* Returns the search that stands for @run in a gate's set, or %NO_KEY if all are too common. */
unsigned int choose_key(struct dictionary *uses, const struct run *run);

/* The same, for a key that is rare only within its narrow window. */
unsigned int choose_narrow_key(const struct run *run);

#endif /* LIB_KEYS_H */
