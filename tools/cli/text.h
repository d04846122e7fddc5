/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "util.h"

#define TEXT_FILE_MAX (64 * MIB)

char *text_decode(const u8 *data, size_t len, const char **error);

#endif /* CLI_TEXT_H */
