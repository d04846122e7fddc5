/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_SET_H
#define CLI_SET_H

#include "tools/cli/options.h"
#include "tools/lib/sets/live.h"

extern const struct subcommand set_load_command, set_add_command, set_del_command,
	set_test_command, set_list_command, set_destroy_command, set_save_command,
	set_restore_command;

bool set_name_is_sound(const char *name);
bool fetch_sets(const char *name, bool with_entries, struct saved_sets *sets);
bool old_module_takes(enum strmatch_cmd command, const struct saved_sets *sets);
void old_module_explain_limit(const struct saved_sets *sets);
enum status finish_change(const struct options *options, enum strmatch_cmd command,
			  struct saved_sets *sets, bool sound);

#endif /* CLI_SET_H */
