// SPDX-License-Identifier: GPL-2.0
/* Host names as people type them. */
#include <arpa/inet.h>
#include <idn2.h>

#include "name.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define EXCEPTION_MARK	"@@"
/* A name in Unicode can be longer than its ASCII form. */
#define UNICODE_MAX_LEN	(4 * NAME_MAX_LEN)

static const char too_long[] = "the name is longer than 253 bytes";

/* An IPv6 address may name its interface, as in fe80::1%lo0. */
bool is_address(const char *text)
{
	size_t len = strcspn(text, "%");
	char bare[INET6_ADDRSTRLEN];
	struct in6_addr address;

	if (len >= sizeof(bare) || (!strchr(text, ':') && (*text < '0' || *text > '9')))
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

/* Underscores are in no standard's host names, but in many real ones. */
static bool is_name_byte(char byte)
{
	return (byte >= 'a' && byte <= 'z') || byte == '.' || (byte >= '0' && byte <= '9') ||
	       byte == '-' || byte == '_' || (byte >= 'A' && byte <= 'Z');
}

static const char *read_ascii(struct name *name, const char *text)
{
	size_t len = 0, label = 0, i;

	while (is_name_byte(text[len]))
		len++;
	if (text[len])
		return stray_character(text);
	if (len && text[len - 1] == '.')
		len--;
	if (!len)
		return "the name is empty";
	if (len > NAME_MAX_LEN)
		return too_long;
	for (i = 0; i < len; i++) {
		if (text[i] == '.' && (!label || i == len - 1))
			return "the name has an empty label";
		label = text[i] == '.' ? 0 : label + 1;
		if (label > SM_LABEL_MAX)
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

/* Sets all of @name but its ASCII form. Marks that make no spelling stay part of the name. */
static void read_marks(struct name *name, const char *text)
{
	const char *at = text, *end = text + strlen(text);
	bool except = starts_with(at, EXCEPTION_MARK), closed = end > at && end[-1] == '^';
	size_t bars, star;
	u8 scope = 0;

	at += except ? strlen(EXCEPTION_MARK) : 0;
	bars = closed ? min_t(size_t, strspn(at, "|"), 2) : 0;
	at += bars;
	star = bars == 1 ? 0 : starts_with(at, "*.") ? 2 : *at == '.';
	at += star;
	if (bars)
		scope = bars == 1 ? STRMATCH_HOST_SELF : SM_HOST_ALL;
	else if (star)
		scope = closed ? STRMATCH_HOST_BELOW : SM_HOST_ALL;

	name->flags = scope | (except ? STRMATCH_HOST_EXCEPT : 0);
	name->start = at - text;
	name->len = end - at - (closed && scope);
}

const char *name_parse(struct name *name, const char *text)
{
	char bare[UNICODE_MAX_LEN + 1];

	read_marks(name, text);
	if (name->len > UNICODE_MAX_LEN)
		return too_long;
	*(char *)mempcpy(bare, text + name->start, name->len) = '\0';
	return is_ascii(bare) ? read_ascii(name, bare) : read_unicode(name, bare);
}

/* Only a Host line can hold an address, and nothing lies under one. */
const char *name_refusal(const char *ascii, enum list_kind kind, u8 flags)
{
	if (is_address(ascii) && (kind != KIND_HTTP || flags & STRMATCH_HOST_BELOW))
		return "an address, where a name belongs";
	return NULL;
}

static u8 bare_scope(enum list_kind kind)
{
	return kind == KIND_DNS ? SM_HOST_ALL : STRMATCH_HOST_SELF;
}

u8 name_flags(const struct name *name, enum list_kind kind)
{
	return name->flags & SM_HOST_ALL ? name->flags : name->flags | bare_scope(kind);
}

void name_spell(char *out, enum list_kind kind, u8 flags, const char *bare, size_t len)
{
	static const char *const marks[][2] = {
		{ "", "" },
		[STRMATCH_HOST_SELF] = { "|", "^" },
		[STRMATCH_HOST_BELOW] = { ".", "^" },
		[SM_HOST_ALL] = { "*.", "" },
	};
	u8 scope = (flags & SM_HOST_ALL) == bare_scope(kind) ? 0 : flags & SM_HOST_ALL;

	out = stpcpy(out, flags & STRMATCH_HOST_EXCEPT ? EXCEPTION_MARK : "");
	out = mempcpy(stpcpy(out, marks[scope][0]), bare, len);
	stpcpy(out, marks[scope][1]);
}
