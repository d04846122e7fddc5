/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WRITTEN_H
#define LIB_WRITTEN_H

#include "script.h"
#include "selector.h"

struct loops;
struct steps;

enum program {
	PROGRAM_UNKNOWN,
	PROGRAM_IPTABLES,
	PROGRAM_IP6TABLES,
	PROGRAM_EBTABLES,
};

enum string_option {
	OPTION_STRING,
	OPTION_HEX_STRING,
	OPTION_ALGO,
	OPTION_FROM,
	OPTION_TO,
	OPTION_ICASE,
	STRING_OPTION_COUNT
};

/* In rising order of certainty. */
enum match_sign {
	MATCH_ABSENT,
	MATCH_POSSIBLE,		/* a variable stands where one could */
	MATCH_NESTED,		/* within one word, as for sh -c */
	MATCH_PRESENT,
};

/**
 * struct written_match - one "-m string", as its author wrote it
 * @options: each option's value, whose own value is NULL where it is not given
 * @invert: a "!" stands before the pattern
 * @open: a variable follows, which may hold more of its options
 * @target_to: its --to was meant for the target
 */
struct written_match {
	struct word options[STRING_OPTION_COUNT];
	bool invert, open, target_to;
};

/**
 * struct surroundings - what the file says about a command
 * @program: whose rules the file holds here
 * @table: the table that they go to, or NULL
 * @is_rule: the command can be nothing but a rule
 * @loops: what is known of the variables, or NULL
 * @steps: takes each rule that is added to a chain, or is NULL
 */
struct surroundings {
	enum program program;
	const char *table;
	bool is_rule;
	const struct loops *loops;
	struct steps *steps;
};

/**
 * struct written_rule - a command's options, which point into its words
 * @sign: whether it has a string match
 * @program: who reads it
 * @table: its table, or NULL
 * @chain: the chain that it adds a rule to, or NULL
 * @target: what it jumps to, or NULL
 * @selector: the packets that it is for
 * @matches: its string matches
 * @count: how many
 * @capacity: the room in @matches
 * @for_restore: it is surely a line for iptables-restore
 * @dashes: an option has typographic dashes
 * @variable: a shell variable or substitution could change its string matches
 * @placeholder: so could a template's placeholder
 * @warning: a form that was read as meant, though the real reader would not
 * @refusal: why @program refuses @refused_option, or NULL
 * @refused_option: that option
 * @stolen_to: the value of a --to that was meant for the target, or NULL
 * @target_option: the target's own name for it
 */
struct written_rule {
	enum match_sign sign;
	enum program program;
	const char *table, *chain, *target;
	struct selector selector;
	struct written_match *matches;
	size_t count, capacity;
	bool for_restore, dashes, variable, placeholder;
	const char *warning;
	const char *refusal;
	enum string_option refused_option;
	const char *stolen_to, *target_option;
};

void written_read(struct written_rule *rule, struct command *command,
		  const struct surroundings *around);
const char *option_name(const struct written_rule *rule, enum string_option option);
const char *program_name(const struct written_rule *rule);
enum program firewalld_program(const char *ipv);

static inline const struct word *written_pattern(const struct written_match *match)
{
	return &match->options[match->options[OPTION_HEX_STRING].value ? OPTION_HEX_STRING :
									 OPTION_STRING];
}

#endif /* LIB_WRITTEN_H */
