// SPDX-License-Identifier: GPL-2.0
/* The sets in the kernel: the requests of strmatch_uapi.h, and their replies. */
#include <linux/genetlink.h>

#include "live.h"
#include "tools/lib/list/name.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"

/* More than an entry takes with all its headers. */
#define ENTRY_ROOM	SZ_4K

static_assert(SM_NAME_PATTERNS <= STRMATCH_MAX_ENTRY_PATTERNS);
static_assert(ENTRY_MAX_TYPED <= STRMATCH_MAX_LABEL_LEN);

/* Most entries are typed as they are printed, and need no label in the kernel's memory. */
static bool needs_label(const struct sm_name *record, const char *text)
{
	char *printed;
	bool differs;

	if (record->field != KIND_PATTERN)
		return strlen(text) != record->len || memcmp(text, record->text, record->len);
	printed = pattern_format_line(record->text, record->len);
	differs = strcmp(printed, text);
	free(printed);
	return differs;
}

static void put_patterns(struct nlmsghdr *request, const struct sm_name *name)
{
	struct name_patterns patterns;
	unsigned int i;

	name_as_patterns(name, &patterns);
	for (i = 0; i < patterns.count; i++)
		mnl_attr_put(request, STRMATCH_ENTRY_A_PATTERN, patterns.each[i].len,
			     patterns.each[i].bytes);
}

static void put_entry(struct nlmsghdr *request, const struct list *list, size_t index,
		      bool knows_names)
{
	const struct sm_name *record = entry_record(list, index);
	bool as_patterns = record->field != KIND_PATTERN && !knows_names;
	const char *text = entry_text(list, index);
	struct nlattr *nest;

	if (as_patterns && !sm_name_pattern_count(record))
		return;
	nest = mnl_attr_nest_start(request, STRMATCH_A_ENTRY);
	if (as_patterns) {
		put_patterns(request, record);
	} else if (record->field == KIND_PATTERN) {
		mnl_attr_put(request, STRMATCH_ENTRY_A_PATTERN, record->len, record->text);
	} else {
		mnl_attr_put(request, STRMATCH_ENTRY_A_HOST, record->len, record->text);
		mnl_attr_put_u8(request, STRMATCH_ENTRY_A_FIELD, record->field);
		mnl_attr_put_u8(request, STRMATCH_ENTRY_A_FLAGS, record->flags);
	}
	mnl_attr_put_u8(request, STRMATCH_ENTRY_A_KIND, record->field);
	if (as_patterns || needs_label(record, text))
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
			put_entry(request, list, sent++, live_knows_names(channel));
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

/**
 * struct listed_entry - an entry as the kernel lists it
 * @patterns: its patterns
 * @count: their number
 * @host: or else its name
 * @label: its label, or nothing
 * @kind: what its sender called it
 * @field: of @host
 * @flags: likewise
 * @hits: its count
 */
struct listed_entry {
	struct strmatch_pattern patterns[STRMATCH_MAX_ENTRY_PATTERNS];
	size_t count;
	char host[STRMATCH_MAX_HOST_LEN + 1], label[STRMATCH_MAX_LABEL_LEN + 1];
	u8 kind, field, flags;
	u64 hits;
};

static bool read_entry(struct listed_entry *entry, const struct nlattr *nest)
{
	const struct nlattr *attribute;

	mnl_attr_for_each_nested(attribute, nest) {
		switch (mnl_attr_get_type(attribute)) {
		case STRMATCH_ENTRY_A_PATTERN:
			if (entry->count == ARRAY_SIZE(entry->patterns))
				return false;
			entry->patterns[entry->count].bytes = mnl_attr_get_payload(attribute);
			entry->patterns[entry->count++].len = mnl_attr_get_payload_len(attribute);
			break;
		case STRMATCH_ENTRY_A_KIND:
			entry->kind = attribute_number(attribute);
			break;
		case STRMATCH_ENTRY_A_LABEL:
			attribute_text(entry->label, sizeof(entry->label), attribute);
			break;
		case STRMATCH_ENTRY_A_HITS:
			entry->hits = attribute_number(attribute);
			break;
		case STRMATCH_ENTRY_A_HOST:
			attribute_text(entry->host, sizeof(entry->host), attribute);
			break;
		case STRMATCH_ENTRY_A_FIELD:
			entry->field = attribute_number(attribute);
			break;
		case STRMATCH_ENTRY_A_FLAGS:
			entry->flags = attribute_number(attribute);
			break;
		}
	}
	return entry->count || (entry->field != KIND_PATTERN && entry->field < KIND_END);
}

/* Another program may have given a name any label. */
static const char *text_of_host(const struct listed_entry *entry)
{
	struct name name;

	return !name_parse(&name, entry->label) && !strcmp(name.ascii, entry->host) ?
	       entry->label : entry->host;
}

static int add_entry(struct named_set *set, const struct nlattr *nest)
{
	struct list *list = &set->list;
	struct listed_entry entry = {};
	size_t place = list->count;

	if (!read_entry(&entry, nest))
		return -EBADMSG;
	if (entry.count ? list_add_known(list, entry.kind, entry.label, entry.patterns, entry.count) :
			  list_add_held(list, entry.field, text_of_host(&entry), entry.flags))
		return -EBADMSG;
	set->live.received += entry.count ?: 1;

	set->live.hits = make_room(set->live.hits, &set->live.hits_capacity, list->count,
				   sizeof(entry.hits));
	for (; place < list->count; place++, entry.hits = 0)
		set->live.hits[place] = entry.hits;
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
			attribute_text(set->name, sizeof(set->name), attribute);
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
		case STRMATCH_A_HOSTS:
			set->live.names = attribute_number(attribute);
			break;
		case STRMATCH_A_EXCEPTIONS:
			set->live.exceptions = attribute_number(attribute);
			break;
		case STRMATCH_A_MEMORY:
			set->live.memory = attribute_number(attribute);
			break;
		case STRMATCH_A_RULES:
			set->live.rules = attribute_number(attribute);
			break;
		case STRMATCH_A_ENTRY:
			if (add_entry(set, attribute))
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
	if (live_knows_names(channel))
		mnl_attr_put(request, STRMATCH_A_WITH_HOSTS, 0, "");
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
