// SPDX-License-Identifier: GPL-2.0
/* Host names, and the bytes by which each protocol carries them. */
#include <arpa/inet.h>
#include <idn2.h>

#include "name.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define LABEL_MAX	63
/* Underscores are in no standard's host names, but in many real ones. */
#define NAME_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."
/* The line end in front keeps X-Forwarded-Host and its like from matching. */
#define HOST_LINE	"\nHost: "
/* A server name follows its type, which is zero, and its length. */
#define TLS_HEAD_LEN	3

/* An IPv6 address may name its interface, as in fe80::1%lo0. */
bool is_address(const char *text)
{
	size_t len = strcspn(text, "%");
	char bare[INET6_ADDRSTRLEN];
	struct in6_addr address;

	if (len >= sizeof(bare))
		return false;
	*(char *)mempcpy(bare, text, len) = '\0';
	return inet_pton(AF_INET, text, &address) > 0 || inet_pton(AF_INET6, bare, &address) > 0;
}

static const char *stray_character(const char *text)
{
	if (strchr(text, '/'))
		return "a URL or a path, where a name belongs";
	if (strchr(text, '*'))
		return "a star may only start a name, as in *.example.com";
	if (strchr(text, ':'))
		return "a port or an IPv6 address, where a name belongs";
	if (strpbrk(text, " \t,;"))
		return "more than one word, where one name belongs";
	if (strpbrk(text, "\"'"))
		return "a name takes no quotes";
	return "a name holds only letters, digits, dots, hyphens and underscores";
}

static const char *read_ascii(struct name *name, const char *text)
{
	size_t len = strlen(text), label = 0, i;

	if (text[strspn(text, NAME_LETTERS)])
		return stray_character(text);
	if (len && text[len - 1] == '.')
		len--;
	if (!len)
		return "the name is empty";
	if (len > NAME_MAX_LEN)
		return "the name is longer than 253 bytes";
	for (i = 0; i < len; i++) {
		if (text[i] == '.' && (!label || i == len - 1))
			return "the name has an empty label";
		label = text[i] == '.' ? 0 : label + 1;
		if (label > LABEL_MAX)
			return "a label of the name is longer than 63 bytes";
		name->ascii[i] = text[i] >= 'A' && text[i] <= 'Z' ? text[i] - 'A' + 'a' : text[i];
	}
	name->ascii[len] = '\0';
	return NULL;
}

/* As browsers do: IDNA2008, and the older rules for the symbols that it forbids. */
static const char *read_unicode(struct name *name, const char *text)
{
	const char *error;
	char *ascii;
	int result;

	result = idn2_to_ascii_8z(text, &ascii, IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL);
	if (result == IDN2_DISALLOWED)
		result = idn2_to_ascii_8z(text, &ascii, IDN2_NFC_INPUT | IDN2_TRANSITIONAL);
	if (result == IDN2_ENCODING_ERROR)
		return "the name is not UTF-8; save the list as UTF-8, or write the name's xn-- form";
	if (result != IDN2_OK)
		return idn2_strerror(result);
	error = read_ascii(name, ascii);
	idn2_free(ascii);
	return error;
}

static bool is_ascii(const char *text)
{
	for (; *text; text++)
		if (*text & 0x80)
			return false;
	return true;
}

/* *.name, .name and ||name^ are wildcards. */
const char *name_parse(struct name *name, const char *text)
{
	size_t len = strlen(text);
	bool anchored = starts_with(text, "||") && text[len - 1] == '^';
	char *copy = must(anchored ? strndup(text + 2, len - 3) : strdup(text));
	const char *bare = copy + (starts_with(copy, "*.") ? 2 : copy[0] == '.'), *error;

	name->wildcard = anchored || bare != copy;
	if (strlen(bare) > 4 * NAME_MAX_LEN)
		error = "the name is longer than 253 bytes";
	else
		error = is_ascii(bare) ? read_ascii(name, bare) : read_unicode(name, bare);
	free(copy);
	return error;
}

/* Returns why @kind has no patterns for @name, or NULL. */
const char *name_refusal(const struct name *name, enum list_kind kind)
{
	size_t len = strlen(name->ascii);

	if (is_address(name->ascii) && (kind != KIND_HTTP || name->wildcard))
		return "an address, where a name belongs";
	if (kind == KIND_TLS && TLS_HEAD_LEN + len > STRMATCH_SET_MAX_PATTERN_LEN)
		return "with --as tls a name has at most 252 bytes";
	if (kind == KIND_HTTP && strlen(HOST_LINE) + len + 1 > STRMATCH_SET_MAX_PATTERN_LEN)
		return "with --as http a name has at most 247 bytes";
	return NULL;
}

static void join(struct pattern *pattern, const char *head, size_t head_len, const char *name,
		 const char *tail)
{
	u8 *out = mempcpy(pattern->bytes, head, head_len);

	out = mempcpy(out, name, strlen(name));
	out = mempcpy(out, tail, strlen(tail));
	pattern->len = out - pattern->bytes;
}

/* Each dot becomes the length of the label after it, and the last one a zero. */
static void wire_form(struct pattern *pattern, const char *name)
{
	unsigned int at, len = 0;

	join(pattern, ".", 1, name, ".");
	for (at = pattern->len; at--; len++) {
		if (pattern->bytes[at] != '.')
			continue;
		pattern->bytes[at] = len;
		len = -1;
	}
}

/* Returns how many patterns there are. @name has passed name_refusal(). */
unsigned int name_patterns(const struct name *name, enum list_kind kind,
			   struct pattern patterns[ENTRY_MAX_PATTERNS])
{
	const char tls_head[TLS_HEAD_LEN] = { 0, 0, strlen(name->ascii) };
	struct pattern *out = patterns;

	if (kind == KIND_DNS) {
		wire_form(out++, name->ascii);
	} else if (kind == KIND_TLS) {
		join(out++, tls_head, TLS_HEAD_LEN, name->ascii, "");
		if (name->wildcard)
			join(out++, ".", 1, name->ascii, "");
	} else {
		join(out++, HOST_LINE, strlen(HOST_LINE), name->ascii, "\r");
		join(out++, HOST_LINE, strlen(HOST_LINE), name->ascii, ":");
		if (name->wildcard) {
			join(out++, ".", 1, name->ascii, "\r");
			join(out++, ".", 1, name->ascii, ":");
		}
	}
	return out - patterns;
}

/* Returns what else a wildcard of @kind matches, or NULL if it is exact. */
const char *wildcard_caveat(enum list_kind kind)
{
	if (kind == KIND_TLS)
		return "nothing marks a server name's end, so *.example.com also matches www.example.community and a.example.com.evil.org: do not allow traffic by it";
	if (kind == KIND_HTTP)
		return "*.example.com also matches other lines that end in such a name, such as Origin: do not allow traffic by it";
	return NULL;
}
