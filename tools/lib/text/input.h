/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_INPUT_H
#define LIB_INPUT_H

#include "format.h"
#include "tools/lib/message.h"

#define INPUT_UNLIMITED U64_MAX

/**
 * struct input - a file, a pipe or standard input, read once from its start
 * @name: for messages
 * @fd: its descriptor
 * @limit: the most bytes that it may have, after any unpacking
 * @total: the bytes read so far, after any unpacking
 * @size: the file's own size, or 0 for a pipe
 * @position: how many of the file's own bytes have been read
 * @format: what it holds, once input_is_capture() has told
 * @unpacker: for a compressed file, from then on
 * @head: its first bytes, read ahead to tell its kind
 * @head_len: how many there are
 * @head_used: how many of them input_read() has handed out
 * @failed: reading failed, and the message is waiting in complain_later()
 * @refused: it failed before there was anything to search, so it has no result
 */
struct input {
	const char *name;
	int fd;
	u64 limit, total, size, position;
	const struct format *format;
	struct unpacker *unpacker;
	u8 head[FORMAT_MAGIC_MAX];
	size_t head_len, head_used;
	bool failed, refused;
};

const char *input_name(const char *path);
bool input_open(struct input *input, const char *path, u64 limit);
bool input_is_capture(struct input *input);
ssize_t input_read(struct input *input, void *buffer, size_t size);
u8 *input_read_all(struct input *input, size_t *len);
__printf(2, 3) void input_refuse(struct input *input, const char *format, ...);
void input_close(struct input *input);
char *read_file_as(const char *path, u64 limit, const char *what,
		   char *(*decode)(const u8 *bytes, size_t len, const char **error));
char *read_text_file(const char *path);
char *read_text_file_up_to(const char *path, u64 limit);

#endif /* LIB_INPUT_H */
