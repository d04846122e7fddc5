/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_HITS_H
#define CLI_HITS_H

#include "tools/cli/output/report.h"

struct hits;

struct hits *hits_new(const struct options *options, const struct list *list);
void hits_free(struct hits *hits);
void hits_collect(struct hits *hits, const struct excerpt *excerpt, u64 from, u64 to);
size_t hits_needs(const struct hits *hits);
void hits_report(struct hits *hits, struct report *report, const char *file);

#endif /* CLI_HITS_H */
