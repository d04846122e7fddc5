/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SCRIPT_H
#define LIB_SCRIPT_H

/**
 * struct word - one argument of a command
 * @value: what the program receives
 * @typed: @value with the backslashes that iptables-restore drops from \x02
 * @unresolved: it holds a shell variable or a command's output
 */
struct word {
	char *value;
	char *typed;
	bool unresolved;
};

/**
 * struct command - a simple shell command, or a line of iptables-save
 * @words: its arguments, without redirections
 * @count: how many
 * @capacity: the room in @words
 * @line: where it starts, from 1
 * @defect: why the line cannot give the program the words that it shows, or NULL
 * @warning: a form that was read as meant, though the real reader would not
 */
struct command {
	struct word *words;
	size_t count;
	size_t capacity;
	unsigned int line;
	const char *defect;
	const char *warning;
};

/**
 * struct script - a place in a decoded text
 * @at: the next character
 * @line: its line, from 1
 * @here_end: the word that ends the open here-document, or NULL
 * @here_expands: the shell expands variables in that document
 */
struct script {
	const char *at;
	unsigned int line;
	char *here_end;
	bool here_expands;
};

bool script_next(struct script *script, struct command *command);
void script_release(struct script *script);
void command_release(struct command *command);

#endif /* LIB_SCRIPT_H */
