/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include "tools/lib/memory.h"

#define TEXT_FILE_MAX	(64 * MIB)
#define NO_BREAK_SPACE	"\xc2\xa0"

char *text_decode(const u8 *data, size_t len, const char **error);
size_t utf8_len(const u8 *at);
int control_at(const u8 *at);
char *escape_controls(const char *text);
void print_escaped(const char *text);
const char *text_doubt(const char *pattern);

#endif /* LIB_TEXT_H */
