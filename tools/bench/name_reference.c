// SPDX-License-Identifier: GPL-2.0
/*
 * The right answers for a set of names of one kind, with case folded.  This tries to read a
 * field at each offset, looks its name up in the sorted list, and shares nothing with the finders.
 */
#include <linux/ctype.h>

#include "bench.h"

enum verdict { UNDECIDED, SPARED, LISTED };

static int compare_names(const void *a_arg, const void *b_arg)
{
	const struct sm_name *a = *(struct sm_name **)a_arg, *b = *(struct sm_name **)b_arg;

	return a->len - b->len ?: memcmp(a->text, b->text, a->len) ?: a->flags - b->flags;
}

/* An array to free(), which points into @list. */
const struct sm_name **sort_names(const struct list *list)
{
	const struct sm_name **sorted = allocate(list->count, sizeof(*sorted));
	size_t i;

	for (i = 0; i < list->count; i++)
		sorted[i] = entry_name(list, i);
	qsort(sorted, list->count, sizeof(*sorted), compare_names);
	return sorted;
}

static bool has(const struct set_contest *c, struct sm_name *key, u8 flags)
{
	key->flags = flags;
	return bsearch(&key, c->sorted, c->names.count, sizeof(*c->sorted), compare_names);
}

/* What the entries for just this name say, of those that have @scope. */
static enum verdict decide(const struct set_contest *c, const u8 *name, u8 len, u8 scope)
{
	u8 room[sizeof(struct sm_name) + U8_MAX];
	struct sm_name *key = (struct sm_name *)room;

	for (key->len = 0; key->len < len; key->len++)
		key->text[key->len] = tolower(name[key->len]);
	if (has(c, key, scope | STRMATCH_HOST_EXCEPT) || has(c, key, SM_HOST_ALL | STRMATCH_HOST_EXCEPT))
		return SPARED;
	return has(c, key, scope & STRMATCH_HOST_SELF) || has(c, key, scope & STRMATCH_HOST_BELOW) ||
	       has(c, key, SM_HOST_ALL) ? LISTED : UNDECIDED;
}

static bool host_is_listed(const struct set_contest *c, const u8 *host, u8 len)
{
	enum verdict verdict;
	unsigned int i;

	len -= len && host[len - 1] == '.';
	verdict = decide(c, host, len, STRMATCH_HOST_SELF);
	for (i = 1; i < len && !verdict; i++)
		if (host[i - 1] == '.')
			verdict = decide(c, host + i, len - i, STRMATCH_HOST_BELOW);
	return verdict == LISTED;
}

/* If these bytes are whole labels, writes them with a dot in front of each. */
static bool read_labels(const u8 *labels, unsigned int len, u8 *dotted)
{
	unsigned int at;

	for (at = 0; at < len; at += 1 + labels[at]) {
		if (labels[at] > SM_LABEL_MAX || at + labels[at] >= len ||
		    memchr(labels + at + 1, '.', labels[at]))
			return false;
		dotted[at] = '.';
		memcpy(dotted + at + 1, labels + at + 1, labels[at]);
	}
	return true;
}

/* Each of these gives the end of a match whose field ends (DNS) or starts at @pos, or %NO_MATCH. */
static unsigned int try_dns(const struct set_contest *c, const u8 *text, unsigned int len,
			    unsigned int pos)
{
	unsigned int start = pos, first, before;
	enum verdict verdict = UNDECIDED;
	u8 dotted[SM_FIELD_MAX], scope;

	while (!text[pos] && start && text[start - 1] && pos - start < SM_FIELD_MAX)
		start--;
	for (first = start; first < pos && !verdict; first++) {
		if (!read_labels(text + first, pos - first, dotted))
			continue;
		scope = STRMATCH_HOST_SELF;
		for (before = start; before < first; before++)
			if (text[before] <= SM_LABEL_MAX && before + 1 + text[before] == first)
				scope = sm_scope_behind(text[first - 1]);
		verdict = decide(c, dotted + 1, pos - first - 1, scope);
	}
	return verdict == LISTED ? pos + 1 : NO_MATCH;
}

static unsigned int try_tls(const struct set_contest *c, const u8 *text, unsigned int len,
			    unsigned int pos)
{
	unsigned int start = pos + 3, end;

	if (start > len || text[pos] || text[pos + 1])
		return NO_MATCH;
	for (end = start; end < start + text[pos + 2]; end++)
		if (end == len || text[end] <= ' ')
			return NO_MATCH;
	return host_is_listed(c, text + start, end - start) ? end : NO_MATCH;
}

/* It counts on the NUL behind each packet. */
static unsigned int try_http(const struct set_contest *c, const u8 *text, unsigned int len,
			     unsigned int pos)
{
	unsigned int start = pos + strlen("\nHost:"), end, last;

	if (strncasecmp(text + pos, "\nHost:", start - pos))
		return NO_MATCH;
	start += strspn(text + start, " \t");
	for (end = start; text[end] > ' ' && text[end] != ':'; end++)
		;
	last = end + strspn(text + end, " \t");
	if (end - start > U8_MAX || (text[end] != ':' && text[last] != '\r' && text[last] != '\n'))
		return NO_MATCH;
	return host_is_listed(c, text + start, end - start) ? last + 1 : NO_MATCH;
}

/* The end of the first match, or %NO_MATCH. */
unsigned int first_listed_name(const struct set_contest *c, struct span packet)
{
	static typeof(try_dns) * const tries[] = {
		[KIND_DNS] = try_dns, [KIND_TLS] = try_tls, [KIND_HTTP] = try_http,
	};
	unsigned int end = NO_MATCH, pos;

	for (pos = 0; pos < packet.len && end == NO_MATCH; pos++)
		end = tries[c->kind](c, packet.bytes, packet.len, pos);
	return end;
}
