/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SIGNS_H
#define LIB_SIGNS_H

#include "written.h"

enum program program_named(const char *path);
bool has_ebtables_option(const struct command *command);
bool is_search(const struct command *command);
bool holds_nested_match(const char *word);
bool looks_like_option(const char *word);
bool mend_dashes(struct word *word);

#endif /* LIB_SIGNS_H */
