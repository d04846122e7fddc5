// SPDX-License-Identifier: GPL-2.0
/* strmatch optimize: rewrites a saved rule set to use sets. */
#include "tools/cli/options.h"

static enum status run_optimize(const struct options *options)
{
	complain("optimize is not built yet");
	return STATUS_ERROR;
}

const struct subcommand optimize_command = {
	.name = "optimize",
	.help = "",
	.run = run_optimize,
};
