/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_WIDEN_H
#define CLI_WIDEN_H

#include "tools/lib/capture/corpus.h"
#include "tools/lib/pattern/pattern.h"

const u8 *payload_find(const struct corpus *corpus, size_t packet, const struct pattern *pattern);
void widen(struct pattern *pattern, const struct corpus *corpus);

#endif /* CLI_WIDEN_H */
