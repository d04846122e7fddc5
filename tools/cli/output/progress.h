/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

/* With a @total of 0, only @step is shown. End it before printing results. */
void progress_start(const char *step, u64 total);
void progress_add(u64 amount);
void progress_set(u64 done);
void progress_end(void);

#endif /* CLI_PROGRESS_H */
