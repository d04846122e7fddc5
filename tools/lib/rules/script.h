/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SCRIPT_H
#define LIB_SCRIPT_H

#include "placeholder.h"

/* Stands for an unknown part of a word. */
#define STAND_IN 0x7f

/**
 * struct word - one argument of a command
 * @value: what the program receives
 * @typed: @value with the backslashes that iptables-restore drops from \x02
 * @outline: if it is @unresolved, @typed with a %STAND_IN for each unknown part
 * @unknowns: the number of those parts
 * @unresolved: it holds a shell variable, a command's output or a placeholder
 * @placeholder: it holds a template's placeholder
 * @quoted: an unknown part stands between double quotes
 * @splits: an unknown part may become several words
 * @globs: the shell may replace it by file names, or expand its braces
 * @single_quoted: its single quotes were taken off, but iptables-restore keeps them
 */
struct word {
	char *value;
	char *typed;
	char *outline;
	size_t unknowns;
	bool unresolved, placeholder, quoted, splits, globs, single_quoted;
};

/**
 * struct command - a simple shell command, or a line of iptables-save
 * @words: its arguments, without redirections
 * @count: how many
 * @capacity: the room in @words
 * @start: its first character in the text
 * @line: where it starts, from 1
 * @end: the operator or line end after it, or 0
 * @restore: it was split as iptables-restore would, not as a shell would
 * @defect: why the line cannot give the program the words that it shows, or NULL
 * @warning: a form that was read as meant, though the real reader would not
 */
struct command {
	struct word *words;
	size_t count;
	size_t capacity;
	const char *start;
	unsigned int line;
	char end;
	bool restore;
	const char *defect;
	const char *warning;
};

/**
 * struct script - a place in a decoded text
 * @at: the next character
 * @line: its line, from 1
 * @here_end: the word that ends the open here-document, or NULL
 * @here_expands: the shell expands variables in that document
 * @in_array: the parenthesis of an array is open
 * @placeholders: which of a template's placeholders are not taken as text
 */
struct script {
	const char *at;
	unsigned int line;
	char *here_end;
	bool here_expands, in_array;
	enum placeholders placeholders;
};

/* Returns the value of the variable whose name has @len characters, or NULL. */
typedef const char *(*variable_lookup)(const char *name, size_t len, void *arg);

extern const char single_quotes_warning[];

bool script_next(struct script *script, struct command *command);
void script_reread(const struct script *script, const struct command *command,
		   variable_lookup lookup, void *arg, struct command *again);
bool script_peek_array(const struct script *script, struct command *elements);
void script_split_arguments(const char *text, struct command *command);
size_t variable_name_len(const char *at);
void script_release(struct script *script);
void command_release(struct command *command);

#endif /* LIB_SCRIPT_H */
