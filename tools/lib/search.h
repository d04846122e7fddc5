/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SEARCH_H
#define LIB_SEARCH_H

#include <linux/textsearch.h>

#include "tools/lib/list/list.h"
#include "tools/lib/pattern/pattern.h"

struct ts_config *search_prepare(const char *algorithm, const struct pattern *pattern,
				 bool icase);
struct ts_config *search_prepare_list(const struct list *list, bool icase);
unsigned int search_first(struct ts_config *config, struct ts_state *state, const u8 *text,
			  size_t len, u64 from, u64 to);
bool search_hits(struct ts_config *config, const u8 *packet, size_t len, u64 from, u64 to);

#endif /* LIB_SEARCH_H */
