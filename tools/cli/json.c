// SPDX-License-Identifier: GPL-2.0
/*
 * Writes JSON as it goes. The JSON libraries build the whole document first,
 * and find must stay in constant memory.
 */
#include "json.h"
#include "pattern.h"

static unsigned int depth;
static bool needs_comma;

static void start_value(const char *key)
{
	if (needs_comma)
		putchar(',');
	if (key)
		printf("\"%s\":", key);
	else if (depth == 2)
		putchar('\n');
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	start_value(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = true;
	if (!--depth)
		putchar('\n');
}

/* Returns the length of the valid UTF-8 sequence at @at, or 0. */
static size_t utf8_len(const u8 *at)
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

/* NULL becomes null, and a byte that is not UTF-8 becomes U+FFFD. */
void json_string(const char *key, const char *text)
{
	const u8 *at = (const u8 *)text;

	start_value(key);
	if (!text) {
		fputs("null", stdout);
		return;
	}
	putchar('"');
	while (*at) {
		size_t len = utf8_len(at);

		if (!len)
			fputs("\\ufffd", stdout);
		else if (*at < ' ')
			printf("\\u%04x", *at);
		else if (*at == '"' || *at == '\\')
			printf("\\%c", *at);
		else
			fwrite(at, 1, len, stdout);
		at += len ?: 1;
	}
	putchar('"');
}

/* Bytes are written in --hex-string syntax. */
void json_bytes(const char *key, const u8 *bytes, size_t len)
{
	char *text = pattern_format(bytes, len);

	json_string(key, text);
	free(text);
}

void json_number(const char *key, u64 number)
{
	start_value(key);
	printf("%llu", number);
}
