/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

void progress_start(const char *step, size_t total);
void progress_add(size_t amount);
void progress_end(void);

#endif /* CLI_PROGRESS_H */
