// SPDX-License-Identifier: GPL-2.0
/* One line of progress on standard error, where that is a terminal. */
#include <unistd.h>

#include "progress.h"
#include "tools/lib/message.h"
#include "tools/lib/text/text.h"

static struct {
	char *step;	/* NULL while nothing is shown */
	u64 done, total, percent;
} progress;

static void show(char *line)
{
	show_passing_line(line);
	free(line);
}

void progress_start(const char *step, u64 total)
{
	if (!isatty(STDERR_FILENO))
		return;
	free(progress.step);
	progress = (typeof(progress)){ .step = escape_controls(step), .total = total };
	show(format_text("%s...", progress.step));
}

void progress_set(u64 done)
{
	u64 percent;

	if (!progress.step || !progress.total)
		return;
	progress.done = min(done, progress.total);
	percent = progress.done * 100 / progress.total;
	if (percent != progress.percent)
		show(format_text("%s... %llu%%", progress.step, percent));
	progress.percent = percent;
}

void progress_add(u64 amount)
{
	progress_set(progress.done + amount);
}

void progress_end(void)
{
	show_passing_line(NULL);
	free(progress.step);
	progress.step = NULL;
}
