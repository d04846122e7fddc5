/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_UTIL_H
#define CLI_UTIL_H

#include <stdarg.h>
#include <linux/kernel.h>

#define MIB ((size_t)1 << 20)

/* Exit statuses, as in grep. */
enum status {
	STATUS_FOUND = 0,
	STATUS_NOT_FOUND = 1,
	STATUS_ERROR = 2,
};

__printf(1, 2) void complain(const char *format, ...);
__printf(1, 2) void complain_later(const char *format, ...);
void flush_complaints(void);
bool is_one_of(const char *word, const char *const *list);
bool starts_with(const char *text, const char *prefix);

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

/* These end the program, with a message, when memory runs out. */
void *must(void *allocation);
void *make_room(void *array, size_t *capacity, size_t count, size_t size);
__printf(1, 0) char *vformat_text(const char *format, va_list args);
__printf(1, 2) char *format_text(const char *format, ...);

#endif /* CLI_UTIL_H */
