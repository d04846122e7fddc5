// SPDX-License-Identifier: GPL-2.0
/* One line of progress on standard error, where that is a terminal. */
#include <unistd.h>

#include "progress.h"

#define CLEAR_LINE "\r\033[K"

static struct {
	const char *step;	/* NULL while nothing is shown */
	u64 done, total, percent;
} progress;

void progress_start(const char *step, size_t total)
{
	if (!isatty(STDERR_FILENO))
		return;
	progress = (typeof(progress)){ .step = step, .total = total };
	fprintf(stderr, CLEAR_LINE "%s...", step);
}

void progress_add(size_t amount)
{
	u64 percent;

	if (!progress.step || !progress.total)
		return;
	progress.done += amount;
	percent = progress.done * 100 / progress.total;
	if (percent != progress.percent)
		fprintf(stderr, CLEAR_LINE "%s... %llu%%", progress.step, percent);
	progress.percent = percent;
}

void progress_end(void)
{
	if (progress.step)
		fputs(CLEAR_LINE, stderr);
	progress.step = NULL;
}
