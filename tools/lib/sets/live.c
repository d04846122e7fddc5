// SPDX-License-Identifier: GPL-2.0
/* The sets in the kernel: the requests of strmatch_uapi.h, and their replies. */
#include <linux/genetlink.h>

#include "live.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

/* More than an entry takes with all its headers. */
#define ENTRY_ROOM	SZ_4K

static_assert(SM_NAME_PATTERNS <= STRMATCH_MAX_ENTRY_PATTERNS);
static_assert(ENTRY_MAX_TYPED <= STRMATCH_MAX_LABEL_LEN);

/* Most patterns are typed as they are printed, and need no label in the kernel's memory. */
static bool needs_label(const struct list *list, size_t index)
{
	struct strmatch_pattern pattern = entry_pattern(list, index);
	char *printed;
	bool differs;

	if (entry_name(list, index))
		return true;
	printed = pattern_format_line(pattern.bytes, pattern.len);
	differs = strcmp(printed, entry_text(list, index));
	free(printed);
	return differs;
}

static void put_entry(struct nlmsghdr *request, const struct list *list, size_t index)
{
	struct nlattr *nest = mnl_attr_nest_start(request, STRMATCH_A_ENTRY);
	const char *text = entry_text(list, index);
	struct name_patterns patterns;
	unsigned int i;

	patterns.count = 1;
	patterns.each[0] = entry_pattern(list, index);
	if (entry_name(list, index))
		name_as_patterns(entry_name(list, index), &patterns);
	for (i = 0; i < patterns.count; i++)
		mnl_attr_put(request, STRMATCH_ENTRY_A_PATTERN, patterns.each[i].len,
			     patterns.each[i].bytes);
	mnl_attr_put_u8(request, STRMATCH_ENTRY_A_KIND, entry_kind(list, index));
	if (needs_label(list, index))
		mnl_attr_put(request, STRMATCH_ENTRY_A_LABEL, strlen(text), text);
	mnl_attr_nest_end(request, nest);
}

static int send_step(struct channel *channel, enum strmatch_cmd command,
		     const struct named_set *set, u32 *part)
{
	const struct list *list = &set->list;
	size_t sent = 0;
	int err;

	do {
		struct nlmsghdr *request = channel_request(channel, command, NLM_F_ACK);

		mnl_attr_put_u32(request, STRMATCH_A_PART, (*part)++);
		mnl_attr_put_strz(request, STRMATCH_A_NAME, set->name);
		if (set->counters)
			mnl_attr_put(request, STRMATCH_A_COUNTERS, 0, "");
		while (sent < list->count && request->nlmsg_len + ENTRY_ROOM <= CHANNEL_BUFFER_SIZE)
			put_entry(request, list, sent++);
		err = channel_exchange(channel, NULL, NULL);
	} while (!err && sent < list->count);
	return err;
}

static int read_outcome(const struct nlmsghdr *reply, void *arg)
{
	const struct nlattr *attribute;
	struct outcome *outcome = arg;

	mnl_attr_for_each(attribute, reply, GENL_HDRLEN) {
		u16 type = mnl_attr_get_type(attribute);

		if (type == STRMATCH_A_APPLIED)
			outcome->applied = attribute_number(attribute);
		else if (type == STRMATCH_A_SKIPPED)
			outcome->skipped = attribute_number(attribute);
		else if (type == STRMATCH_A_FIRST_SKIPPED)
			outcome->first_skipped = attribute_number(attribute);
	}
	return 0;
}

/* Loads all of @sets, adds to them or deletes from them; or, if that fails, none. */
int live_change(struct channel *channel, enum strmatch_cmd command, const struct saved_sets *sets,
		struct outcome *outcome)
{
	u32 part = 0;
	int err = 0;
	size_t i;

	*outcome = (struct outcome){};
	for (i = 0; i < sets->count && !err; i++)
		err = send_step(channel, command, &sets->sets[i], &part);
	if (err || !part)
		return err;
	mnl_attr_put_u32(channel_request(channel, STRMATCH_CMD_COMMIT, NLM_F_ACK), STRMATCH_A_PART,
			 part);
	return channel_exchange(channel, read_outcome, outcome);
}

static void read_text(char *text, size_t size, const struct nlattr *attribute)
{
	snprintf(text, size, "%.*s", mnl_attr_get_payload_len(attribute),
		 mnl_attr_get_str(attribute));
}

static int read_entry(struct named_set *set, const struct nlattr *nest)
{
	struct list *list = &set->list;
	struct strmatch_pattern patterns[STRMATCH_MAX_ENTRY_PATTERNS];
	char label[STRMATCH_MAX_LABEL_LEN + 1] = "";
	size_t count = 0, place = list->count;
	enum list_kind kind = KIND_PATTERN;
	const struct nlattr *attribute;
	u64 hits = 0;

	mnl_attr_for_each_nested(attribute, nest) {
		switch (mnl_attr_get_type(attribute)) {
		case STRMATCH_ENTRY_A_PATTERN:
			if (count == ARRAY_SIZE(patterns))
				return -EBADMSG;
			patterns[count].bytes = mnl_attr_get_payload(attribute);
			patterns[count++].len = mnl_attr_get_payload_len(attribute);
			break;
		case STRMATCH_ENTRY_A_KIND:
			kind = attribute_number(attribute);
			break;
		case STRMATCH_ENTRY_A_LABEL:
			read_text(label, sizeof(label), attribute);
			break;
		case STRMATCH_ENTRY_A_HITS:
			hits = attribute_number(attribute);
			break;
		}
	}
	if (!count || list_add_known(list, kind, label, patterns, count))
		return -EBADMSG;
	set->live.hits = make_room(set->live.hits, &set->live.hits_capacity, list->count,
				   sizeof(hits));
	for (; place < list->count; place++, hits = 0)
		set->live.hits[place] = hits;
	set->live.received += count;
	return 0;
}

static int read_listing(const struct nlmsghdr *reply, void *arg)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(reply);
	const struct nlattr *attribute;
	struct saved_sets *sets = arg;
	struct named_set *set;

	if (header->cmd == STRMATCH_CMD_LIST)
		saved_add(sets, "");
	if (!sets->count)
		return -EBADMSG;
	set = &sets->sets[sets->count - 1];

	mnl_attr_for_each(attribute, reply, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attribute)) {
		case STRMATCH_A_NAME:
			read_text(set->name, sizeof(set->name), attribute);
			break;
		case STRMATCH_A_COUNTERS:
			set->counters = true;
			break;
		case STRMATCH_A_ENTRIES:
			set->live.entries = attribute_number(attribute);
			break;
		case STRMATCH_A_PATTERNS:
			set->live.patterns = attribute_number(attribute);
			break;
		case STRMATCH_A_MEMORY:
			set->live.memory = attribute_number(attribute);
			break;
		case STRMATCH_A_RULES:
			set->live.rules = attribute_number(attribute);
			break;
		case STRMATCH_A_ENTRY:
			if (read_entry(set, attribute))
				return -EBADMSG;
			break;
		}
	}
	return 0;
}

/* Fills @sets, which is empty, with the set @name, or with all if that is NULL. */
int live_list(struct channel *channel, const char *name, bool with_entries,
	      struct saved_sets *sets)
{
	struct nlmsghdr *request = channel_request(channel, STRMATCH_CMD_LIST, NLM_F_DUMP);
	size_t i;
	int err;

	if (name)
		mnl_attr_put_strz(request, STRMATCH_A_NAME, name);
	if (with_entries)
		mnl_attr_put(request, STRMATCH_A_WITH_ENTRIES, 0, "");
	err = channel_exchange(channel, read_listing, sets);

	/* A dump that ended early must never be saved as a smaller set. */
	for (i = 0; !err && with_entries && i < sets->count; i++)
		if (sets->sets[i].live.received != sets->sets[i].live.patterns)
			err = -EBADMSG;
	return err;
}

int live_destroy(struct channel *channel, const char *name)
{
	mnl_attr_put_strz(channel_request(channel, STRMATCH_CMD_DESTROY, NLM_F_ACK),
			  STRMATCH_A_NAME, name);
	return channel_exchange(channel, NULL, NULL);
}
