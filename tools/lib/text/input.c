// SPDX-License-Identifier: GPL-2.0
/* Opens and reads files. Each failure leaves a message that names the file. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input.h"
#include "text.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "unpack.h"

#define READ_SIZE	SZ_64K

static bool fail(struct input *input, const char *cause)
{
	complain_later("%s: %s", input->name, cause);
	input->failed = true;
	input->refused = !input->total;
	return false;
}

/* Fails, with a message, so that the input has no result at all. */
void input_refuse(struct input *input, const char *format, ...)
{
	va_list args;
	char *cause;

	va_start(args, format);
	cause = vformat_text(format, args);
	va_end(args);
	fail(input, cause);
	free(cause);
	input->refused = true;
}

static bool within_limit(struct input *input, u64 size)
{
	if (size > input->limit)
		input_refuse(input, "larger than this command's limit of %llu MiB%s",
			     input->limit / MIB, input->unpacker ? ", once unpacked" : "");
	return size <= input->limit;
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
	return true;
}

static ssize_t read_descriptor(void *arg, void *buffer, size_t size)
{
	struct input *input = arg;
	ssize_t len = TEMP_FAILURE_RETRY(read(input->fd, buffer, size));

	if (len < 0)
		fail(input, strerror(errno));
	else
		input->position += len;
	return len;
}

static ssize_t read_content(struct input *input, void *buffer, size_t size)
{
	ssize_t len;

	if (input->failed)
		return -1;
	len = input->unpacker ? unpacker_read(input->unpacker, buffer, size) :
				read_descriptor(input, buffer, size);
	if (len < 0) {
		if (!input->failed)
			fail(input, unpacker_error(input->unpacker));
		return -1;
	}
	input->total += len;
	return within_limit(input, input->total) ? len : -1;
}

/* Reads no further than it must: a pipe's writer may be waiting for an answer. */
static const struct format *read_format(struct input *input)
{
	const struct format *format = NULL;

	input->head_len = 0;
	input->total = 0;
	while (!format) {
		ssize_t len = read_content(input, input->head + input->head_len,
					   sizeof(input->head) - input->head_len);

		input->head_len += max_t(ssize_t, len, 0);
		format = format_of(input->head, input->head_len, len <= 0);
	}
	return format;
}

static const struct format *identify(struct input *input)
{
	const struct format *format = read_format(input);

	if (format->codec) {
		input->unpacker = unpacker_open(format->codec, input->head, input->head_len,
						read_descriptor, input);
		format = read_format(input);
	} else if (!input->failed) {
		within_limit(input, input->size);
	}

	if (input->failed)
		input->refused = true;
	else if (format->codec)
		input_refuse(input, "this was compressed twice; unpack it once first");
	else if (format->kind == FORMAT_PACKED)
		input_refuse(input, "this is %s data, which is not read; unpack it first",
			     format->name);
	else if (format->kind == FORMAT_OTHER_CAPTURE)
		input_refuse(input, "this is a capture in %s format, which is not read; convert it with editcap -F pcap",
			     format->name);
	else if (format->kind == FORMAT_ARCHIVE)
		complain_later("%s: this is a %s archive, and the files in it are not unpacked",
			       input->name, format->name);
	return format;
}

/*
 * Tells pcap and pcapng by their first bytes. Call it before any reading, or
 * else get the file's own bytes: from here on a compressed file is unpacked.
 * It refuses a format that it knows and cannot read.
 */
bool input_is_capture(struct input *input)
{
	if (!input->format)
		input->format = identify(input);
	return !input->refused &&
	       (input->format->kind == FORMAT_PCAP || input->format->kind == FORMAT_PCAPNG);
}

/* As read(): returns what is there, 0 at the end, or -1. */
ssize_t input_read(struct input *input, void *buffer, size_t size)
{
	size_t len = min(size, input->head_len - input->head_used);

	if (!len || input->refused)
		return read_content(input, buffer, size);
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
	unpacker_close(input->unpacker);
	if (input->fd >= 0)
		close(input->fd);
}

/* Returns the file as @decode gives it, or NULL. @what it should be is for a message. */
char *read_file_as(const char *path, u64 limit, const char *what,
		   char *(*decode)(const u8 *bytes, size_t len, const char **error))
{
	const char *error = NULL;
	struct input input;
	char *text = NULL;
	size_t len;
	u8 *bytes;

	if (input_open(&input, path, limit) && input_is_capture(&input))
		input_refuse(&input, "this is a capture, where %s belongs", what);
	bytes = input_read_all(&input, &len);
	if (!input.failed)
		text = decode(bytes, len, &error);
	if (error)
		fail(&input, error);
	free(bytes);
	input_close(&input);
	return text;
}

char *read_text_file_up_to(const char *path, u64 limit)
{
	return read_file_as(path, limit, "a text file", text_decode);
}

char *read_text_file(const char *path)
{
	return read_text_file_up_to(path, TEXT_FILE_MAX);
}
