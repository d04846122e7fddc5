/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_MEMORY_H
#define LIB_MEMORY_H

#include <stdarg.h>

#define MIB ((size_t)1 << 20)

/* These end the program, with a message, when memory runs out. */
void *must(void *allocation);
void *make_room(void *array, size_t *capacity, size_t count, size_t size);
__printf(1, 0) char *vformat_text(const char *format, va_list args);
__printf(1, 2) char *format_text(const char *format, ...);

#endif /* LIB_MEMORY_H */
