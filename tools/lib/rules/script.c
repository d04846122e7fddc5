// SPDX-License-Identifier: GPL-2.0
/*
 * Splits text into commands and words. A line that starts with an option or
 * with counters is quoted as iptables-restore reads it, any other as a shell
 * does. A quote ends with its line, so that an apostrophe in a here-document
 * cannot hide the rules after it.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "script.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/text/text.h"

#define BLANKS		" \t\f\v"
#define OPERATORS	";&|()<>"

struct buffer {
	char *text;
	size_t len, capacity;
};

struct lexer {
	struct script *script;
	struct command *command;
	bool shell;		/* or else iptables-restore */
	bool expands;		/* $ and ` are special */
	/* The word so far: */
	struct buffer value, typed;
	bool unresolved;
};

static void buffer_add(struct buffer *buffer, char c)
{
	buffer->text = make_room(buffer->text, &buffer->capacity, buffer->len + 1, 1);
	buffer->text[buffer->len++] = c;
}

static char *buffer_take(struct buffer *buffer)
{
	char *text;

	buffer_add(buffer, '\0');
	text = buffer->text;
	*buffer = (struct buffer){};
	return text;
}

static void emit(struct lexer *lexer, char c)
{
	buffer_add(&lexer->value, c);
	buffer_add(&lexer->typed, c);
}

static bool ends_line(char c)
{
	return !c || c == '\n';
}

/* Returns the next character, past any line continuations. */
static char peek(struct lexer *lexer)
{
	struct script *script = lexer->script;

	while (*script->at == '\\') {
		const char *end = script->at + 1 + strspn(script->at + 1, BLANKS);

		if (!ends_line(*end))
			break;
		if (end > script->at + 1)
			lexer->command->warning = "a shell does not continue a line that has blanks after its backslash";
		script->line += *end == '\n';
		script->at = end + (*end == '\n');
	}
	return *script->at;
}

static char take(struct lexer *lexer)
{
	return *lexer->script->at++;
}

/* Copies up to the @close that pairs with the character just taken. */
static void copy_nested(struct lexer *lexer, char open, char close)
{
	size_t depth = 1;

	while (depth && !ends_line(peek(lexer))) {
		char c = take(lexer);

		emit(lexer, c);
		if (c == close)
			depth--;
		else if (c == open)
			depth++;
	}
}

/* Copies one unquoted or double-quoted character, or the expansion it starts. */
static void read_character(struct lexer *lexer)
{
	char c = take(lexer), next;

	emit(lexer, c);
	if (!lexer->expands || (c != '$' && c != '`'))
		return;

	next = peek(lexer);
	if (c == '`') {
		copy_nested(lexer, '`', '`');
	} else if (next == '(' || next == '{') {
		emit(lexer, take(lexer));
		copy_nested(lexer, next, next == '(' ? ')' : '}');
	} else if (!next || (!isalnum((u8)next) && !strchr("_@*#?$!-", next))) {
		return;
	}
	lexer->unresolved = true;
}

/* Returns whether the quoted text goes on, and takes its closing quote. */
static bool inside_quotes(struct lexer *lexer, char quote)
{
	char c = peek(lexer);

	if (ends_line(c))
		lexer->command->defect = "a quote is still open at the end of the line";
	else if (c == quote)
		take(lexer);
	else
		return true;
	return false;
}

static void read_double_quoted(struct lexer *lexer)
{
	while (inside_quotes(lexer, '"')) {
		const char *at = lexer->script->at;

		if (at[0] != '\\' || (lexer->shell && !strchr("$`\"\\", at[1]))) {
			read_character(lexer);
			continue;
		}
		take(lexer);
		if (isalnum((u8)at[1]))
			buffer_add(&lexer->typed, '\\');
		emit(lexer, take(lexer));
	}
}

static void read_single_quoted(struct lexer *lexer)
{
	if (!lexer->shell)
		lexer->command->warning = "iptables-restore takes single quotes as text: use double quotes";
	while (inside_quotes(lexer, '\'')) {
		if (lexer->shell)
			emit(lexer, take(lexer));
		else
			read_character(lexer);
	}
}

/* Bash's $'...'. An argument cannot hold a NUL, so one ends the quoted text. */
static void read_dollar_quoted(struct lexer *lexer)
{
	struct script *script = lexer->script;
	bool cut = false;

	while (inside_quotes(lexer, '\'')) {
		const char *end;
		u8 byte;

		end = read_c_escape(script->at, &byte);
		if (end) {
			script->at = end;
		} else {
			if (script->at[0] == '\\' && strchr("\\'\"?", script->at[1]))
				take(lexer);
			else if (script->at[0] == '\\' && strchr("cuUE", script->at[1]))
				lexer->unresolved = true;
			byte = take(lexer);
		}
		cut |= !byte;
		if (!cut)
			emit(lexer, byte);
	}
	if (cut)
		lexer->command->defect = "the shell ends $'...' at its first NUL; write the bytes as a --hex-string";
}

static bool in_word(struct lexer *lexer)
{
	char c = peek(lexer);

	return !ends_line(c) && !strchr(BLANKS, c) &&
	       !starts_with(lexer->script->at, NO_BREAK_SPACE) &&
	       !(lexer->shell && strchr(OPERATORS, c));
}

/* In a line for iptables-restore, an apostrophe within a word is just that. */
static bool opens_single_quote(const struct lexer *lexer)
{
	const struct buffer *value = &lexer->value;

	return *lexer->script->at == '\'' &&
	       (lexer->shell || !value->len || value->text[value->len - 1] == '=');
}

static struct word read_word(struct lexer *lexer)
{
	struct script *script = lexer->script;
	struct word word;

	lexer->unresolved = false;
	while (in_word(lexer)) {
		if (*script->at == '"') {
			take(lexer);
			read_double_quoted(lexer);
		} else if (opens_single_quote(lexer)) {
			take(lexer);
			read_single_quoted(lexer);
		} else if (lexer->shell && starts_with(script->at, "$'")) {
			script->at += 2;
			read_dollar_quoted(lexer);
		} else if (lexer->shell && *script->at == '\\') {
			take(lexer);
			if (*script->at == 'x')
				buffer_add(&lexer->typed, '\\');
			emit(lexer, take(lexer));
		} else {
			read_character(lexer);
		}
	}
	word.value = buffer_take(&lexer->value);
	word.typed = buffer_take(&lexer->typed);
	word.unresolved = lexer->unresolved;
	return word;
}

static void word_release(struct word *word)
{
	free(word->value);
	free(word->typed);
}

static char skip_blanks(struct lexer *lexer)
{
	for (;;) {
		char c = peek(lexer);

		if (starts_with(lexer->script->at, NO_BREAK_SPACE)) {
			lexer->command->defect = "a no-break space, as from a web page, does not part words; type a space";
			lexer->script->at += strlen(NO_BREAK_SPACE);
		} else if (c && strchr(BLANKS, c)) {
			take(lexer);
		} else {
			return c;
		}
	}
}

static bool at_redirection(const char *at)
{
	at += strspn(at, "0123456789");
	return *at == '<' || *at == '>';
}

static void skip_redirection(struct lexer *lexer)
{
	struct script *script = lexer->script;
	struct word target;
	const char *start;
	bool here;

	script->at += strspn(script->at, "0123456789");
	here = starts_with(script->at, "<<") && script->at[2] != '<';
	script->at += strspn(script->at, "<>&-");
	skip_blanks(lexer);
	start = script->at;
	target = read_word(lexer);
	if (here && !script->here_end) {
		script->here_end = must(strdup(target.value));
		script->here_expands = !strchr("'\"\\", *start);
	}
	word_release(&target);
}

static void add_word(struct command *command, struct word word)
{
	command->words = make_room(command->words, &command->capacity, command->count + 1,
				   sizeof(word));
	command->words[command->count++] = word;
}

static void read_command(struct lexer *lexer)
{
	struct command *command = lexer->command;
	struct script *script = lexer->script;
	char c = skip_blanks(lexer);

	command->line = script->line;
	lexer->shell = c != '-' && !(c == '[' && isdigit((u8)script->at[1]));
	lexer->expands = lexer->shell || (script->here_end && script->here_expands);

	for (; !ends_line(c); c = skip_blanks(lexer)) {
		if (c == '#')
			script->at += strcspn(script->at, "\n");
		else if (lexer->shell && at_redirection(script->at))
			skip_redirection(lexer);
		else if (in_word(lexer))
			add_word(command, read_word(lexer));
		else
			break;
	}
	if (c)
		script->line += take(lexer) == '\n';
}

/* Returns false at the end of the text. The caller releases each command. */
bool script_next(struct script *script, struct command *command)
{
	struct lexer lexer = { .script = script, .command = command };

	do {
		*command = (struct command){};
		if (!*script->at)
			return false;
		read_command(&lexer);
	} while (!command->count);

	if (script->here_end && command->count == 1 &&
	    !strcmp(command->words[0].value, script->here_end))
		script_release(script);
	return true;
}

void script_release(struct script *script)
{
	free(script->here_end);
	script->here_end = NULL;
}

void command_release(struct command *command)
{
	while (command->count)
		word_release(&command->words[--command->count]);
	free(command->words);
}
