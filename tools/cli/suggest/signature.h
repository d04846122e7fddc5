/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_SIGNATURE_H
#define CLI_SIGNATURE_H

#include "tools/lib/capture/corpus.h"
#include "tools/lib/pattern/pattern.h"

bool signature_find(struct pattern *signature, const struct corpus *unwanted,
		    const struct corpus *wanted, size_t needed, unsigned int min_len);
size_t signature_reach(const struct corpus *unwanted, const struct corpus *wanted,
		       unsigned int min_len, bool *is_exact);
bool signature_within_limit(const struct corpus *unwanted, size_t needed);

#endif /* CLI_SIGNATURE_H */
