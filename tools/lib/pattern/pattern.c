// SPDX-License-Identifier: GPL-2.0
/*
 * The values of --string, --hex-string, --from and --to, read as iptables
 * 1.8.9 reads them, and bytes written back in --hex-string syntax.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pattern.h"
#include "strmatch.h"
#include "tools/lib/memory.h"

static const char too_long[] = "the pattern is longer than 128 bytes";
static const char empty[] = "the pattern is empty";

/* Returns the digit's value, or -1. */
int hex_digit(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	if (c >= 'a' && c <= 'f')
		return c - 'a' + 10;
	if (c >= 'A' && c <= 'F')
		return c - 'A' + 10;
	return -1;
}

/* Reads two digits, and the one space that may follow them. */
static const char *read_hex_pair(const char **cursor, u8 *byte)
{
	const char *at = *cursor;
	int high = hex_digit(at[0]), low;

	if (at[0] == '|')
		return "a hex block is empty";
	if (at[0] == ' ')
		return "only one space may follow a pair of hex digits";
	if (high >= 0 && strchr("| ", at[1]))
		return "a hex block has an odd number of digits";
	low = hex_digit(at[1]);
	if (high < 0 || low < 0)
		return "a hex block holds a character that is not a hex digit";
	if (!at[2])
		return "a hex block lacks its closing bar";

	*byte = high << 4 | low;
	*cursor += at[2] == ' ' ? 3 : 2;
	return NULL;
}

/*
 * Each round takes an optional bar and then one byte. iptables' quirks follow
 * from that, and are kept: the character after a closing bar stands for itself,
 * even a bar or a backslash; a bar at the very end is dropped; and a closing
 * bar after the last byte that fits makes the pattern too long.
 */
static const char *parse_hex(struct pattern *pattern, const char *at,
			     unsigned int limit)
{
	bool in_block = false;

	for (pattern->len = 0; *at; pattern->len++) {
		const char *error;

		if (pattern->len == limit)
			return strcmp(at, "|") ? too_long :
			       "a pattern that ends in a hex block may have only 127 bytes";
		if (*at == '|') {
			in_block = !in_block;
			at++;
			if (in_block)
				at += strspn(at, " ");
			if (!*at)
				break;
		} else if (*at == '\\' && !in_block) {
			if (!*++at)
				return "the pattern ends in a lone backslash";
		}

		if (!in_block) {
			pattern->bytes[pattern->len] = *at++;
			continue;
		}
		error = read_hex_pair(&at, &pattern->bytes[pattern->len]);
		if (error)
			return error;
	}
	return pattern->len ? NULL : empty;
}

static const char *parse(struct pattern *pattern, const char *arg, bool hex, unsigned int limit)
{
	size_t len = strlen(arg);

	if (hex)
		return parse_hex(pattern, arg, limit);
	if (len > limit)
		return too_long;
	pattern->len = len;
	memcpy(pattern->bytes, arg, len);
	return len ? NULL : empty;
}

const char *pattern_parse(struct pattern *pattern, const char *arg, bool hex)
{
	return parse(pattern, arg, hex, PATTERN_MAX);
}

/* A set's patterns do not pass through iptables, and may be longer. */
const char *set_pattern_parse(struct pattern *pattern, const char *arg, bool hex)
{
	const char *error;

	pattern->len = 0;
	error = parse(pattern, arg, hex, ALPHABET_MAX);
	if (error == too_long || pattern->len > STRMATCH_SET_MAX_PATTERN_LEN)
		return "the pattern is longer than 255 bytes";
	return error;
}

/* An alphabet has --hex-string syntax, with room for every byte. */
const char *alphabet_parse(struct pattern *letters, const char *arg)
{
	const char *error = parse_hex(letters, arg, ALPHABET_MAX);

	if (error == empty)
		return "the alphabet is empty";
	if (error == too_long)
		return "the alphabet has more than 256 letters";
	return letters->len == ALPHABET_MAX ? NULL : error;
}

/* As in C, 0x28 and 050 are both 40. */
const char *offset_parse(unsigned int *offset, const char *arg)
{
	unsigned long value;
	char *end;

	errno = 0;
	value = strtoul(arg, &end, 0);
	if (errno || end == arg || *end || strchr(arg, '-') || value > OFFSET_MAX)
		return "an offset is a number from 0 to 65535";
	*offset = value;
	return NULL;
}

bool pattern_equal(const struct pattern *a, const struct pattern *b)
{
	return a->len == b->len && !memcmp(a->bytes, b->bytes, a->len);
}

/* Plain bytes mean nothing to iptables, or to a shell between double quotes. */
bool byte_is_plain(u8 byte)
{
	return byte >= ' ' && byte <= '~' && !strchr("\"'$`!|\\", byte);
}

/*
 * Whether a rule with these bytes loads, and loads again from iptables-save,
 * which may write it as one hex block.
 */
bool pattern_fits_rule(const u8 *bytes, size_t len)
{
	size_t i;

	if (len != PATTERN_MAX)
		return len < PATTERN_MAX;
	for (i = 0; i < len; i++)
		if (!byte_is_plain(bytes[i]))
			return false;
	return true;
}

/* Blanks at the ends of a line get lost, and # or -- at its start mean something else. */
static bool is_unsafe_in_line(const u8 *bytes, size_t len, size_t at)
{
	if (bytes[at] == ' ')
		return !at || at == len - 1;
	return !at && (bytes[0] == '#' || (len > 1 && !memcmp(bytes, "--", 2)));
}

static char *format(const u8 *bytes, size_t len, bool as_line)
{
	char *text = must(reallocarray(NULL, len + 1, sizeof("|00|")));
	bool in_block = false;
	char *out = text;
	size_t i;

	for (i = 0; i < len; i++) {
		bool plain = byte_is_plain(bytes[i]) &&
			     !(as_line && is_unsafe_in_line(bytes, len, i));

		if (plain == in_block) {
			in_block = !in_block;
			*out++ = '|';
		}
		if (in_block)
			out += sprintf(out, "%02x", bytes[i]);
		else
			*out++ = bytes[i];
	}
	if (in_block)
		*out++ = '|';
	*out = '\0';
	return text;
}

/* Returns @bytes in --hex-string syntax, for the caller to free. */
char *pattern_format(const u8 *bytes, size_t len)
{
	return format(bytes, len, false);
}

/* The same, for a line of its own in a list. */
char *pattern_format_line(const u8 *bytes, size_t len)
{
	return format(bytes, len, true);
}
