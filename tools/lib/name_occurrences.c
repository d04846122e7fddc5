// SPDX-License-Identifier: GPL-2.0
/*
 * The module's search says which fields match, and gives the one entry that decides. The
 * others that cover such a field are found by asking its table for each suffix of the name.
 */
#include "name_occurrences.h"

#include "algos/names/search.h"
#include "memory.h"

#define TLS_HEAD_LEN	3
#define HOST_HEAD	"\nHost:"

/**
 * struct name_finder - a list's table, and a search with it
 * @list: the list
 * @names: the table
 * @icase: fold the text's case
 * @repeat: leads from each entry to the next that equals it, or is 0
 * @search: it begins anew after each match
 * @searched: the bytes that it has had since
 */
struct name_finder {
	const struct list *list;
	struct sm_names *names;
	bool icase;
	u32 *repeat;
	struct sm_name_search search;
	u64 searched;
};

/* A field that matched. It ends at @end in @bytes. */
struct field {
	const struct name_finder *finder;
	const u8 *bytes;
	size_t end;
	name_visitor visit;
	void *arg;
};

/* The table holds the first of equal names, so only the others need a look-up. */
static void link_repeats(struct name_finder *finder)
{
	const struct sm_names *names = finder->names;
	size_t count = finder->list->count, i, j;
	bool *held = must(calloc(count + 1, sizeof(*held)));

	for (i = 0; i < names->bucket_count; i++)
		for (j = 0; j < names->buckets[i].count; j++)
			held[names->items[names->buckets[i].first + j].index] = true;
	finder->repeat = must(calloc(count + 1, sizeof(*finder->repeat)));
	while (count--) {
		if (held[count])
			continue;
		i = sm_names_index(names, entry_name(finder->list, count));
		finder->repeat[count] = finder->repeat[i];
		finder->repeat[i] = count;
	}
	free(held);
}

struct name_finder *name_finder_build(const struct list *list, bool icase)
{
	struct name_finder *finder = must(calloc(1, sizeof(*finder)));

	finder->list = list;
	finder->names = list_build_names(list);
	finder->icase = icase;
	link_repeats(finder);
	name_finder_start(finder);
	return finder;
}

void name_finder_free(struct name_finder *finder)
{
	if (!finder)
		return;
	sm_names_free(finder->names);
	free(finder->repeat);
	free(finder);
}

void name_finder_start(struct name_finder *finder)
{
	sm_name_search_start(&finder->search, finder->names, finder->icase);
	finder->searched = 0;
}

/* A Host line can hold any number of blanks. */
size_t name_finder_needs(const struct name_finder *finder)
{
	const struct sm_name_search *search = &finder->search;

	if (search->http.phase)
		return search->consumed - search->http.start;
	return min_t(u64, finder->searched, TLS_HEAD_LEN + U8_MAX);
}

/* Visits the entries for the @len bytes of @text that have @scope. Their matches begin at @start. */
static void visit_name(const struct field *field, const u8 *text, size_t len, u8 scope,
		       size_t start)
{
	const struct name_finder *finder = field->finder;
	u8 record[sizeof(struct sm_name) + U8_MAX];
	struct sm_name *name = (void *)record;
	u32 entry;
	size_t i;

	name->field = entry_kind(finder->list, 0);
	name->len = len;
	for (i = 0; i < len; i++)
		name->text[i] = finder->icase && text[i] >= 'A' && text[i] <= 'Z' ?
				text[i] - 'A' + 'a' : text[i];
	for (name->flags = STRMATCH_HOST_SELF; name->flags <= SM_HOST_ALL; name->flags++) {
		entry = name->flags & scope ? sm_names_index(finder->names, name) : SM_NONE;
		for (; entry != SM_NONE; entry = finder->repeat[entry] ?: SM_NONE)
			field->visit(entry, field->end, field->end - start, field->arg);
	}
}

/* The match is a whole TLS or HTTP field, or starts with the dot in front of a parent. */
static void visit_host(const struct field *field, size_t start, const struct sm_name *decider)
{
	const u8 *bytes = field->bytes;
	size_t at = start, end;

	if (bytes[start] != '.') {
		at += decider->field == KIND_TLS ? TLS_HEAD_LEN : strlen(HOST_HEAD);
		while (bytes[at] == ' ' || bytes[at] == '\t')
			at++;
		visit_name(field, bytes + at, decider->len, STRMATCH_HOST_SELF, start);
	}
	for (end = at + (at == start) + decider->len; at < end; at++)
		if (bytes[at] == '.')
			visit_name(field, bytes + at + 1, end - at - 1, STRMATCH_HOST_BELOW, at);
}

/* Writes the labels that start at @labels as a name. A dot within one is in no list. */
static void write_dotted(u8 *dotted, const u8 *labels, size_t len)
{
	size_t i, next = 0;

	for (i = 0; i < len; i++) {
		dotted[i] = i == next ? '.' : labels[i] == '.' ? 0 : labels[i];
		next += i == next ? 1 + labels[i] : 0;
	}
}

/*
 * A digit can be a length too, so names that are not each other's parents can end at
 * one zero. The arrays go by the distance from there, of which @room bytes may be read.
 */
static void visit_labels(const struct field *field, size_t room)
{
	bool starts[SM_FIELD_MAX + 1] = { true }, is_parent[SM_FIELD_MAX + 1] = {};
	const u8 *zero = field->bytes + field->end - 1;
	u8 dotted[SM_FIELD_MAX];
	size_t len;

	for (len = 1; len <= min_t(size_t, room, SM_FIELD_MAX) && *(zero - len); len++) {
		u8 label = *(zero - len);

		starts[len] = label <= SM_LABEL_MAX && label < len && starts[len - 1 - label];
		if (starts[len])
			is_parent[len - 1 - label] = true;
	}
	while (--len) {
		if (!starts[len])
			continue;
		write_dotted(dotted, zero - len, len);
		visit_name(field, dotted + 1, len - 1,
			   is_parent[len] ? sm_scope_behind(*(zero - len - 1)) : STRMATCH_HOST_SELF,
			   field->end - 1 - len);
	}
}

void name_finder_scan(struct name_finder *finder, const u8 *bytes, size_t from, size_t to,
		      name_visitor visit, void *arg)
{
	struct field field = { .finder = finder, .bytes = bytes, .visit = visit, .arg = arg };
	struct sm_name_search *search = &finder->search;
	const struct sm_name *decider;
	unsigned int len, end;

	while (from < to) {
		len = min_t(size_t, to - from, INT_MAX);
		end = sm_name_search_feed(search, bytes + from, len);
		from += min(end, len);
		finder->searched += min(end, len);
		if (end == SM_NONE)
			continue;

		field.end = from;
		decider = entry_name(finder->list, search->index);
		if (decider->field == KIND_DNS)
			visit_labels(&field, min_t(u64, finder->searched - 1, SM_FIELD_MAX));
		else
			visit_host(&field, from - search->len, decider);
		name_finder_start(finder);
		/* The LF that ends one Host line may start the next. */
		from -= bytes[from - 1] == '\n';
	}
}
