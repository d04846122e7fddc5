// SPDX-License-Identifier: GPL-2.0
/*
 * A response policy zone is a zone file: [OWNER] [TTL] [IN] TYPE DATA. An owner, less the
 * zone's own name, is the name that its record acts on; *.name is those under the name.
 */
#include "dialect.h"

/* An owner, a TTL, a class, a type, and enough data to tell a record from a sentence. */
#define WORDS_MAX	6

/* Any of these is an answer in place of the real one. */
static const char *const answer_types[] = {
	"CNAME", "A", "AAAA", "TXT", "MX", "SRV", "PTR", "HTTPS", "SVCB", "CAA", NULL
};

static const char *const other_types[] = {
	"SOA", "NS", "DNAME", "DS", "DNSKEY", "RRSIG", "NSEC", "NSEC3", "NSEC3PARAM", "ZONEMD", NULL
};

/* Last labels that make an owner something other than the name in a query. */
static const char *const address_triggers[] = { "rpz-ip", "rpz-client-ip", "rpz-nsip", NULL };

/**
 * struct record - the start of a record
 * @text: its first line, cut into words
 * @words: those, and then NULL
 * @owner: NULL if it is the last record's
 * @type: its type
 * @data: the words after that
 */
struct record {
	char text[3 * NAME_ROOM];
	char *words[WORDS_MAX + 2];
	const char *owner, *type;
	char **data;
};

static bool is_ttl_or_class(const char *word)
{
	return (isdigit((u8)*word) && !word[strspn(word, DIGITS "smhdwSMHDW")]) ||
	       !strcasecmp(word, "IN");
}

static bool has_type(const struct record *record, const char *type)
{
	return !strcasecmp(record->type, type);
}

/* Outside a zone, only what cannot be a line of something else counts as a record. */
static bool find_type(struct record *record, char **words, bool in_zone)
{
	int i;

	for (i = 0; i < 2 && *words && is_ttl_or_class(*words); i++)
		words++;
	if (!words[0] || !words[1])
		return false;
	record->type = words[0];
	record->data = words + 1;
	if (has_type(record, "CNAME"))
		return !record->data[1];
	if (has_type(record, "A") || has_type(record, "AAAA"))
		return !record->data[1] && is_address(record->data[0]);
	if (!in_zone)
		return has_type(record, "SOA");
	return is_any_case_of(record->type, answer_types) ||
	       is_any_case_of(record->type, other_types);
}

static void split(struct record *record, const char *line)
{
	size_t len = min(strcspn(line, ";#"), sizeof(record->text) - 1), count = 0;
	char *at = record->text;

	*(char *)mempcpy(at, line, len) = '\0';
	memset(record->words, 0, sizeof(record->words));
	while (count < WORDS_MAX && (record->words[count] = next_word(&at)))
		count++;
}

/* A line that starts with a blank has no owner, unless someone has indented the file. */
static bool parse(struct record *record, bool is_indented, bool in_zone)
{
	record->owner = NULL;
	if (in_zone && is_indented && find_type(record, record->words, in_zone))
		return true;
	if (find_type(record, record->words + 1, in_zone)) {
		record->owner = record->words[0];
		return true;
	}
	return in_zone && find_type(record, record->words, in_zone) && has_type(record, "NS");
}

bool is_rpz_line(char *line)
{
	struct record record;

	if (!strpbrk(line, BLANKS))
		return false;
	split(&record, line);
	return parse(&record, false, false) && has_type(&record, "CNAME");
}

/* Writes @name in full, with no final dot. @out may be the origin. */
static void complete(const struct zone *zone, const char *name, char out[NAME_ROOM])
{
	char full[2 * NAME_ROOM];
	size_t len = strnlen(name, NAME_ROOM - 1);
	char *end = mempcpy(full, name, len);

	if (!strcmp(name, "@"))
		end = stpcpy(full, zone->origin);
	else if (len && end[-1] == '.')
		end--;
	else if (*zone->origin)
		end = stpcpy(stpcpy(end, "."), zone->origin);
	*(char *)mempcpy(out, full, min_t(size_t, end - full, NAME_ROOM - 1)) = '\0';
}

/* Cuts the zone's name off @name. Returns false if it does not end in that. */
static bool cut_apex(const struct zone *zone, char *name)
{
	size_t len = strlen(name), apex_len = strlen(zone->apex);
	char *end;

	if (!apex_len || len < apex_len)
		return !apex_len;
	end = name + len - apex_len;
	if (strcasecmp(end, zone->apex) || (end > name && end[-1] != '.'))
		return false;
	end[end > name ? -1 : 0] = '\0';
	return true;
}

static bool read_directive(struct name_reader *reader, const struct record *record)
{
	const char *directive = record->words[0], *value = record->words[1];
	struct zone *zone = &reader->zone;

	if (!strcasecmp(directive, "$INCLUDE"))
		return reader_skip(reader, SKIP_INCLUDE, 0);
	if (!strcasecmp(directive, "$GENERATE"))
		return reader_skip(reader, SKIP_WILDCARD, 0);
	if (strcasecmp(directive, "$TTL") && strcasecmp(directive, "$ORIGIN"))
		return false;
	zone->is_open = true;
	if (!value)
		return reader_bad(reader, "this directive needs a value");
	if (strcasecmp(directive, "$ORIGIN"))
		return true;
	complete(zone, value, zone->origin);
	/* The first origin is the zone's name, unless it is relative to an unnamed SOA. */
	if (!*zone->apex && (!zone->has_soa || value[strlen(value) - 1] == '.'))
		memcpy(zone->apex, zone->origin, sizeof(zone->apex));
	return true;
}

/* Reads on to the end of the record that starts with @line. Returns false if it has none. */
static bool skip_brackets(struct lines *lines, const char *line)
{
	bool is_open = false;

	do {
		bool is_quoted = false;

		for (; *line && (is_quoted || !strchr(";#", *line)); line++) {
			is_quoted ^= *line == '"';
			if (!is_quoted && (*line == '(' || *line == ')'))
				is_open = *line == '(';
		}
	} while (is_open && (line = lines_next(lines)));
	return !is_open;
}

/* Most lists follow a name's record by the same for *.name. The two make one entry. */
static bool take_twin(struct lines *lines, const char *line)
{
	const char *parent = after(line, "*.");
	const char *next = parent ? lines->at : after(lines->at, "*.");
	const char *end = next ? after(next, parent ?: line) : NULL;

	return end && strchr("\n", *skip_blanks(end)) && lines_next(lines);
}

/* A CNAME to the name itself is the old way to write rpz-passthru. */
static bool passes(const char *target, const char *name)
{
	size_t len = strlen(name);

	return !strcasecmp(target, "rpz-passthru.") ||
	       (!strncasecmp(target, name, len) && !strcmp(target + len, "."));
}

static bool read_policy(struct name_reader *reader, const struct record *record, const char *name,
			bool has_twin)
{
	const char *target = has_type(record, "CNAME") ? record->data[0] : "";
	const char *last_label = strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
	const char *parent = after(name, "*.");
	u8 except = passes(target, name) ? EXCEPT : 0;
	u8 flags = (has_twin ? SELF | BELOW : parent ? BELOW : SELF) | except;

	if (is_any_case_of(last_label, address_triggers))
		return reader_skip(reader, SKIP_ADDRESS, except);
	if (!strcasecmp(last_label, "rpz-nsdname") || !strcasecmp(target, "rpz-tcp-only.") ||
	    !is_any_case_of(record->type, answer_types))
		return reader_skip(reader, SKIP_OTHER_RULE, except);
	if (!except && !strncasecmp(target, "rpz-", strlen("rpz-")) &&
	    strcasecmp(target, "rpz-drop.") && strcspn(target, ".") + 1 >= strlen(target))
		return reader_bad(reader, "a response policy zone has no such action");
	if (is_local_name(name))
		return true;
	if (parent && !strchr(parent, '*') && !is_address(parent))
		return reader_add_spelled(reader, name, flags, (struct origin){});
	return reader_add(reader, parent ?: name, flags, RANK_PLAIN);
}

static bool read_record(struct name_reader *reader, const struct record *record, bool has_twin)
{
	struct zone *zone = &reader->zone;
	char name[NAME_ROOM];

	zone->is_open = true;
	if (record->owner)
		*(char *)mempcpy(zone->owner, record->owner,
				 strnlen(record->owner, NAME_ROOM - 1)) = '\0';
	complete(zone, *zone->owner ? zone->owner : "@", name);
	if (has_type(record, "SOA")) {
		memcpy(zone->apex, name, sizeof(name));
		zone->has_soa = true;
		return true;
	}
	if (!strcmp(zone->owner, "@") && !*zone->origin)
		return true;
	/* With no $ORIGIN, a relative name is relative to the zone. */
	if (!cut_apex(zone, name) && (*zone->origin || !strcmp(zone->owner + strlen(name), ".")))
		return reader_bad(reader, "this name lies outside its zone");
	return !*name || read_policy(reader, record, name, has_twin);
}

static bool read_any(struct name_reader *reader, char *line)
{
	struct record record;
	bool has_twin = false;

	if (!strpbrk(line, BLANKS))
		return false;
	split(&record, line);
	if (*line == '$')
		return read_directive(reader, &record);
	if (!parse(&record, is_blank(*reader->lines.start), reader->zone.is_open))
		return false;
	if (!strchr(line, '('))
		has_twin = record.owner && *line != '@' && take_twin(&reader->lines, line);
	else if (!skip_brackets(&reader->lines, line))
		return reader_refuse(reader, "the brackets of this record do not close");
	return read_record(reader, &record, has_twin);
}

bool rpz_read(struct name_reader *reader, char *line)
{
	return !reader->zone.is_open && read_any(reader, line);
}

bool rpz_read_on(struct name_reader *reader, char *line)
{
	return reader->zone.is_open && read_any(reader, line);
}
