/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_SUGGESTION_H
#define CLI_SUGGESTION_H

#include "tools/cli/options.h"
#include "tools/lib/capture/corpus.h"
#include "tools/lib/search.h"

enum family {
	FAMILY_IPV4,
	FAMILY_IPV6,
	FAMILY_COUNT
};

struct side {
	struct corpus corpus;
	size_t hits[FAMILY_COUNT];
};

struct suggestion {
	const struct options *options;
	struct side unwanted, wanted;
	size_t needed;
};

size_t share_of(const struct corpus *corpus, u64 share);
size_t total_hits(const struct side *side);
void count_both_sides(struct suggestion *suggestion, struct ts_config *config);
void print_hits(const struct suggestion *suggestion);
void print_short_payloads(const struct suggestion *suggestion);
void json_sides(const struct suggestion *suggestion);

enum status suggest_rule(struct suggestion *suggestion);
enum status suggest_list(struct suggestion *suggestion);

#endif /* CLI_SUGGESTION_H */
