/* SPDX-License-Identifier: GPL-2.0 */
/* A stream that writes a string. */
#ifndef LIB_MEMORY_FILE_H
#define LIB_MEMORY_FILE_H

#include "tools/lib/memory.h"

struct memory_file {
	FILE *file;
	char *text;
	size_t len;
};

static inline FILE *memory_file_open(struct memory_file *memory)
{
	memory->file = must(open_memstream(&memory->text, &memory->len));
	return memory->file;
}

/* Returns the text, for the caller to free. */
static inline char *memory_file_close(struct memory_file *memory)
{
	bool failed = ferror(memory->file);

	return must(fclose(memory->file) || failed ? NULL : memory->text);
}

#endif /* LIB_MEMORY_FILE_H */
