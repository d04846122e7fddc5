// SPDX-License-Identifier: GPL-2.0
/* Is this name listed? It and its parents are tried in the table, the longest first. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "hash.h"

#define UNLISTED	((struct sm_listed){ .index = SM_NONE })

/* What decide() gives in place of an index. */
#define UNDECIDED	SM_NONE
#define SPARED		(SM_NONE - 1)

/* Whether the text's last @len bytes are @name. */
static bool ends_with(const struct sm_digest *digest, unsigned int len, const struct sm_name *name)
{
	bool labels = name->field == STRMATCH_FIELD_DNS;
	const u8 *text = digest->end - name->len;
	unsigned int i, label = 0;

	if (len != name->len + labels)
		return false;
	sm_count(len);
	for (i = name->len; i--;) {
		bool dot = name->text[i] == '.';
		u8 byte = text[i];

		if (digest->upper && byte >= 'A' && byte <= 'Z')
			byte += 'a' - 'A';
		if (byte != (labels && dot ? label : name->text[i]))
			return false;
		label = dot ? 0 : label + 1;
	}
	return !labels || text[-1] == label;
}

static noinline u32 read_bucket(const struct sm_names *names, const struct sm_digest *digest,
				u8 field, unsigned int len, u8 scope, u64 hash)
{
	const struct sm_name_bucket *bucket = sm_hash_bucket(names, hash);
	const struct sm_name_item *item = names->items + bucket->first;
	u32 verdict = UNDECIDED;
	unsigned int left;

	for (left = bucket->count; left; left--, item++) {
		const struct sm_name *name = sm_item_name(names, item);

		if (item->tag != sm_hash_tag(hash) || name->field != field || !(name->flags & scope))
			continue;
		if (name->flags & STRMATCH_HOST_EXCEPT) {
			if ((name->flags & scope) == scope && ends_with(digest, len, name))
				return SPARED;
		} else if (verdict == UNDECIDED && ends_with(digest, len, name)) {
			verdict = item->index;
		}
	}
	return verdict;
}

/*
 * What the entries for the text's last @len bytes say, of those that have @scope. If that is in
 * doubt, and so has both flags, then a block needs either and an exception both.
 */
static __always_inline u32 decide(const struct sm_names *names, const struct sm_digest *digest,
				  u8 field, unsigned int len, u8 scope)
{
	u64 hash;

	if (len > names->longest || len < names->shortest)
		return UNDECIDED;
	hash = sm_digest_hash(digest, names, field, len);
	if (likely(~sm_hash_bucket(names, hash)->filter & sm_hash_filter(hash)))
		return UNDECIDED;
	return read_bucket(names, digest, field, len, scope, hash);
}

static struct sm_listed answer(u32 verdict, unsigned int len)
{
	return verdict == SPARED ? UNLISTED : (struct sm_listed){ verdict, len };
}

struct sm_listed sm_names_look_up(const struct sm_names *names, enum strmatch_field field,
				  const u8 *host, unsigned int len, bool icase)
{
	struct sm_digest digest __uninitialized;
	bool final_dot = len && host[len - 1] == '.';
	u8 scope = STRMATCH_HOST_SELF;
	const u8 *end;

	len -= final_dot;
	if (len < names->shortest || !names->longest)
		return UNLISTED;
	end = host + len;
	sm_digest_init(&digest, names, end, min_t(unsigned int, len, names->longest), icase);
	sm_count_filtered(len);
	while (host < end) {
		u32 verdict = decide(names, &digest, field, end - host, scope);

		if (verdict != UNDECIDED)
			return answer(verdict, end - host + final_dot);
		while (host < end && *host++ != '.')
			;
		scope = STRMATCH_HOST_BELOW;
	}
	return UNLISTED;
}
SM_EXPORT_FOR_TESTS(sm_names_look_up);

/*
 * Lists how far before @end each label starts that leads there, the nearest first. Nothing
 * marks a name's start, and a digit can be a length too, so these can form a tree. Bit n of
 * @leads is set if a label of n bytes, whose length is the byte in hand, would lead there.
 */
static unsigned int find_labels(const u8 *end, unsigned int room, u8 *starts)
{
	unsigned int len, count = 0;
	u64 leads = 1;

	for (len = 1; len <= room && leads; len++) {
		u8 byte = *(end - len);
		u64 is_start = (byte <= SM_LABEL_MAX) & leads >> byte % 64;

		if (!byte)
			break;
		starts[count] = len;
		count += is_start;
		leads = leads << 1 | is_start;
	}
	sm_count_filtered(len);
	return count;
}

struct sm_listed sm_names_look_up_labels(const struct sm_names *names, const u8 *end,
					 unsigned int room, bool icase)
{
	u32 parents[DIV_ROUND_UP(SM_FIELD_MAX + 1, 32)] = {};
	struct sm_digest digest __uninitialized;
	u8 starts[SM_FIELD_MAX] __uninitialized;
	unsigned int count = find_labels(end, min_t(unsigned int, room, SM_FIELD_MAX), starts);

	if (!count || starts[count - 1] < names->shortest)
		return UNLISTED;
	sm_digest_init(&digest, names, end, min(starts[count - 1], names->longest), icase);
	while (count--) {
		unsigned int len = starts[count], parent = len - 1 - *(end - len);
		bool is_parent = parents[len / 32] >> len % 32 & 1;
		u8 scope = is_parent ? sm_scope_behind(*(end - len - 1)) : STRMATCH_HOST_SELF;
		u32 verdict = decide(names, &digest, STRMATCH_FIELD_DNS, len, scope);

		if (verdict != UNDECIDED)
			return answer(verdict, len);
		parents[parent / 32] |= 1U << parent % 32;
	}
	return UNLISTED;
}
