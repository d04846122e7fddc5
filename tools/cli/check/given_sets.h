/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_GIVEN_SETS_H
#define CLI_GIVEN_SETS_H

#include "tools/cli/options.h"
#include "tools/lib/sets/saved.h"

/**
 * struct given_sets - the sets that check judges rules by; all zeros is none
 * @saved: those of --sets and of --patterns
 * @listed: the one of --patterns, or NULL
 */
struct given_sets {
	struct saved_sets saved;
	struct named_set *listed;
};

/* Returns NULL, or what is wrong with the options that give sets. */
const char *given_sets_misuse(const struct options *options);

/* Returns false after a message. Release @sets->saved in either case. */
bool given_sets_read(struct given_sets *sets, const struct options *options);

#endif /* CLI_GIVEN_SETS_H */
