// SPDX-License-Identifier: GPL-2.0
/*
 * The rule sets of Clash, Surge and their kin, as text or as the items of YAML's "payload:".
 * Each is a rule, TYPE,VALUE[,POLICY], or a name with Clash's wildcards.
 */
#include "dialect.h"

#define TYPE_MAX	sizeof("PROCESS-NAME-WILDCARD")
#define TYPES(...)	((const char *const []){ __VA_ARGS__, NULL })

static const struct type {
	const char *const *names;
	u8 scope;
	enum skip_cause cause;
} types[] = {
	{ TYPES("DOMAIN-SUFFIX", "HOST-SUFFIX"), SELF | BELOW },
	{ TYPES("DOMAIN", "HOST"), SELF },
	{ TYPES("DOMAIN-KEYWORD", "HOST-KEYWORD"), 0, SKIP_KEYWORD },
	{ TYPES("DOMAIN-WILDCARD", "HOST-WILDCARD"), 0, SKIP_WILDCARD },
	{ TYPES("DOMAIN-REGEX", "URL-REGEX"), 0, SKIP_REGEX },
	{ TYPES("RULE-SET", "DOMAIN-SET", "GEOSITE", "SUB-RULE"), 0, SKIP_INCLUDE },
	{ TYPES("IP-CIDR", "IP-CIDR6", "IP6-CIDR", "IP-SUFFIX", "IP-ASN", "GEOIP", "SRC-IP",
		"SRC-IP-CIDR", "SRC-IP-SUFFIX", "SRC-IP-ASN", "SRC-GEOIP"), 0, SKIP_ADDRESS },
	{ TYPES("USER-AGENT", "PROCESS-NAME", "PROCESS-NAME-REGEX", "PROCESS-NAME-WILDCARD",
		"PROCESS-PATH", "PROCESS-PATH-REGEX", "PROCESS-PATH-WILDCARD", "DST-PORT",
		"DEST-PORT", "SRC-PORT", "IN-PORT", "IN-TYPE", "IN-USER", "IN-NAME", "NETWORK",
		"PROTOCOL", "DSCP", "UID", "SUBNET", "DEVICE-NAME", "SCRIPT", "AND", "OR", "NOT",
		"MAC-ADDRESS", "HOSTNAME-TYPE", "CELLULAR-RADIO", "MATCH", "FINAL"), 0, SKIP_OTHER_RULE },
};

/* These can stand in a policy's place. */
static const char *const parameters[] = {
	"", "no-resolve", "extended-matching", "pre-matching", "force-remote-dns", NULL
};

static const char *const headings[] = { "payload:", "payload: []", "rules:", "[Rule]", "---", NULL };

/* Returns what follows YAML's dash, or NULL. */
static char *item_of(const char *line)
{
	return line[0] == '-' && is_blank(line[1]) ? skip_blanks(line + 1) : NULL;
}

static const char *inside_item(const char *line)
{
	const char *item = item_of(line);

	return item ? item + (*item == '\'' || *item == '"') : line;
}

static const struct type *type_of(const char *rule)
{
	const char *comma = strchr(rule, ',');
	const struct type *type;
	char name[TYPE_MAX];

	if (!comma || comma - rule >= sizeof(name) || !isalpha((u8)*rule))
		return NULL;
	*(char *)mempcpy(name, rule, comma - rule) = '\0';
	trim(name);
	for (type = types; type < types + ARRAY_SIZE(types); type++)
		if (is_any_case_of(name, type->names))
			return type;
	return NULL;
}

/* Returns the third field of a rule and all after it, or nothing. */
static const char *policy_of(const char *rule)
{
	const char *comma = strchr(strchr(rule, ',') + 1, ',');

	return comma ? skip_blanks(comma + 1) : "";
}

static bool rejects(const char *policy)
{
	return !strncasecmp(policy, "REJECT", strlen("REJECT"));
}

void clash_survey(struct signs *signs, const char *line)
{
	const char *rule = inside_item(line);

	signs->clash_domains |= after(line, "+.") && !signs->adblock;
	signs->clash_rejects |= type_of(rule) && rejects(policy_of(rule));
}

bool is_clash_line(char *line)
{
	const char *rule = inside_item(line);

	return after(rule, "DOMAIN,") || after(rule, "DOMAIN-SUFFIX,") ||
	       (rule != line && after(rule, "+."));
}

/* +.name is the name and all under it, .name only those, and a star is one label. */
bool clash_read_domain(struct name_reader *reader, const char *text)
{
	const char *parent = after(text, "+.") ?: after(text, ".");
	u8 scope = *text == '+' ? SELF | BELOW : BELOW;

	if (!parent)
		return reader_add(reader, text, SELF, RANK_PLAIN);
	if (strchr(parent, '*') || is_address(parent))
		return reader_add(reader, parent, scope, RANK_PLAIN);
	return reader_add_spelled(reader, parent - 1, scope, (struct origin){});
}

/* A policy's name is free, so among rules that do not reject, only DIRECT tells its meaning. */
static bool read_rule(struct name_reader *reader, const struct type *type, char *rule)
{
	char *value, *policy;
	bool has_policy, passes;

	reader->in_rules = true;
	strsep(&rule, ",");
	value = trim(strsep(&rule, ","));
	policy = rule ? trim(strsep(&rule, ",")) : "";
	has_policy = !is_any_case_of(policy, parameters) && *value != '(';
	passes = has_policy && !rejects(policy) &&
		 (reader->signs.clash_rejects || !strcasecmp(policy, "DIRECT"));

	if (!type->scope)
		return reader_skip(reader, type->cause, passes ? EXCEPT : 0);
	return reader_add(reader, value, type->scope | (passes ? EXCEPT : 0), RANK_PLAIN);
}

static void cut_comments(char *line)
{
	char *slashes = strstr(line, " //");

	if (slashes)
		*slashes = '\0';
	cut_comment(line);
}

static bool read_item(struct name_reader *reader, char *item)
{
	const struct type *type;
	char *rest = item;

	if (*item == '\'' || *item == '"') {
		item = next_quoted_word(&rest);
		if (!item || !strchr("#", *skip_blanks(rest)))
			return reader_bad(reader, "this YAML item does not end with its quote");
	} else {
		cut_comments(item);
	}
	type = type_of(item);
	return type ? read_rule(reader, type, item) : clash_read_domain(reader, item);
}

/* "domain,rank" is the head of a table, and "host,a.example" may be a row of one. */
static bool is_rule(const struct name_reader *reader, const struct type *type, const char *line)
{
	const char *value = strchr(line, ',') + 1;

	if (reader->in_rules || memchr(line, '-', value - line))
		return true;
	if (!type->scope)
		return isupper((u8)line[1]) && !reader->signs.adblock;
	return !reader->table.separator && value[strcspn(value, ".,")] == '.';
}

static bool is_heading(char *line)
{
	size_t len = len_before_comment(line);
	char cut = line[len];
	bool found;

	line[len] = '\0';
	found = is_one_of(line, headings);
	line[len] = cut;
	return found;
}

bool clash_read(struct name_reader *reader, char *line)
{
	const struct type *type = type_of(inside_item(line));
	char *item = item_of(line);

	if (item)
		return (reader->in_payload || type || is_clash_line(line)) && read_item(reader, item);
	if (type && is_rule(reader, type, line)) {
		cut_comments(line);
		return read_rule(reader, type, line);
	}
	if (after(line, "+.") && !reader->signs.adblock_header) {
		cut_comments(line);
		return clash_read_domain(reader, line);
	}
	if (strchr("pr[-", *line) && is_heading(line)) {
		reader->in_payload = true;
		return true;
	}
	return after(line, "payload:") &&
	       reader_bad(reader, "this YAML is not read: give each item a line, with a dash");
}
