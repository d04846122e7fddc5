/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_HELLO_H
#define CLI_HELLO_H

#include "tools/cli/options.h"

enum status find_hellos(const struct options *options);

#endif /* CLI_HELLO_H */
