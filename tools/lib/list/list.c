// SPDX-License-Identifier: GPL-2.0
/* A list in memory: patterns and names, each with its text as people type it. */
#include "list.h"
#include "name.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/text/text.h"

static_assert(STRMATCH_SET_MAX_PATTERNS == 2097152 && STRMATCH_SET_MAX_BYTES == 64 * MIB);
static const char too_many[] = "a set holds at most 2097152 patterns and names";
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

/* As in the kernel, names do not count towards the limit on bytes. */
static size_t pattern_bytes(const struct sm_name *record)
{
	return record->field == KIND_PATTERN ? record->len : 0;
}

/* Counts @record in or, with a @sign of -1, out. */
static void account(struct list *list, const struct sm_name *record, int sign)
{
	list->bytes += sign * pattern_bytes(record);
	list->names += sign * (record->field != KIND_PATTERN);
	list->exceptions += sign * !!(record->flags & STRMATCH_HOST_EXCEPT);
}

static const char *append(struct list *list, const struct sm_name *head, const void *bytes,
			  const char *text)
{
	size_t text_len = strlen(text), start = list->stored, end;
	bool shared = text_len == head->len && !memcmp(text, bytes, text_len);

	end = start + sizeof(*head) + (shared ? 0 : head->len) + text_len + 1;
	if (list->count == STRMATCH_SET_MAX_PATTERNS ||
	    list->bytes + pattern_bytes(head) > STRMATCH_SET_MAX_BYTES || end > INT_MAX) {
		list->full = true;
		return list->count == STRMATCH_SET_MAX_PATTERNS ? too_many : too_large;
	}

	list->store = make_room(list->store, &list->store_capacity, end, 1);
	memcpy(mempcpy(list->store + start, head, sizeof(*head)), bytes, head->len);
	memcpy(list->store + end - text_len - 1, text, text_len + 1);
	list->stored = end;
	list->entries = make_room(list->entries, &list->capacity, list->count + 1,
				  sizeof(*list->entries));
	list->entries[list->count++] = start;
	account(list, head, 1);
	return NULL;
}

/* Whether @text survives a terminal, an editor and a saved file. */
static bool can_keep(const char *text)
{
	size_t len = strlen(text);
	const u8 *at;

	if (!len || len > ENTRY_MAX_TYPED || text[0] == ' ' || text[len - 1] == ' ')
		return false;
	for (at = (const u8 *)text; *at >= ' ' && *at <= '~'; at++)
		;
	for (; *at; at += utf8_len(at))
		if (!utf8_len(at) || control_at(at) >= 0 ||
		    starts_with((const char *)at, NO_BREAK_SPACE))
			return false;
	return true;
}

/* @typed is how the user wrote the pattern, in whatever syntax, or NULL. */
const char *list_add_bytes(struct list *list, const void *bytes, size_t len, const char *typed)
{
	struct sm_name head = { .field = KIND_PATTERN, .len = len };
	struct pattern pattern, reread;
	const char *error;
	char *text;

	if (!len || len > STRMATCH_SET_MAX_PATTERN_LEN)
		return "a pattern has 1 to 255 bytes";
	pattern.len = len;
	memcpy(pattern.bytes, bytes, len);
	if (typed && can_keep(typed) && !set_pattern_parse(&reread, typed, true) &&
	    pattern_equal(&reread, &pattern))
		return append(list, &head, bytes, typed);

	text = pattern_format_line(bytes, len);
	error = append(list, &head, bytes, text);
	free(text);
	return error;
}

/* @name was read from @typed, and @flags are whole. */
static const char *append_name(struct list *list, enum list_kind kind, const struct name *name,
			       const char *typed, u8 flags)
{
	struct sm_name head = { .field = kind, .flags = flags, .len = strlen(name->ascii) };
	char spelled[ENTRY_MAX_TYPED + NAME_MARKS_MAX + 1];
	bool keep = can_keep(typed);

	if (keep && flags == name_flags(name, kind))
		return append(list, &head, name->ascii, typed);
	if (keep)
		name_spell(spelled, kind, flags, typed + name->start, name->len);
	if (!keep || !can_keep(spelled))
		name_spell(spelled, kind, flags, name->ascii, head.len);
	return append(list, &head, name->ascii, spelled);
}

static u8 with_scope(u8 flags, const struct name *name, enum list_kind kind)
{
	return flags & SM_HOST_ALL ? flags : flags | (name_flags(name, kind) & SM_HOST_ALL);
}

static const char *add_name(struct list *list, enum list_kind kind, const struct name *name,
			    const char *typed, u8 flags)
{
	flags = with_scope(flags, name, kind);
	return name_refusal(name->ascii, kind, flags) ?: append_name(list, kind, name, typed, flags);
}

const char *list_add_name(struct list *list, enum list_kind kind, const char *typed, u8 flags)
{
	struct name name;

	return name_parse(&name, typed) ?: add_name(list, kind, &name, typed, flags);
}

/* Takes an address too, as the kernel does. With no @flags, the entry is what @typed spells. */
const char *list_add_held(struct list *list, enum list_kind kind, const char *typed, u8 flags)
{
	struct name name;

	return name_parse(&name, typed) ?:
	       append_name(list, kind, &name, typed, with_scope(flags ?: name.flags, &name, kind));
}

const char *list_add(struct list *list, enum list_kind kind, const char *text)
{
	struct pattern pattern;
	struct name name;

	if (kind != KIND_PATTERN)
		return name_parse(&name, text) ?: add_name(list, kind, &name, text, name.flags);
	return set_pattern_parse(&pattern, text, true) ?:
	       list_add_bytes(list, pattern.bytes, pattern.len, text);
}

void name_as_patterns(const struct sm_name *name, struct name_patterns *patterns)
{
	const u8 *at = patterns->bytes, *end = at + sm_name_as_patterns(name, patterns->bytes);

	for (patterns->count = 0; at < end; at += 1 + *at)
		patterns->each[patterns->count++] = (struct strmatch_pattern){ at + 1, *at };
}

static bool stands_for(const struct list *list, size_t index,
		       const struct strmatch_pattern *patterns, size_t count)
{
	struct name_patterns own;
	size_t i;

	own.count = 1;
	own.each[0] = entry_pattern(list, index);
	if (entry_name(list, index))
		name_as_patterns(entry_name(list, index), &own);
	for (i = 0; count == own.count && i < count; i++)
		if (own.each[i].len != patterns[i].len ||
		    memcmp(own.each[i].bytes, patterns[i].bytes, patterns[i].len))
			return false;
	return count == own.count;
}

static void drop_last_entry(struct list *list)
{
	account(list, entry_record(list, --list->count), -1);
	list->stored = list->entries[list->count];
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
		if (stands_for(list, list->count - 1, patterns, count))
			return NULL;
		drop_last_entry(list);
	}
	for (i = 0; i < count && !error; i++)
		error = list_add_bytes(list, patterns[i].bytes, patterns[i].len, NULL);
	return error;
}

void list_remove(struct list *list, const bool *unwanted)
{
	size_t i, kept = 0;

	for (i = 0; i < list->count; i++) {
		if (unwanted[i])
			account(list, entry_record(list, i), -1);
		else
			list->entries[kept++] = list->entries[i];
	}
	list->count = kept;
}

void list_release(struct list *list)
{
	free(list->entries);
	free(list->store);
	*list = (struct list){};
}

/* A list keeps to the limits of a set, so only memory can run out. */
struct sm_names *list_build_names(const struct list *list)
{
	u32 *offsets = must(calloc(list->names + 1, sizeof(*offsets)));
	struct sm_names *names;
	size_t i, count = 0;

	for (i = 0; i < list->count; i++)
		if (entry_name(list, i))
			offsets[count++] = list->entries[i];
	names = sm_names_build(list->store, offsets, count, false, GFP_KERNEL);
	free(offsets);
	return must(IS_ERR(names) ? NULL : names);
}

struct strmatch_pattern *list_patterns(const struct list *list)
{
	struct strmatch_pattern *patterns;
	size_t i, count = 0;

	patterns = must(calloc(list->count - list->names + 1, sizeof(*patterns)));
	for (i = 0; i < list->count; i++)
		if (!entry_name(list, i))
			patterns[count++] = entry_pattern(list, i);
	return patterns;
}
