// SPDX-License-Identifier: GPL-2.0
/* Turns a text file, however it was saved, into one string with LF line ends. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define UTF8_MARK	"\xef\xbb\xbf"
#define DOS_END_OF_FILE	0x1a

/* Returns the name of the file's encoding, or NULL where a byte is a byte. */
static const char *wide_encoding(const u8 *data, size_t len)
{
	size_t zeros[2] = { 0, 0 }, i;

	if (len >= 4 && !memcmp(data, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (len >= 4 && !memcmp(data, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (len >= 2 && !memcmp(data, "\xff\xfe", 2))
		return "UTF-16LE";
	if (len >= 2 && !memcmp(data, "\xfe\xff", 2))
		return "UTF-16BE";

	/* With no mark, UTF-16 shows in the zero halves of its ASCII. */
	for (i = 0; i < len; i++)
		zeros[i % 2] += !data[i];
	if (zeros[1] > len / 4 && zeros[0] <= len / 16)
		return "UTF-16LE";
	if (zeros[0] > len / 4 && zeros[1] <= len / 16)
		return "UTF-16BE";
	return NULL;
}

static bool to_utf8(const char *encoding, const u8 *data, size_t *len,
		    char *text, size_t room)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = (char *)data, *out = text;
	size_t left = *len, result;

	if (converter == (iconv_t)-1)
		return false;
	result = iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	*len = out - text;
	return result != (size_t)-1;
}

/* Files that were joined with cat have byte-order marks on later lines too. */
static void tidy_lines(char *text)
{
	const char *in = text;
	char *out = text;

	while (*in) {
		if ((out == text || out[-1] == '\n') && starts_with(in, UTF8_MARK)) {
			in += strlen(UTF8_MARK);
		} else if (*in == '\r') {
			size_t run = strspn(in, "\r");

			/* CR CR LF is a CRLF file that was converted once more. */
			if (in[run] != '\n') {
				memset(out, '\n', run);
				out += run;
			}
			in += run;
		} else {
			*out++ = *in++;
		}
	}
	if (out > text && out[-1] == DOS_END_OF_FILE)
		out--;
	*out = '\0';
}

/*
 * UTF-16 and UTF-32 become UTF-8; any other bytes stay, as a shell would pass
 * them on. Returns a string for the caller to free, or NULL and sets @error.
 */
char *text_decode(const u8 *data, size_t len, const char **error)
{
	const char *encoding = wide_encoding(data, len);
	size_t room = encoding ? len + len / 2 : len;
	char *text = must(malloc(room + 1));

	*error = NULL;
	if (!encoding)
		memcpy(text, data, len);
	else if (!to_utf8(encoding, data, &len, text, room))
		*error = "not a text file, or damaged UTF-16 or UTF-32";
	if (!*error && memchr(text, '\0', len))
		*error = "not a text file: it holds a NUL byte";
	if (*error) {
		free(text);
		return NULL;
	}
	text[len] = '\0';
	tidy_lines(text);
	return text;
}

/* Returns the length of the valid UTF-8 sequence at @at, or 0. */
size_t utf8_len(const u8 *at)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t len = at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2, i;
	u32 code = at[0] & (0x7f >> len);

	if (at[0] < 0x80)
		return 1;
	if (at[0] < 0xc0 || at[0] >= 0xf8)
		return 0;
	for (i = 1; i < len; i++) {
		if ((at[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (at[i] & 0x3f);
	}
	if (code < least[len] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return len;
}

/*
 * Returns the character at @at if a terminal would obey it rather than show it,
 * or -1. A byte outside any UTF-8 sequence counts as Latin-1.
 */
int control_at(const u8 *at)
{
	size_t len = utf8_len(at), i;
	int code = len > 1 ? at[0] & (0x7f >> len) : at[0];

	for (i = 1; i < len; i++)
		code = code << 6 | (at[i] & 0x3f);
	if (code < ' ' || (code >= 0x7f && code <= 0x9f))
		return code;
	/* Unicode's line breaks, and what turns the direction of writing. */
	if ((code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069))
		return code;
	return -1;
}

/* Returns @text with its control characters as \n, \t, \r or \x1b, for the caller to free. */
char *escape_controls(const char *text)
{
	static const char named[] = "\n\t\r", names[] = "ntr";
	char *escaped = must(reallocarray(NULL, strlen(text) + 1, strlen("\\x00")));
	const u8 *at = (const u8 *)text;
	char *out = escaped;

	while (*at) {
		const u8 *end = at + (utf8_len(at) ?: 1);
		const char *name = strchr(named, *at);
		bool control = control_at(at) >= 0;

		for (; at < end; at++) {
			if (name)
				out += sprintf(out, "\\%c", names[name - named]);
			else if (control)
				out += sprintf(out, "\\x%02x", *at);
			else
				*out++ = *at;
		}
	}
	*out = '\0';
	return escaped;
}

/* For a file's name, or other text of the user's, on standard output. */
void print_escaped(const char *text)
{
	char *escaped = escape_controls(text);

	fputs(escaped, stdout);
	free(escaped);
}

/* Returns why @pattern may not be the bytes that it looks like, or NULL. */
const char *text_doubt(const char *pattern)
{
	const u8 *at = (const u8 *)pattern;

	for (; *at; at += utf8_len(at))
		if (!utf8_len(at))
			return "the pattern is not UTF-8, and its bytes are taken as they are; write them in hex to be sure";
	if (strstr(pattern, NO_BREAK_SPACE))
		return "the pattern holds a no-break space, |c2a0|, which matches no ordinary space";
	return NULL;
}
