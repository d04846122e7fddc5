// SPDX-License-Identifier: GPL-2.0
/*
 * Takes a line for iptables-restore apart. Each option must follow the match or
 * target that it belongs to, as in the output of iptables-save. Only then can
 * the words of a match be repeated in another rule and mean the same.
 */
#include "line.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/rules/script.h"

#define BLANKS	" \t"
#define DIGITS	"0123456789"

#define is_any(word, ...)	is_one_of(word, (const char *const []){ __VA_ARGS__, NULL })

/* A word as the line spells it. */
struct spelling {
	const char *at;
	size_t len;
	bool becomes_fast;
};

/**
 * struct part - a match or the target, while its options are read
 * @extension: what it is, or NULL if that is not known
 * @text: its words so far
 * @name: the name of its shared state, or NULL
 * @mask: the --mask of that state, or NULL
 * @has_options: it has more words than its name
 * @is_target: it is no match
 */
struct part {
	const struct extension *extension;
	char *text;
	const char *name, *mask;
	bool has_options, is_target;
};

/* A walk over the words of a line. An option's words are those from @first to before @next. */
struct reader {
	struct rule_line *rule;
	struct named_state *state;
	struct command command;
	struct spelling *spellings;
	size_t first, next;
	bool inverted;
	struct part part;
	char *core;
	const char *protocol;
	unsigned int matches;		/* so far, without comments */
	bool has_protocol_match, past_leading;
};

void rule_stays(struct rule_line *rule, enum stay why, const char *culprit)
{
	if (rule->stay)
		return;
	rule->stay = why;
	rule->culprit = culprit ? must(strdup(culprit)) : NULL;
}

/* Inserts @len bytes at offset @at of a string, which may be NULL. */
static void insert(char **text, size_t at, const char *bytes, size_t len)
{
	size_t old = *text ? strlen(*text) : 0;

	at = min(at, old);
	*text = must(realloc(*text, old + len + 1));
	memmove(*text + at + len, *text + at, old - at);
	memcpy(*text + at, bytes, len);
	(*text)[old + len] = '\0';
}

static void append(char **text, const char *more)
{
	insert(text, SIZE_MAX, more ?: "", more ? strlen(more) : 0);
}

static void prepend(char **text, const char *more)
{
	insert(text, 0, more ?: "", more ? strlen(more) : 0);
}

static void append_word(char **text, const struct spelling *word)
{
	if (word->becomes_fast)
		append(text, DEFAULT_ALGORITHM);
	else
		insert(text, SIZE_MAX, word->at, word->len);
}

static void append_option(char **text, const struct reader *reader)
{
	size_t i;

	for (i = reader->first; i < reader->next; i++) {
		append(text, " ");
		append_word(text, &reader->spellings[i]);
	}
}

/* Returns the end of @value at @at, if it stands there bare or wholly in double quotes. */
static const char *skip_spelling(const char *at, const char *value)
{
	bool quoted = *at == '"';

	for (at += quoted; *value; at++, value++) {
		if (*at == '"')
			return NULL;
		at += quoted && *at == '\\';
		if (*at != *value)
			return NULL;
	}
	if (quoted && *at++ != '"')
		return NULL;
	return !*at || strchr(BLANKS, *at) ? at : NULL;
}

/* The lexer forgives forms that iptables-restore reads otherwise: this finds them. */
static bool find_spellings(struct reader *reader, const char *at)
{
	size_t i;

	for (i = 0; i < reader->command.count; i++) {
		const char *start = at + strspn(at, BLANKS);

		at = skip_spelling(start, reader->command.words[i].value);
		if (!at)
			return false;
		reader->spellings[i] = (struct spelling){ start, at - start };
	}
	return !at[strspn(at, BLANKS)];
}

static const char *peek(const struct reader *reader)
{
	const struct command *command = &reader->command;

	return reader->next < command->count ? command->words[reader->next].value : NULL;
}

static const char *take(struct reader *reader)
{
	const char *word = peek(reader);

	if (!word)
		rule_stays(reader->rule, STAY_FORM, NULL);
	reader->next += !!word;
	return word ?: "";
}

/* Takes an option's values, and returns the first. Only free text may look like an option. */
static const char *take_values(struct reader *reader, const char *option)
{
	const char *first = peek(reader) ?: "", *word;

	if (is_any(option, "--comment", "--log-prefix", "--nflog-prefix", "--name",
		   "--hashlimit-name", "--nfacct-name", "--helper"))
		return take(reader);
	while ((word = peek(reader)) && *word != '-' && strcmp(word, "!"))
		reader->next++;
	return first;
}

static void note_named_state(struct reader *reader)
{
	const struct part *part = &reader->part;
	const char *kind = part->extension->name;
	char *name = format_text("%s %s", kind, part->name ?: "DEFAULT");
	char *setting = format_text("%s\n%s", name,
				    strcmp(kind, "recent") ? part->text : part->mask ?: "");
	bool old_name = (*dictionary_word(&reader->state->seen, name))++;
	bool old_setting = (*dictionary_word(&reader->state->seen, setting))++;

	reader->state->contested |= old_name && !old_setting;
	reader->rule->names_state = true;
	free(name);
	free(setting);
}

static void add_to_guard(struct reader *reader)
{
	const struct part *part = &reader->part;
	enum conduct conduct = part->extension->conduct;
	struct rule_line *rule = reader->rule;

	append(&rule->front, part->text);
	append(&rule->guard, part->text);
	if (conduct == MATCH_STATE)
		rule_stays(rule, STAY_STATE, part->extension->name);
	if (conduct == MATCH_PLAIN)
		return;

	if (reader->matches > 1) {
		free(rule->hazard);
		rule->hazard = NULL;
	} else if (conduct == MATCH_PORTS && part->has_options &&
		   !strstr(part->text, "--tcp-option")) {
		/* iptables-nft turns only these into expressions of its own, which drop nothing. */
		append(&rule->hazard, " ");
		append(&rule->hazard, part->extension->name);
	} else {
		append(&rule->hazard, part->text);
	}
}

static void end_part(struct reader *reader)
{
	struct rule_line *rule = reader->rule;
	struct part *part = &reader->part;
	enum conduct conduct = part->extension ? part->extension->conduct : TARGET_GOES_ON;

	if (conduct == MATCH_STATE) {
		rule->has_state = true;
		if (is_any(part->extension->name, "recent", "hashlimit"))
			note_named_state(reader);
	}
	if (conduct == MATCH_STRING && !reader->past_leading) {
		append(&rule->searches[rule->leading++].text, part->text);
	} else if (conduct == MATCH_COMMENT) {
		append(rule->leading ? &rule->back : &rule->front, part->text);
	} else if (part->extension && !part->is_target && !rule->leading) {
		add_to_guard(reader);
	} else {
		append(&rule->back, part->text);
		reader->past_leading = rule->leading;
	}
	if (conduct == MATCH_PORTS && strstr(part->text, "--tcp-option"))
		rule->port = NO_PORT;
	free(part->text);
	*part = (struct part){};
}

static void begin_match(struct reader *reader, const char *name)
{
	const struct extension *match = match_named(name);
	struct rule_line *rule = reader->rule;

	end_part(reader);
	reader->part.extension = match;
	reader->matches += !match || match->conduct != MATCH_COMMENT;
	reader->has_protocol_match |= is_any(name, "tcp", "udp", "icmp");
	if (!match) {
		rule_stays(rule, STAY_MATCH, name);
	} else if (match->conduct == MATCH_STRING) {
		rule->searches = must(reallocarray(rule->searches, rule->search_count + 1,
						   sizeof(*rule->searches)));
		rule->searches[rule->search_count++] = (struct search){ .to = OFFSET_MAX };
	}
}

static void begin_target(struct reader *reader, bool is_goto)
{
	struct rule_line *rule = reader->rule;

	end_part(reader);
	if (rule->target)
		rule_stays(rule, STAY_FORM, NULL);
	free(rule->target);
	rule->target = must(strdup(take(reader)));
	rule->known_target = target_named(rule->target);
	rule->is_goto = is_goto;
	reader->part = (struct part){ .extension = rule->known_target, .is_target = true };
}

static void read_algorithm(struct reader *reader, struct search *search)
{
	const char *name = take(reader);

	search->has_algorithm = true;
	search->names_set = !strcmp(name, "set");
	reader->rule->had_bm |= !strcmp(name, "bm");
	if (is_any(name, MODULE_ALGORITHMS, KERNEL_ALGORITHMS))
		reader->spellings[reader->next - 1].becomes_fast = true;
	else if (!search->names_set)
		rule_stays(reader->rule, STAY_ALGORITHM, name);
}

static const char *read_pattern(struct reader *reader, struct search *search, bool hex)
{
	struct pattern pattern;
	const char *error = pattern_parse(&pattern, take(reader), hex);

	if (error || search->bytes)
		return error ?: "a second pattern";
	search->bytes = memcpy(must(calloc(pattern.len + 1, 1)), pattern.bytes, pattern.len);
	search->len = pattern.len;
	search->invert = reader->inverted;
	return NULL;
}

static void read_string_option(struct reader *reader, const char *option)
{
	struct search *search = &reader->rule->searches[reader->rule->search_count - 1];
	bool is_pattern = is_any(option, "--string", "--hex-string");
	const char *error = NULL;

	if (is_pattern)
		error = read_pattern(reader, search, strcmp(option, "--string"));
	else if (!strcmp(option, "--algo"))
		read_algorithm(reader, search);
	else if (!strcmp(option, "--icase"))
		search->icase = true;
	else
		error = offset_parse(strcmp(option, "--to") ? &search->from : &search->to,
				     take(reader));
	if (error || (reader->inverted && !is_pattern))
		rule_stays(reader->rule, STAY_FORM, NULL);
}

static void read_port(struct reader *reader, const char *value)
{
	size_t len = strspn(value, DIGITS);

	if (reader->matches == 1 && !reader->inverted && len && len <= strlen("65535") &&
	    !value[len] && *value != '0')
		reader->rule->port = atoi(value);
}

static void read_extension_option(struct reader *reader, const char *option)
{
	struct rule_line *rule = reader->rule;
	struct part *part = &reader->part;
	const char *value;

	/* -p tcp loads the match of that name at the first option that no other knows. */
	if (!extension_takes(part->extension, option) && !reader->has_protocol_match &&
	    rule->protocol && extension_takes(match_named(reader->protocol), option))
		begin_match(reader, reader->protocol);
	if (!extension_takes(part->extension, option)) {
		if (part->is_target && !part->extension)
			rule_stays(rule, STAY_TARGET, rule->target);
		rule_stays(rule, STAY_OPTION, option);
	}

	part->has_options = true;
	if (rule->search_count && extension_takes(match_named("string"), option)) {
		read_string_option(reader, option);
		return;
	}
	value = take_values(reader, option);
	if (is_any(option, "--name", "--hashlimit-name"))
		part->name = value;
	else if (!strcmp(option, "--mask"))
		part->mask = value;
	else if (is_any(option, "--dport", "--destination-port"))
		read_port(reader, value);
}

static void read_protocol(struct reader *reader)
{
	const char *name = take(reader);
	enum protocol *protocol = &reader->rule->protocol;

	reader->protocol = name;
	if (!strcmp(name, "tcp"))
		*protocol = PROTOCOL_TCP;
	else if (!strcmp(name, "udp"))
		*protocol = PROTOCOL_UDP;
	else if (is_any(name, "icmp", "ipv6-icmp"))
		*protocol = PROTOCOL_ICMP;
	if (reader->inverted)
		*protocol = PROTOCOL_ANY;
}

static void read_option(struct reader *reader)
{
	char **text = &reader->core;
	const char *option;

	reader->first = reader->next;
	option = take(reader);
	reader->inverted = !strcmp(option, "!");
	if (reader->inverted)
		option = take(reader);

	if (is_any(option, "-p", "--protocol")) {
		read_protocol(reader);
	} else if (is_any(option, "-s", "--source", "--src", "-d", "--destination", "--dst",
			  "-i", "--in-interface", "-o", "--out-interface")) {
		/* iptables makes a rule for each address of a list, or of a host name. */
		const char *value = take(reader);
		bool is_address = !is_any(option, "-i", "--in-interface", "-o", "--out-interface");

		if (is_address && value[strspn(value, strchr(value, ':') ?
					       DIGITS "abcdefABCDEF:./" : DIGITS "./")])
			rule_stays(reader->rule, STAY_OPTION, value);
	} else if (!is_any(option, "-f", "--fragment")) {
		text = &reader->part.text;
		if (is_any(option, "-m", "--match"))
			begin_match(reader, take(reader));
		else if (is_any(option, "-j", "--jump", "-g", "--goto"))
			begin_target(reader, is_any(option, "-g", "--goto"));
		else
			read_extension_option(reader, option);
	}
	append_option(text, reader);
}

static void read_head(struct reader *reader)
{
	struct rule_line *rule = reader->rule;
	const char *word = take(reader);
	int len = 0;

	if (sscanf(word, "[%llu:%llu]%n", &rule->counters.packets, &rule->counters.bytes,
		   &len) == 2 && len && !word[len]) {
		rule->counters.given = true;
		word = take(reader);
	}
	if (is_any(word, "-A", "--append"))
		rule->verb = VERB_APPEND;
	else if (is_any(word, "-I", "--insert"))
		rule->verb = VERB_INSERT;
	else if (is_any(word, "-N", "--new-chain"))
		rule->verb = VERB_NEW_CHAIN;
	else if (is_any(word, "-P", "--policy"))
		rule->verb = VERB_POLICY;
	else
		rule->verb = VERB_OTHER;
	rule->chain = must(strdup(take(reader)));
	if (rule->verb == VERB_INSERT && strspn(peek(reader) ?: "", DIGITS))
		take(reader);
}

/* Copies the line from the end of the word before @first, blanks and all. */
static void write_body(struct reader *reader, const char *line, size_t first)
{
	const struct spelling *word = &reader->spellings[first - 1];
	const char *copied = word->at + word->len;
	struct rule_line *rule = reader->rule;

	rule->head_len = copied - line;
	for (; word < reader->spellings + reader->command.count; word++) {
		if (!word->becomes_fast)
			continue;
		insert(&rule->body, SIZE_MAX, copied, word->at - copied);
		append_word(&rule->body, word);
		copied = word->at + word->len;
	}
	append(&rule->body, copied);
}

static void judge_searches(struct rule_line *rule)
{
	bool needs_pattern = false, done = false;
	unsigned int i;

	for (i = 0; i < rule->search_count; i++) {
		const struct search *search = &rule->searches[i];

		if (!search->bytes || !search->has_algorithm || search->from > search->to)
			rule_stays(rule, STAY_FORM, NULL);
		needs_pattern |= i < rule->leading && !search->invert;
		done |= search->names_set;
	}
	/* What was not understood may change what the rest means. */
	if (rule->stay && rule->stay != STAY_STATE) {
		rule->protocol = PROTOCOL_ANY;
		rule->port = NO_PORT;
	}
	if (done || !rule->search_count)
		rule->stay = done ? STAY_DONE : STAY_NO_STRING;
	if (!needs_pattern)
		rule_stays(rule, STAY_NEGATED, NULL);
}

void rule_line_read(struct rule_line *rule, struct named_state *state)
{
	char *line = must(strndup(rule->text, rule->len));
	struct script script = { .at = line, .line = 1 };
	struct reader reader = { .rule = rule, .state = state };
	size_t first, i;
	bool plain;

	script_next(&script, &reader.command);
	reader.spellings = must(calloc(reader.command.count + 1, sizeof(*reader.spellings)));
	plain = find_spellings(&reader, line) && reader.command.count;
	if (!plain) {
		rule_stays(rule, STAY_FORM, NULL);
		for (i = 0; i < reader.command.count; i++)
			reader.spellings[i] = (struct spelling){ "" };
	}

	rule->port = NO_PORT;
	append(&rule->hazard, "");
	read_head(&reader);
	first = reader.next;
	while (peek(&reader))
		read_option(&reader);
	end_part(&reader);

	prepend(&rule->front, reader.core);
	prepend(&rule->guard, reader.core);
	if (rule->hazard)
		prepend(&rule->hazard, reader.core);
	append(&rule->back, "");
	if (plain) {
		write_body(&reader, line, first);
	} else {
		append(&rule->body, line);
		rule->had_bm = false;
	}
	judge_searches(rule);

	free(reader.core);
	free(reader.spellings);
	command_release(&reader.command);
	script_release(&script);
	free(line);
}

void rule_line_release(struct rule_line *rule)
{
	unsigned int i;

	for (i = 0; i < rule->search_count; i++) {
		free(rule->searches[i].text);
		free(rule->searches[i].bytes);
	}
	free(rule->searches);
	free(rule->chain);
	free(rule->body);
	free(rule->front);
	free(rule->guard);
	free(rule->hazard);
	free(rule->back);
	free(rule->target);
	free(rule->culprit);
	free(rule->replacement);
}
