// SPDX-License-Identifier: GPL-2.0
/* Opens and reads files. Each failure leaves a message that names the file. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input.h"
#include "text.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

#define READ_SIZE	SZ_64K
#define MAGIC_LEN	4

static bool fail(struct input *input, const char *cause)
{
	complain_later("%s: %s", input->name, cause);
	input->failed = true;
	input->refused = !input->total;
	return false;
}

static bool within_limit(struct input *input, u64 size)
{
	if (size <= input->limit)
		return true;
	complain_later("%s: larger than this command's limit of %llu MiB",
		       input->name, input->limit / MIB);
	input->failed = true;
	return false;
}

const char *input_name(const char *path)
{
	return strcmp(path, "-") ? path : "(standard input)";
}

/* The path "-" is standard input. Call input_close() even after a failure. */
bool input_open(struct input *input, const char *path, u64 limit)
{
	struct stat status;

	*input = (struct input){
		.name = input_name(path),
		.fd = strcmp(path, "-") ? open(path, O_RDONLY) : dup(STDIN_FILENO),
		.limit = limit,
	};
	if (input->fd < 0 || fstat(input->fd, &status))
		return fail(input, strerror(errno));
	input->size = S_ISREG(status.st_mode) ? status.st_size : 0;
	return within_limit(input, input->size);
}

static ssize_t read_descriptor(struct input *input, void *buffer, size_t size)
{
	ssize_t len;

	if (input->failed)
		return -1;
	len = TEMP_FAILURE_RETRY(read(input->fd, buffer, size));
	if (len < 0) {
		fail(input, strerror(errno));
		return -1;
	}
	input->position += len;
	input->total += len;
	return within_limit(input, input->total) ? len : -1;
}

/* Reads no further than it must: a pipe's writer may be waiting for an answer. */
static bool head_has(struct input *input, size_t at, const char *magic)
{
	size_t i;

	for (i = 0; i < MAGIC_LEN; i++) {
		while (at + i >= input->head_len) {
			ssize_t len = read_descriptor(input, input->head + input->head_len,
						      sizeof(input->head) - input->head_len);

			if (len <= 0)
				return false;
			input->head_len += len;
		}
		if (input->head[at + i] != (u8)magic[i])
			return false;
	}
	return true;
}

/* Tells pcap and pcapng by their first bytes. Call it before any reading. */
bool input_is_capture(struct input *input)
{
	static const char *const pcap_magics[] = {
		"\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1",	/* microseconds */
		"\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1",	/* nanoseconds */
		"\xa1\xb2\xcd\x34", "\x34\xcd\xb2\xa1",	/* longer record headers */
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(pcap_magics); i++)
		if (head_has(input, 0, pcap_magics[i]))
			return true;
	if (head_has(input, 0, "\n\r\r\n"))
		return head_has(input, 8, "\x1a\x2b\x3c\x4d") ||
		       head_has(input, 8, "\x4d\x3c\x2b\x1a");
	if (input->head_len >= 3 && !memcmp(input->head, "\x1f\x8b\x08", 3))
		complain_later("%s: this is gzip data; to read what it holds, pipe it through zcat",
			       input->name);
	return false;
}

/* As read(): returns what is there, 0 at the end, or -1. */
ssize_t input_read(struct input *input, void *buffer, size_t size)
{
	size_t len = min(size, input->head_len - input->head_used);

	if (!len)
		return read_descriptor(input, buffer, size);
	memcpy(buffer, input->head + input->head_used, len);
	input->head_used += len;
	return len;
}

/* Returns what could be read, for the caller to free; see @input->failed. */
u8 *input_read_all(struct input *input, size_t *len)
{
	size_t capacity = 0;
	u8 *bytes = NULL;
	ssize_t got = 0;

	*len = 0;
	do {
		*len += got;
		bytes = make_room(bytes, &capacity, *len + READ_SIZE, 1);
		got = input_read(input, bytes + *len, READ_SIZE);
	} while (got > 0);
	return bytes;
}

void input_close(struct input *input)
{
	if (input->fd >= 0)
		close(input->fd);
}

/* Returns a rules or pattern file as text_decode() gives it, or NULL. */
char *read_text_file(const char *path)
{
	const char *error = NULL;
	struct input input;
	char *text = NULL;
	size_t len;
	u8 *bytes;

	if (input_open(&input, path, TEXT_FILE_MAX) && input_is_capture(&input))
		fail(&input, "this is a capture, where a text file belongs");
	bytes = input_read_all(&input, &len);
	if (!input.failed)
		text = text_decode(bytes, len, &error);
	if (error)
		fail(&input, error);
	free(bytes);
	input_close(&input);
	return text;
}
