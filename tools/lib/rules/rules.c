// SPDX-License-Identifier: GPL-2.0
/* Finds the string matches among a rule set's words, and has each judged. */
#include <stdlib.h>
#include <string.h>

#include "judge.h"
#include "script.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

#define DNS_PORT 53

/* A walk over the words of one command. */
struct reader {
	const struct command *command;
	size_t next;
	struct rule *rule;
	struct written_match *written;
	size_t count, capacity;
	enum dns_ports ports;
	bool is_iptables;	/* by its name, or because it adds a rule */
	bool has_pattern;
	bool target_has_to;	/* NETMAP's --to hides the match's */
	bool unresolved;	/* a variable where it could change the match */
	bool nested;		/* a match within one word, as for sh -c */
	const char *refusal;
	enum string_option refused_option;
};

/* An option, which may be joined to its value by "=". */
struct option_word {
	const struct word *word;
	size_t name_len;
	bool inverted;
};

static const struct word *peek_word(const struct reader *reader)
{
	const struct command *command = reader->command;

	return reader->next < command->count ? &command->words[reader->next] : NULL;
}

/* iptables takes any unambiguous start of a name: @shortest characters or more. */
static bool is_named(const struct option_word *option, const char *name, size_t shortest)
{
	return option->name_len >= shortest &&
	       !strncmp(option->word->value, name, option->name_len);
}

static bool is_named_any(const struct option_word *option, const char *const *names)
{
	for (; *names; names++)
		if (is_named(option, *names, strlen(*names)))
			return true;
	return false;
}

/* Returns the option's value; its @value member is NULL if it has none. */
static struct word take_value(struct reader *reader, const struct option_word *option)
{
	struct word value = *option->word;

	if (value.value[option->name_len]) {
		size_t skip = option->name_len + (value.value[1] == '-');

		value.value += skip;
		value.typed += skip;
		return value;
	}
	if (!peek_word(reader))
		return (struct word){};
	return reader->command->words[reader->next++];
}

static void refuse(struct reader *reader, enum string_option option, const char *why)
{
	if (!reader->refusal) {
		reader->refusal = why;
		reader->refused_option = option;
	}
}

static void read_string_option(struct reader *reader, const struct option_word *option,
			       enum string_option id)
{
	bool is_pattern = id == OPTION_STRING || id == OPTION_HEX_STRING;
	struct word value = { .value = "" };
	struct written_match *written;
	const struct word *next;

	reader->has_pattern |= is_pattern;
	if (id != OPTION_ICASE)
		value = take_value(reader, option);
	else if (option->word->value[option->name_len])
		refuse(reader, id, "takes no value");
	reader->unresolved |= value.unresolved;

	if (!reader->count) {
		refuse(reader, id, "needs -m string before it");
		return;
	}
	written = &reader->written[reader->count - 1];
	next = peek_word(reader);
	if (!value.value)
		refuse(reader, id, "has no value (a pattern with bars needs quotes)");
	else if (written->value[id])
		refuse(reader, id, "is given twice (each pattern needs its own -m string)");
	else if (option->inverted && !is_pattern)
		refuse(reader, id, "cannot be inverted");
	else if (next && !next->unresolved && next->value[0] != '-' && strcmp(next->value, "!"))
		refuse(reader, id, strcmp(value.value, "!") ?
		       "is followed by a stray word (a pattern with blanks needs straight quotes)" :
		       "takes its ! before it, not after it");

	written->value[id] = value.value;
	if (is_pattern) {
		written->typed = value.typed;
		written->invert = option->inverted;
	}
}

/* Returns STRING_OPTION_COUNT for an option that is not the string match's. */
static enum string_option identify(const struct reader *reader,
				   const struct option_word *option)
{
	enum string_option id;

	for (id = 0; id < STRING_OPTION_COUNT; id++)
		if (is_named(option, string_option_names[id], strlen("--to")))
			break;
	if (id == OPTION_TO && reader->target_has_to)
		return STRING_OPTION_COUNT;
	/* Without the match, these are other extensions' options. */
	if (!reader->count && id != OPTION_STRING && id != OPTION_HEX_STRING)
		return STRING_OPTION_COUNT;
	return id;
}

/* @list is a port, a range of them, or several with commas. */
static enum dns_ports classify_ports(const char *list)
{
	bool dns = false, other = false;

	do {
		size_t len = strcspn(list, ",");
		unsigned long first, last;
		char *end;

		first = strtoul(list, &end, 0);
		last = *end == ':' ? strtoul(end + 1, &end, 0) : first;
		if ((first == DNS_PORT && last == DNS_PORT && end == list + len) ||
		    (len == strlen("domain") && starts_with(list, "domain")))
			dns = true;
		else
			other = true;
		list += len;
	} while (*list++);

	if (!dns)
		return DNS_NO_PORT;
	return other ? DNS_SOME_PORTS : DNS_ALL_PORTS;
}

static void read_ports(struct reader *reader, const struct option_word *option)
{
	struct word value = take_value(reader, option);
	enum dns_ports ports;

	if (!value.value || option->inverted)
		return;
	ports = value.unresolved ? DNS_UNRESOLVED_PORT : classify_ports(value.value);
	if (ports > reader->ports)
		reader->ports = ports;
}

static void read_match_name(struct reader *reader, const struct option_word *option)
{
	struct word name = take_value(reader, option);

	reader->unresolved |= name.unresolved;
	if (!name.value || strcmp(name.value, "string"))
		return;
	reader->written = make_room(reader->written, &reader->capacity,
				    reader->count + 1, sizeof(*reader->written));
	reader->written[reader->count++] = (struct written_match){};
	reader->target_has_to = false;
}

static void read_option(struct reader *reader, const struct option_word *option)
{
	static const char *const ports[] = {
		"--dport", "--dports", "--destination-port", "--destination-ports",
		"--sport", "--sports", "--source-port", "--source-ports",
		"--port", "--ports", NULL
	};
	static const char *const verbs[] = { "-A", "--append", "-I", "--insert", NULL };
	static const char *const matches[] = { "-m", "--match", NULL };
	static const char *const jumps[] = { "-j", "--jump", NULL };
	static const char *const free_text[] = {
		"--comment", "--log-prefix", "--nflog-prefix", "--ulog-prefix", NULL
	};
	static const char *const flags[] = {
		"--syn", "-f", "--fragment", "--set", "--update", "--rcheck", "--rsource",
		"--rdest", NULL
	};
	enum string_option id = identify(reader, option);
	const struct word *next = peek_word(reader);

	reader->is_iptables |= is_named_any(option, verbs) &&
			       (reader->next == 1 || reader->command->words[0].unresolved);
	if (id != STRING_OPTION_COUNT) {
		read_string_option(reader, option, id);
	} else if (is_named_any(option, matches)) {
		read_match_name(reader, option);
	} else if (is_named_any(option, ports)) {
		read_ports(reader, option);
	} else if (is_named_any(option, jumps)) {
		reader->target_has_to = !strcmp(take_value(reader, option).value ?: "", "NETMAP");
	} else if (is_named_any(option, free_text)) {
		take_value(reader, option);
	} else if (next && next->unresolved && next->value[0] != '-' &&
		   !is_named_any(option, flags)) {
		/* A variable as another option's value leaves the match alone. */
		take_value(reader, option);
	}
}

static bool names_iptables(const char *path)
{
	const char *name = basename(path);

	return (starts_with(name, "iptables") || starts_with(name, "ip6tables")) &&
	       !strstr(name, "-restore") && !strstr(name, "-save");
}

static void read_words(struct reader *reader)
{
	bool inverted = false, in_options = false;
	const struct word *word;

	while ((word = peek_word(reader))) {
		const char *text = word->value;

		reader->next++;
		if (strstr(text, "-m string") || strstr(text, "-string "))
			reader->nested = true;
		if (text[0] == '-' && text[1]) {
			struct option_word option = {
				.word = word,
				.name_len = text[1] == '-' ? strcspn(text, "=") : 2,
				.inverted = inverted,
			};

			read_option(reader, &option);
			in_options = true;
		} else if (word->unresolved) {
			/* Before the options, it is the program: $IPT. */
			reader->unresolved |= in_options || reader->is_iptables;
		} else if (!in_options) {
			reader->is_iptables |= names_iptables(text);
		}
		inverted = !strcmp(text, "!");
	}
}

static void judge_matches(struct reader *reader)
{
	struct rule *rule = reader->rule;
	bool loads = true;
	size_t i;

	rule->matches = must(calloc(reader->count, sizeof(*rule->matches)));
	for (i = 0; i < reader->count; i++)
		loads &= judge_match(rule, &reader->written[i], reader->ports,
				     &rule->matches[i]);
	rule->match_count = loads ? reader->count : 0;
}

/* Returns whether the command is one to report on. */
static bool read_rule(struct rule *rule, const struct command *command)
{
	struct reader reader = { .command = command, .rule = rule };
	bool has_match;

	read_words(&reader);
	has_match = reader.count || (reader.is_iptables && reader.has_pattern);

	if (has_match && command->warning)
		rule_report(rule, LEVEL_WARNING, "form", NULL, "%s", command->warning);
	if (reader.unresolved && (has_match || reader.is_iptables))
		rule_report(rule, LEVEL_SKIPPED, "unresolved", NULL,
			    "cannot resolve a shell variable or substitution");
	else if (has_match && command->defect)
		rule_report(rule, LEVEL_FAULT, "bad-line", NULL, "%s", command->defect);
	else if (has_match && reader.refusal)
		rule_report(rule, LEVEL_FAULT, "bad-option", NULL,
			    "iptables refuses this: %s %s",
			    string_option_names[reader.refused_option], reader.refusal);
	else if (has_match)
		judge_matches(&reader);
	else if (reader.nested || (reader.has_pattern && command->words[0].unresolved))
		rule_report(rule, LEVEL_SKIPPED, "unresolved", NULL,
			    "cannot resolve a string match within a quoted word or shell variable");

	free(reader.written);
	return has_match || rule->finding_count;
}

/* Adds the rules of a decoded @text to @set, which starts zeroed. */
void rule_set_parse(struct rule_set *set, const char *text)
{
	struct script script = { .at = text, .line = 1 };
	struct command command;

	while (script_next(&script, &command)) {
		struct rule rule = { .line = command.line };

		if (read_rule(&rule, &command)) {
			set->rules = make_room(set->rules, &set->capacity,
					       set->count + 1, sizeof(rule));
			set->rules[set->count++] = rule;
		}
		command_release(&command);
	}
	script_release(&script);
}

void rule_set_release(struct rule_set *set)
{
	size_t i, j;

	for (i = 0; i < set->count; i++) {
		struct rule *rule = &set->rules[i];

		for (j = 0; j < rule->finding_count; j++) {
			free(rule->findings[j].cause);
			free(rule->findings[j].mend);
		}
		free(rule->findings);
		free(rule->matches);
	}
	free(set->rules);
}
