/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_SIGNATURE_H
#define CLI_SIGNATURE_H

#include "tools/lib/capture/corpus.h"
#include "tools/lib/pattern/pattern.h"

size_t signature_payload_len(const struct piece *packet);
int signature_find(struct pattern *signature, const struct corpus *unwanted,
		   const struct corpus *wanted, size_t needed, unsigned int min_len);

#endif /* CLI_SIGNATURE_H */
