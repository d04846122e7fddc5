// SPDX-License-Identifier: GPL-2.0
/*
 * Writes JSON as it goes. The JSON libraries build the whole document first,
 * and find must stay in constant memory.
 */
#include "json.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/text/text.h"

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
	needs_comma = --depth;
	if (!depth)
		putchar('\n');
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
		else if (control_at(at) >= 0)
			printf("\\u%04x", control_at(at));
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

void json_bool(const char *key, bool value)
{
	start_value(key);
	fputs(value ? "true" : "false", stdout);
}
