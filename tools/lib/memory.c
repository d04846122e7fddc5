// SPDX-License-Identifier: GPL-2.0
/* Allocations that cannot fail. */
#include "memory.h"
#include "message.h"

void *must(void *allocation)
{
	if (!allocation) {
		complain_verbatim("out of memory");
		exit(STATUS_ERROR);
	}
	return allocation;
}

/* Returns @array, moved if need be so that it holds @count elements. */
void *make_room(void *array, size_t *capacity, size_t count, size_t size)
{
	if (array && count <= *capacity)
		return array;
	*capacity = count + count / 2 + 1;
	return must(reallocarray(array, *capacity, size));
}

char *vformat_text(const char *format, va_list args)
{
	char *text;

	return must(vasprintf(&text, format, args) < 0 ? NULL : text);
}

char *format_text(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = vformat_text(format, args);
	va_end(args);
	return text;
}
