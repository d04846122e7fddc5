// SPDX-License-Identifier: GPL-2.0
/* Guesses at the bytes that the author of a faulty pattern had in mind. */
#include <ctype.h>
#include <string.h>

#include "intent.h"
#include "tools/lib/compare.h"

#define DNS_LABEL_MAX 63
#define CURLY_QUOTE_LEN 3

static void append(struct pattern *pattern, u8 byte)
{
	if (pattern->len < sizeof(pattern->bytes))
		pattern->bytes[pattern->len++] = byte;
}

static bool is_hex_pair(const char *at)
{
	return hex_digit(at[0]) >= 0 && hex_digit(at[1]) >= 0;
}

static const char *read_digits(const char *at, int base, int most, u8 *byte)
{
	for (*byte = 0; most-- && hex_digit(*at) >= 0 && hex_digit(*at) < base; at++)
		*byte = *byte * base + hex_digit(*at);
	return at;
}

/* Returns the end of the C escape, such as \x0d, \015 or \r, at @at, or NULL. */
const char *read_c_escape(const char *at, u8 *byte)
{
	static const char letters[] = "abefnrtv", codes[] = "\a\b\033\f\n\r\t\v";
	const char *letter;

	if (at[0] != '\\' || !at[1])
		return NULL;
	if (at[1] == 'x' && hex_digit(at[2]) >= 0)
		return read_digits(at + 2, 16, 2, byte);
	if (at[1] >= '0' && at[1] <= '7')
		return read_digits(at + 1, 8, 3, byte);
	letter = strchr(letters, at[1]);
	if (!letter)
		return NULL;
	*byte = codes[letter - letters];
	return at + 2;
}

/* Reads hex in any usual spelling, up to a bar or the end. NULL if it is none. */
static const char *read_loose_hex(struct pattern *meant, const char *at)
{
	u8 byte;

	while (*at && *at != '|') {
		if (strchr(" \t,:-", *at)) {
			at++;
		} else if (starts_with(at, "0x") || starts_with(at, "\\x")) {
			at += 2;
		} else if (is_hex_pair(at)) {
			at = read_digits(at, 16, 2, &byte);
			append(meant, byte);
		} else {
			return NULL;
		}
	}
	return at;
}

/* Reads a --hex-string as a person does: bars pair up, and C escapes work. */
bool intent_of_hex(struct pattern *meant, const char *arg)
{
	meant->len = 0;
	while (*arg) {
		u8 byte;
		const char *end = read_c_escape(arg, &byte);

		if (end) {
			append(meant, byte);
			arg = end;
		} else if (*arg == '|') {
			arg = read_loose_hex(meant, arg + 1);
			if (!arg)
				return false;
			arg += *arg == '|';
		} else {
			arg += arg[0] == '\\' && arg[1];
			append(meant, *arg++);
		}
	}
	return meant->len;
}

static bool has_c_escapes(const char *arg)
{
	const char *at;

	for (at = strstr(arg, "\\x"); at; at = strstr(at + 1, "\\x"))
		if (is_hex_pair(at + 2))
			return true;
	return strstr(arg, "\\r\\n");
}

/* "a|41|b" may well be text; "|0d0a|" and "|47 45 54|" are not. */
static bool has_hex_blocks(struct pattern *meant, const char *arg)
{
	const char *bar = strchr(arg, '|');
	unsigned int i;

	if (!bar || bar == strrchr(arg, '|') || !intent_of_hex(meant, arg))
		return false;
	if (strchr(arg, '\\') || strstr(arg, "||") || !is_hex_pair(bar + 1))
		return false;
	if (*arg == '|' && meant->len > 1 && meant->len * 2 < strlen(arg))
		return true;
	for (i = 0; i < meant->len; i++)
		if (meant->bytes[i] < ' ' || meant->bytes[i] == 0xff)
			return true;
	return false;
}

/*
 * Bars and backslashes are ordinary in a --string, as in "C:\temp", so only
 * the unmistakable forms count as an attempt at binary bytes.
 */
bool intent_of_string(struct pattern *meant, const char *arg)
{
	if (!has_c_escapes(arg))
		return has_hex_blocks(meant, arg);

	meant->len = 0;
	while (*arg) {
		u8 byte = *arg;

		arg = read_c_escape(arg, &byte) ?: arg + 1;
		append(meant, byte);
	}
	return true;
}

/* Hex with no bars around it. */
bool intent_of_bare_hex(struct pattern *meant, const char *arg)
{
	const char *end;

	meant->len = 0;
	end = read_loose_hex(meant, arg);
	return end && !*end && meant->len > 1 &&
	       (strpbrk(arg, "0123456789") || strcasestr(arg, "ffff"));
}

static bool is_sure_escape(const char *arg, const char *at)
{
	u8 byte;
	const char *end = read_c_escape(at, &byte);

	if (!end)
		return at[1] && ispunct((u8)at[1]);
	if (at[1] == 'x')
		return end == at + strlen("\\x00");
	if (isdigit((u8)at[1]))
		return at[1] < '4' || end < at + strlen("\\000");
	/* A path, such as C:\temp or \bin. */
	if (at - arg >= 2 && at[-1] == ':' && isalpha((u8)at[-2]) &&
	    (at - arg == 2 || !isalpha((u8)at[-3])))
		return false;
	return strchr("nrt", at[1]) || !isalpha((u8)*end);
}

/*
 * Whether intent_of_hex() or intent_of_string() can be trusted with all of @arg.
 * A wrapped line leaves blanks among escapes, or parts one from its backslash.
 */
bool intent_is_sure(const char *arg, bool hex)
{
	bool escapes = strstr(arg, "\\x"), blanks = false, text = false, in_block = false;
	const char *at = arg;
	u8 byte;

	if (!hex && has_c_escapes(arg) && strchr(arg, '|') != strrchr(arg, '|'))
		return false;
	while (*at) {
		if (*at == '\\') {
			if (!is_sure_escape(arg, at))
				return false;
			at = read_c_escape(at, &byte) ?: at + 2;
			if (escapes && at[strspn(at, " \t/")] == 'x' &&
			    is_hex_pair(at + strspn(at, " \t/") + 1))
				return false;
			blanks |= isblank((u8)*at) && at[strspn(at, " \t")] == '\\';
			continue;
		}
		if (at[0] == '|' && at[1] == '|' && !in_block)
			return false;
		in_block ^= *at == '|';
		text |= !isblank((u8)*at++);
	}
	return text || !blanks;
}

/* A dotted name as DNS sends it. One like "wpad." stays open at its end. */
bool intent_of_dns_name(struct pattern *meant, const struct pattern *name)
{
	unsigned int start, end, labels = 0;

	if (!memchr(name->bytes, '.', name->len))
		return false;

	meant->len = 0;
	for (start = name->bytes[0] == '.'; start < name->len; start = end + 1) {
		for (end = start; end < name->len && name->bytes[end] != '.'; end++)
			if (!isalnum(name->bytes[end]) && name->bytes[end] != '-' &&
			    name->bytes[end] != '_')
				return false;
		if (end == start || end - start > DNS_LABEL_MAX)
			return false;
		append(meant, end - start);
		while (start < end)
			append(meant, name->bytes[start++]);
		labels++;
	}
	if (labels > 1 || (labels && name->bytes[0] == '.'))
		append(meant, 0);
	return labels;
}

/* U+2018, U+2019, U+201C and U+201D in UTF-8. */
static bool is_curly_quote(const u8 *at)
{
	return at[0] == 0xe2 && at[1] == 0x80 && (at[2] & 0xfa) == 0x98;
}

/* A rule that was copied from a web page or a word processor. */
bool intent_of_curly_quotes(struct pattern *meant, const struct pattern *quoted)
{
	if (quoted->len <= 2 * CURLY_QUOTE_LEN || !is_curly_quote(quoted->bytes) ||
	    !is_curly_quote(quoted->bytes + quoted->len - CURLY_QUOTE_LEN))
		return false;
	meant->len = quoted->len - 2 * CURLY_QUOTE_LEN;
	memcpy(meant->bytes, quoted->bytes + CURLY_QUOTE_LEN, meant->len);
	return true;
}
