// SPDX-License-Identifier: GPL-2.0
/* A list in memory: entries as people type them, and the patterns that they stand for. */
#include "list.h"
#include "name.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/text/text.h"

static_assert(STRMATCH_SET_MAX_PATTERNS == 2097152 && STRMATCH_SET_MAX_BYTES == 64 * MIB);
static const char too_many[] = "a set holds at most 2097152 patterns";
static const char too_large[] = "a set holds at most 64 MiB of patterns";

static const char *const kind_names[KIND_END] = {
	[KIND_PATTERN] = "pattern",
	[KIND_DNS] = "dns",
	[KIND_TLS] = "tls",
	[KIND_HTTP] = "http",
};

const char *kind_name(enum list_kind kind)
{
	return kind_names[kind];
}

bool kind_parse(enum list_kind *kind, const char *name)
{
	for (*kind = 0; *kind < KIND_END; (*kind)++)
		if (!strcmp(name, kind_names[*kind]))
			return true;
	return false;
}

/* The text and the bytes of an entry share one allocation. */
static const char *append(struct list *list, struct entry entry, const char *text,
			  const struct pattern *patterns)
{
	size_t bytes = 0, i;
	char *out;

	for (i = 0; i < entry.count; i++)
		bytes += patterns[i].len;
	if (list->pattern_count + entry.count > STRMATCH_SET_MAX_PATTERNS ||
	    list->bytes + bytes > STRMATCH_SET_MAX_BYTES) {
		list->full = true;
		return list->bytes + bytes > STRMATCH_SET_MAX_BYTES ? too_large : too_many;
	}

	list->entries = make_room(list->entries, &list->capacity, list->count + 1, sizeof(entry));
	list->patterns = make_room(list->patterns, &list->pattern_capacity,
				   list->pattern_count + entry.count, sizeof(*list->patterns));
	entry.first = list->pattern_count;
	entry.text = must(malloc(strlen(text) + 1 + bytes));
	out = stpcpy(entry.text, text) + 1;
	for (i = 0; i < entry.count; i++) {
		list->patterns[list->pattern_count++] =
			(struct strmatch_pattern){ out, patterns[i].len };
		out = mempcpy(out, patterns[i].bytes, patterns[i].len);
	}
	list->entries[list->count++] = entry;
	list->bytes += bytes;
	return NULL;
}

/* Whether @text survives a terminal, an editor and a saved file. */
static bool can_keep(const char *text)
{
	size_t len = strlen(text);
	const u8 *at;

	if (!len || len > ENTRY_MAX_TYPED || text[0] == ' ' || text[len - 1] == ' ')
		return false;
	for (at = (const u8 *)text; *at; at += utf8_len(at))
		if (!utf8_len(at) || control_at(at) >= 0 ||
		    starts_with((const char *)at, NO_BREAK_SPACE))
			return false;
	return true;
}

/* @typed is how the user wrote the pattern, in whatever syntax, or NULL. */
const char *list_add_bytes(struct list *list, const void *bytes, size_t len, const char *typed)
{
	struct entry entry = { .kind = KIND_PATTERN, .count = 1 };
	struct pattern pattern, reread;
	const char *error;
	char *text;

	if (!len || len > STRMATCH_SET_MAX_PATTERN_LEN)
		return "a pattern has 1 to 255 bytes";
	pattern.len = len;
	memcpy(pattern.bytes, bytes, len);
	if (typed && can_keep(typed) && !set_pattern_parse(&reread, typed, true) &&
	    pattern_equal(&reread, &pattern))
		return append(list, entry, typed, &pattern);

	text = pattern_format_line(bytes, len);
	error = append(list, entry, text, &pattern);
	free(text);
	return error;
}

static const char *add_name(struct list *list, enum list_kind kind, const char *text)
{
	struct pattern patterns[ENTRY_MAX_PATTERNS];
	struct entry entry = { .kind = kind };
	char plain[sizeof("*.") + NAME_MAX_LEN];
	struct name name;
	const char *error;

	error = name_parse(&name, text) ?: name_refusal(&name, kind);
	if (error)
		return error;
	entry.count = name_patterns(&name, kind, patterns);
	entry.wildcard = name.wildcard;
	if (can_keep(text))
		return append(list, entry, text, patterns);
	snprintf(plain, sizeof(plain), "%s%s", name.wildcard ? "*." : "", name.ascii);
	return append(list, entry, plain, patterns);
}

/* @text is a pattern in --hex-string syntax, or one name. */
const char *list_add(struct list *list, enum list_kind kind, const char *text)
{
	struct pattern pattern;

	if (kind != KIND_PATTERN)
		return add_name(list, kind, text);
	return set_pattern_parse(&pattern, text, true) ?:
	       list_add_bytes(list, pattern.bytes, pattern.len, text);
}

static bool last_entry_has(const struct list *list, const struct strmatch_pattern *patterns,
			   size_t count)
{
	const struct entry *entry = &list->entries[list->count - 1];
	const struct strmatch_pattern *own = list->patterns + entry->first;
	size_t i;

	for (i = 0; count == entry->count && i < count; i++)
		if (own[i].len != patterns[i].len ||
		    memcmp(own[i].bytes, patterns[i].bytes, own[i].len))
			return false;
	return count == entry->count;
}

static void drop_last_entry(struct list *list)
{
	struct entry *entry = &list->entries[--list->count];

	while (list->pattern_count > entry->first)
		list->bytes -= list->patterns[--list->pattern_count].len;
	free(entry->text);
}

/*
 * Adds an entry whose patterns are known, such as one that the kernel holds.
 * Another program may have put it there: if @text does not stand for just these
 * patterns, each becomes an entry of its own, so that none is lost or changed.
 */
const char *list_add_known(struct list *list, enum list_kind kind, const char *text,
			   const struct strmatch_pattern *patterns, size_t count)
{
	const char *error = NULL;
	size_t i;

	if (kind < KIND_END && *text && !list_add(list, kind, text)) {
		if (last_entry_has(list, patterns, count))
			return NULL;
		drop_last_entry(list);
	}
	for (i = 0; i < count && !error; i++)
		error = list_add_bytes(list, patterns[i].bytes, patterns[i].len, NULL);
	return error;
}

void list_release(struct list *list)
{
	size_t i;

	for (i = 0; i < list->count; i++)
		free(list->entries[i].text);
	free(list->entries);
	free(list->patterns);
	*list = (struct list){};
}
