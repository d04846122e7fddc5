/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include "tools/cli/options.h"
#include "tools/lib/watches/live.h"

extern const struct subcommand watch_add_command, watch_del_command, watch_list_command,
	watch_monitor_command;

bool watch_name_is_sound(const struct options *options, const char *verb);
void watch_print_json(const char *key, const struct watch *watch, bool with_counts);

#endif /* CLI_WATCH_H */
