/* SPDX-License-Identifier: GPL-2.0 */
/* What script.c, which reads commands, shares with word.c, which reads their words. */
#ifndef LIB_LEXER_H
#define LIB_LEXER_H

#include "script.h"

#define BLANKS		" \t\f\v"
#define OPERATORS	";&|()<>"

struct buffer {
	char *text;
	size_t len, capacity;
};

enum syntax {
	SYNTAX_SHELL,
	SYNTAX_RESTORE,
	SYNTAX_ARGUMENTS,	/* a shell's quotes and backslashes, and nothing else of it */
};

struct lexer {
	struct script *script;
	struct command *command;
	enum syntax syntax;
	bool expands;		/* $ and ` are special */
	variable_lookup lookup;
	void *lookup_arg;
	/* The word so far: */
	struct buffer value, typed, outline;
	struct word word;
	bool begun;		/* if only by a pair of quotes */
};

static inline bool ends_line(char c)
{
	return !c || c == '\n';
}

static inline char lexer_take(struct lexer *lexer)
{
	return *lexer->script->at++;
}

char lexer_peek(struct lexer *lexer);
size_t placeholder_here(const struct lexer *lexer, bool quoted);
bool lexer_in_word(struct lexer *lexer);
void lexer_read_word(struct lexer *lexer);

#endif /* LIB_LEXER_H */
