/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_OPTIMIZE_H
#define CLI_OPTIMIZE_H

#include "tools/lib/optimize/rewrite.h"

/* sets_file.c: these return false after a message. */
bool sets_file_is_apart(const char *path, const char *input);
bool sets_file_write(const char *path, struct rewrite *rewrite);

/* summary.c */
void summarize_in_words(const struct rewrite *rewrite);
void summarize_in_json(const struct rewrite *rewrite);

#endif /* CLI_OPTIMIZE_H */
