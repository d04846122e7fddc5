// SPDX-License-Identifier: GPL-2.0
/* Reads a command's options as iptables or ebtables would, and finds its string matches. */
#include "loops.h"
#include "signs.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "written.h"

#define OPTION_NAME_MAX	31
#define EBTABLES_NAMES	"needs no -m, and the match's other options start with --string-"

/* A walk over the words of one command. */
struct reader {
	struct command *command;
	const struct surroundings *around;
	struct written_rule *rule;
	size_t next;
	bool is_rule;		/* by its program, or because it adds one */
	bool adds_nothing;	/* it lists, flushes, or the like */
	bool has_option;	/* of the string match */
	bool has_pattern;
	bool loose;		/* a variable stands where options could */
	bool may_hide;		/* and nothing says that it holds no string match */
	bool nested;
	bool after_target;	/* no "-m string" has come since -j */
	bool target_complete;	/* the target has its own --to-... */
};

/* An option, which may be joined to its value by "=". */
struct option_word {
	const struct word *word;
	char name[OPTION_NAME_MAX + 1];
	bool inverted;
};

const char *option_name(const struct written_rule *rule, enum string_option option)
{
	static const char *const names[STRING_OPTION_COUNT][2] = {
		[OPTION_STRING]		= { "--string", "--string" },
		[OPTION_HEX_STRING]	= { "--hex-string", "--string-hex" },
		[OPTION_ALGO]		= { "--algo", "--string-algo" },
		[OPTION_FROM]		= { "--from", "--string-from" },
		[OPTION_TO]		= { "--to", "--string-to" },
		[OPTION_ICASE]		= { "--icase", "--string-icase" },
	};

	return names[option][rule->program == PROGRAM_EBTABLES];
}

const char *program_name(const struct written_rule *rule)
{
	return rule->program == PROGRAM_EBTABLES ? "ebtables" : "iptables";
}

static bool for_ebtables(const struct reader *reader)
{
	return reader->rule->program == PROGRAM_EBTABLES;
}

static const struct word *peek_word(const struct reader *reader)
{
	const struct command *command = reader->command;

	return reader->next < command->count ? &command->words[reader->next] : NULL;
}

/* The word's @value member is NULL at the command's end. */
static struct word take_word(struct reader *reader)
{
	return peek_word(reader) ? reader->command->words[reader->next++] : (struct word){};
}

static bool take_negation(struct reader *reader)
{
	const struct word *next = peek_word(reader);

	return next && !strcmp(next->value, "!") && ++reader->next;
}

static struct word take_value(struct reader *reader, const struct option_word *option)
{
	struct word value = *option->word;
	size_t skip = strlen(option->name);

	if (!value.value[skip])
		return take_word(reader);
	skip += value.value[1] == '-';
	value.value += skip;
	value.typed += skip;
	if (value.outline)
		value.outline += skip;
	return value;
}

static void note_unknown(struct reader *reader, const struct word *word)
{
	reader->rule->placeholder |= word->placeholder;
	reader->rule->variable |= word->unresolved && !word->placeholder;
}

/* Whether the word just taken is the only one after the program, as in "iptables $rule". */
static bool is_all_arguments(const struct reader *reader)
{
	static const char *const leaders[] = { "do", "then", "else", "{", "sudo", NULL };
	const struct word *words = reader->command->words;
	size_t first = 0;

	while (first + 1 < reader->next && is_one_of(words[first].value, leaders))
		first++;
	return reader->command->count == first + 2 && !strstr(words[first].value, "/init.d/");
}

/* @word is not known, and could be any options, or the name of a match. */
static void note_loose(struct reader *reader, const struct word *word, bool may_hide)
{
	const struct loops *loops = reader->around->loops;
	struct written_rule *rule = reader->rule;

	note_unknown(reader, word);
	reader->loose = true;
	reader->may_hide |= may_hide && !word->placeholder &&
			    (rule->chain || reader->around->is_rule || is_all_arguments(reader)) &&
			    !(loops && loops_rule_out_match(loops, word));
	if (rule->count)
		rule->matches[rule->count - 1].open = true;
}

static void refuse(struct reader *reader, enum string_option option, const char *why)
{
	if (!reader->rule->refusal) {
		reader->rule->refusal = why;
		reader->rule->refused_option = option;
	}
}

static void start_match(struct reader *reader, bool open)
{
	struct written_rule *rule = reader->rule;

	rule->matches = make_room(rule->matches, &rule->capacity, rule->count + 1,
				  sizeof(*rule->matches));
	rule->matches[rule->count++] = (struct written_match){ .open = open };
	reader->after_target = false;
}

/* The option of a NAT target that --to is short for, where no string match takes it. */
static const char *nat_option(const char *target)
{
	if (!strcmp(target, "DNAT"))
		return "--to-destination";
	if (!strcmp(target, "SNAT"))
		return "--to-source";
	return !strcmp(target, "REDIRECT") || !strcmp(target, "MASQUERADE") ? "--to-ports" : NULL;
}

static bool later_target_option(const struct reader *reader)
{
	size_t i;

	for (i = reader->next; i < reader->command->count; i++) {
		const char *word = reader->command->words[i].value;

		if (starts_with(word, "--to"))
			return word[strlen("--to")] == '-';
	}
	return false;
}

/* Returns whether @value, of a --to that the string match gets, was meant for the target. */
static bool steals_to(struct reader *reader, const struct word *value)
{
	struct written_rule *rule = reader->rule;
	const char *own = rule->target ? nat_option(rule->target) : NULL;

	if (!own || !value->value || for_ebtables(reader))
		return false;
	if ((value->unresolved || !strpbrk(value->value, ".:-")) &&
	    (!reader->after_target || reader->target_complete || later_target_option(reader)))
		return false;
	rule->stolen_to = value->value;
	rule->target_option = own;
	return true;
}

static void refuse_stray_word(struct reader *reader, enum string_option id, const char *value)
{
	const struct word *next = peek_word(reader);

	if (next && !next->unresolved && !looks_like_option(next->value) &&
	    strcmp(next->value, "!"))
		refuse(reader, id, strcmp(value, "!") ?
		       "is followed by a stray word (a pattern with blanks needs straight quotes)" :
		       "takes its ! before it, not after it");
}

static void read_string_option(struct reader *reader, struct option_word *option,
			       enum string_option id)
{
	bool is_pattern = id == OPTION_STRING || id == OPTION_HEX_STRING;
	struct written_rule *rule = reader->rule;
	struct word value = { .value = "" };
	struct written_match *written;

	reader->has_option = true;
	reader->has_pattern |= is_pattern;
	if (for_ebtables(reader) && is_pattern && take_negation(reader)) {
		option->inverted = true;
		rule->warning = "ebtables 2.0.11 takes a ! after the option as the pattern: put it before the option";
	}
	if (id != OPTION_ICASE)
		value = take_value(reader, option);
	else if (option->word->value[strlen(option->name)])
		refuse(reader, id, "takes no value");
	else if (for_ebtables(reader))
		rule->warning = "ebtables 2.0.11 refuses its own --string-icase";
	note_unknown(reader, &value);

	/* ebtables has no -m. */
	if (!rule->count && (for_ebtables(reader) || (reader->loose && reader->is_rule)))
		start_match(reader, reader->loose);
	if (!rule->count) {
		refuse(reader, id, "needs -m string before it");
		return;
	}
	/* The variable may have held another "-m string". */
	if (rule->matches[rule->count - 1].open && rule->matches[rule->count - 1].options[id].value)
		start_match(reader, true);

	written = &rule->matches[rule->count - 1];
	written->target_to |= id == OPTION_TO && steals_to(reader, &value);
	if (!value.value)
		refuse(reader, id, "has no value (a pattern with bars needs quotes)");
	else if (written->options[id].value && id == OPTION_TO && written->target_to)
		value.value = "";
	else if (written->options[id].value)
		refuse(reader, id, for_ebtables(reader) ? "is given twice" :
		       "is given twice (each pattern needs its own -m string)");
	else if (option->inverted && !is_pattern)
		refuse(reader, id, "cannot be inverted");
	else
		refuse_stray_word(reader, id, value.value);

	written->options[id] = value;
	if (is_pattern)
		written->invert = option->inverted;
}

/* Returns STRING_OPTION_COUNT for an option that is not the string match's. */
static enum string_option identify(const struct reader *reader, const char *name)
{
	const struct written_rule *rule = reader->rule;
	size_t len = strlen(name);
	enum string_option id;

	/* Any unambiguous start of a name will do. */
	if (len < strlen(for_ebtables(reader) ? "--string" : "--to"))
		return STRING_OPTION_COUNT;
	for (id = 0; id < STRING_OPTION_COUNT; id++)
		if (!strncmp(name, option_name(rule, id), len))
			break;
	/* NETMAP's option has the very same name, and the later one counts. */
	if (id == OPTION_TO && reader->after_target && !strcmp(rule->target, "NETMAP"))
		return STRING_OPTION_COUNT;
	/* Without the match, these are other extensions' options. */
	if (!rule->count && !for_ebtables(reader) && id != OPTION_STRING && id != OPTION_HEX_STRING)
		return STRING_OPTION_COUNT;
	return id;
}

static void read_match_name(struct reader *reader, const struct option_word *option)
{
	struct word name = take_value(reader, option);

	if (name.unresolved) {
		note_loose(reader, &name, true);
	} else if (name.value && !strcmp(name.value, "string")) {
		start_match(reader, false);
		if (for_ebtables(reader))
			refuse(reader, OPTION_STRING, EBTABLES_NAMES);
	}
}

static void read_selector(struct reader *reader, struct option_word *option, unsigned int arity)
{
	struct word values[2] = {};
	unsigned int i;

	/* ebtables and old iptables take it after the option. */
	if (arity)
		option->inverted |= take_negation(reader);
	for (i = 0; i < arity; i++) {
		values[i] = i ? take_word(reader) : take_value(reader, option);
		if (!values[i].value)
			return;
	}
	selector_add(&reader->rule->selector, option->name, values, option->inverted);
}

/* firewall-cmd --direct --add-rule ipv4 nat PREROUTING 0 ... */
static void read_direct_rule(struct reader *reader, bool has_table)
{
	const struct word *ipv = peek_word(reader);

	if (!ipv || !firewalld_program(ipv->value))
		return;
	reader->rule->program = firewalld_program(take_word(reader).value);
	reader->is_rule = true;
	if (has_table)
		reader->rule->table = take_word(reader).value;
}

static void read_verb(struct reader *reader, const struct option_word *option)
{
	const struct command *command = reader->command;
	bool counted = command->restore && command->words[0].value[0] == '[';
	bool leads = reader->next == 1 + counted;
	const struct word *next = peek_word(reader);

	reader->is_rule |= leads || command->words[0].unresolved;
	reader->rule->for_restore |= leads && command->restore;
	if (option->word->value[strlen(option->name)] || (next && next->value[0] != '-'))
		reader->rule->chain = take_value(reader, option).value;
}

static void read_option(struct reader *reader, struct option_word *option)
{
	static const char *const verbs[] = { "-A", "--append", "-I", "--insert", NULL };
	static const char *const other_verbs[] = {
		"-F", "--flush", "-N", "--new", "--new-chain", "-X", "--delete-chain",
		"-P", "--policy", "-L", "--list", "-S", "--list-rules", "-Z", "--zero",
		"-E", "--rename-chain", "-D", "--delete", "-C", "--check", "-h", "--help", NULL
	};
	static const char *const jumps[] = { "-j", "--jump", "-g", "--goto", NULL };
	static const char *const free_text[] = {
		"--comment", "--log-prefix", "--nflog-prefix", "--ulog-prefix", NULL
	};
	static const char *const flags[] = {
		"-f", "--fragment", "--set", "--update", "--rcheck", "--rsource", "--rdest", NULL
	};
	static const char *const iptables_only[] = {
		"--hex-string", "--algo", "--from", "--to", "--icase", NULL
	};
	const struct word *next = peek_word(reader);
	struct written_rule *rule = reader->rule;
	const char *name = option->name;
	enum string_option id = identify(reader, name);

	reader->adds_nothing |= is_one_of(name, other_verbs);
	reader->target_complete |= starts_with(name, "--to-");
	if (id != STRING_OPTION_COUNT) {
		read_string_option(reader, option, id);
	} else if (for_ebtables(reader) && is_one_of(name, iptables_only)) {
		refuse(reader, OPTION_STRING, EBTABLES_NAMES);
	} else if (!strcmp(name, "-m") || !strcmp(name, "--match")) {
		read_match_name(reader, option);
	} else if (selector_arity(name) != UINT_MAX) {
		read_selector(reader, option, selector_arity(name));
	} else if (is_one_of(name, verbs)) {
		read_verb(reader, option);
	} else if (is_one_of(name, jumps)) {
		rule->target = take_value(reader, option).value;
		reader->after_target = rule->target;
	} else if (!strcmp(name, "-t") || !strcmp(name, "--table")) {
		rule->table = take_value(reader, option).value;
	} else if (!strcmp(name, "--add-rule") || strstr(name, "-passthrough")) {
		read_direct_rule(reader, !strcmp(name, "--add-rule"));
	} else if (is_one_of(name, free_text)) {
		take_value(reader, option);
	} else if (next && next->unresolved && next->value[0] != '-' && !is_one_of(name, flags) &&
		   !holds_nested_match(next->value)) {
		/* A variable as another option's value leaves the match alone. */
		take_value(reader, option);
	}
}

/* Returns false if the option's name is not known, or is too long to be any. */
static bool name_option(struct option_word *option, const struct word *word)
{
	const char *text = word->value;
	size_t len = text[1] == '-' ? strcspn(text, "=") : 2;

	if (len > OPTION_NAME_MAX || (word->outline && strncmp(word->outline, text, len)))
		return false;
	memcpy(option->name, text, len);
	return true;
}

static void read_words(struct reader *reader)
{
	bool inverted = false, in_options = false;
	struct written_rule *rule = reader->rule;

	while (peek_word(reader)) {
		struct word *word = &reader->command->words[reader->next++];
		struct option_word option = { .word = word, .inverted = inverted };

		rule->dashes |= mend_dashes(word);
		inverted = !strcmp(word->value, "!");
		reader->nested |= holds_nested_match(word->value);
		if (word->value[0] == '-' && word->value[1] && name_option(&option, word)) {
			read_option(reader, &option);
			in_options = true;
		} else if (word->unresolved && (in_options || reader->is_rule)) {
			/* Before the options, it would be the program: $IPT. */
			note_loose(reader, word, word->splits);
		} else if (!in_options && program_named(word->value)) {
			rule->program = program_named(word->value);
			reader->is_rule = true;
		}
	}
}

static enum match_sign find_sign(const struct reader *reader)
{
	const struct word *first = &reader->command->words[0];

	if (is_search(reader->command))
		return MATCH_ABSENT;
	if (reader->rule->count &&
	    (reader->has_option || reader->loose || (reader->is_rule && !reader->adds_nothing)))
		return MATCH_PRESENT;
	if (reader->is_rule && reader->has_pattern)
		return MATCH_PRESENT;
	if (reader->nested || (reader->has_pattern && first->unresolved))
		return MATCH_NESTED;
	if (reader->is_rule && reader->may_hide && !reader->adds_nothing)
		return MATCH_POSSIBLE;
	return MATCH_ABSENT;
}

/* @command has a word, and gets its typographic dashes mended. Free @rule->matches. */
void written_read(struct written_rule *rule, struct command *command,
		  const struct surroundings *around)
{
	struct reader reader = {
		.command = command, .around = around, .rule = rule, .is_rule = around->is_rule
	};

	*rule = (struct written_rule){
		.program = around->program,
		.table = around->table,
		.for_restore = command->restore && around->table,
	};
	if (!rule->program && has_ebtables_option(command))
		rule->program = PROGRAM_EBTABLES;
	read_words(&reader);
	rule->sign = find_sign(&reader);
}
