// SPDX-License-Identifier: GPL-2.0
/*
 * Reads one word: its quotes, backslashes, variables and placeholders. A quote
 * ends with its line, so that an apostrophe in a here-document cannot hide the
 * rules after it.
 */
#include <ctype.h>

#include "lexer.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/text/text.h"

const char single_quotes_warning[] =
	"iptables-restore takes single quotes as text: use double quotes";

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

static void emit_typed(struct lexer *lexer, char c)
{
	buffer_add(&lexer->typed, c);
	if (lexer->word.unresolved)
		buffer_add(&lexer->outline, c);
}

static void emit(struct lexer *lexer, char c)
{
	lexer->begun = true;
	buffer_add(&lexer->value, c);
	emit_typed(lexer, c);
}

/* Adds the text up to @end as a part of the word whose value is not known. */
static void emit_unknown(struct lexer *lexer, const char *start, const char *end)
{
	size_t i;

	for (i = 0; !lexer->word.unresolved && i < lexer->typed.len; i++)
		buffer_add(&lexer->outline, lexer->typed.text[i]);
	buffer_add(&lexer->outline, STAND_IN);
	lexer->word.unresolved = true;
	lexer->word.unknowns++;
	lexer->begun = true;
	for (; start < end; start++) {
		buffer_add(&lexer->value, *start);
		buffer_add(&lexer->typed, *start);
	}
}

static void end_word(struct lexer *lexer)
{
	struct command *command = lexer->command;
	struct word *word = &lexer->word;

	if (!lexer->begun)
		return;
	word->value = buffer_take(&lexer->value);
	word->typed = buffer_take(&lexer->typed);
	word->outline = word->unresolved ? buffer_take(&lexer->outline) : NULL;
	command->words = make_room(command->words, &command->capacity, command->count + 1,
				   sizeof(*word));
	command->words[command->count++] = *word;
	*word = (struct word){};
	lexer->begun = false;
}

static bool ends_command(const struct lexer *lexer, char c)
{
	return lexer->syntax == SYNTAX_ARGUMENTS ? !c : ends_line(c);
}

/* Returns the next character, past any line continuations. */
char lexer_peek(struct lexer *lexer)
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

/* Skips past the @close that pairs with the @open just taken. */
static void skip_nested(struct lexer *lexer, char open, char close)
{
	size_t depth = 1;

	while (depth && !ends_line(lexer_peek(lexer))) {
		char c = lexer_take(lexer);

		if (c == close)
			depth--;
		else if (c == open)
			depth++;
	}
}

size_t variable_name_len(const char *at)
{
	size_t len = 0;

	while (isalpha((u8)at[len]) || at[len] == '_' || (len && isdigit((u8)at[len])))
		len++;
	return len;
}

/* Takes $NAME or ${NAME}, if its value is known. */
static bool read_known_variable(struct lexer *lexer, bool quoted)
{
	const char *name = lexer->script->at + 1, *value;
	bool braces = *name == '{';
	size_t len = variable_name_len(name + braces);

	name += braces;
	if (!lexer->lookup || !len || (braces && name[len] != '}'))
		return false;
	value = lexer->lookup(name, len, lexer->lookup_arg);
	if (!value)
		return false;
	lexer->script->at = name + len + braces;
	for (; *value; value++) {
		if (!quoted && strchr(" \t\n", *value))
			end_word(lexer);
		else
			emit(lexer, *value);
	}
	return true;
}

/* Takes the variable or command substitution that starts here, if one does. */
static bool read_expansion(struct lexer *lexer, bool quoted)
{
	struct script *script = lexer->script;
	const char *start = script->at;

	if (*start == '`') {
		lexer_take(lexer);
		skip_nested(lexer, '`', '`');
	} else if (*start != '$') {
		return false;
	} else if (read_known_variable(lexer, quoted)) {
		return true;
	} else if (start[1] == '(' || start[1] == '{') {
		script->at += 2;
		skip_nested(lexer, start[1], start[1] == '(' ? ')' : '}');
	} else if (isalnum((u8)start[1]) || (start[1] && strchr("_@*#?$!-", start[1]))) {
		script->at += 1 + (variable_name_len(start + 1) ?: 1);
	} else {
		return false;
	}
	emit_unknown(lexer, start, script->at);
	lexer->word.quoted |= quoted;
	lexer->word.splits |= !quoted || memchr(start, '@', script->at - start);
	return true;
}

size_t placeholder_here(const struct lexer *lexer, bool quoted)
{
	const struct script *script = lexer->script;
	const struct command *command = lexer->command;
	const struct buffer *value = &lexer->value;

	/* The braces of a ${...} that is text are text too. */
	if (value->len && value->text[value->len - 1] == '$' && *script->at == '{')
		return 0;
	if (starts_with(script->at, "{}") && command->count &&
	    !strcmp(command->words[0].value, "xargs"))
		quoted = false;
	return placeholder_len(script->at, (struct placeholder_site){
		.kinds = script->placeholders,
		.quoted = quoted,
		.no_shell = lexer->syntax != SYNTAX_SHELL && !script->here_end,
	});
}

static bool read_placeholder(struct lexer *lexer, bool quoted)
{
	const char *start = lexer->script->at;
	size_t len = placeholder_here(lexer, quoted);

	if (!len)
		return false;
	lexer->script->at += len;
	emit_unknown(lexer, start, start + len);
	lexer->word.placeholder = true;
	return true;
}

/* Takes one character, or the expansion or placeholder that it starts. */
static void read_character(struct lexer *lexer, bool quoted)
{
	if ((lexer->expands && read_expansion(lexer, quoted)) || read_placeholder(lexer, quoted))
		return;
	lexer->word.globs |= !quoted && strchr("*?[{~", *lexer->script->at);
	emit(lexer, lexer_take(lexer));
}

/* Returns whether the quoted text goes on, and takes its closing quote. */
static bool inside_quotes(struct lexer *lexer, char quote)
{
	char c = lexer_peek(lexer);

	lexer->begun = true;
	if (ends_command(lexer, c))
		lexer->command->defect = "a quote is still open at the end of the line";
	else if (c == quote)
		lexer_take(lexer);
	else
		return true;
	return false;
}

static void read_double_quoted(struct lexer *lexer)
{
	const char *escapable = lexer->syntax == SYNTAX_SHELL ? "$`\"\\" : "\"\\";

	while (inside_quotes(lexer, '"')) {
		const char *at = lexer->script->at;

		if (at[0] != '\\' || (lexer->syntax != SYNTAX_RESTORE && !strchr(escapable, at[1]))) {
			read_character(lexer, true);
			continue;
		}
		lexer_take(lexer);
		if (isalnum((u8)at[1]))
			emit_typed(lexer, '\\');
		emit(lexer, lexer_take(lexer));
	}
}

static void read_single_quoted(struct lexer *lexer)
{
	if (lexer->syntax == SYNTAX_RESTORE) {
		lexer->command->warning = single_quotes_warning;
		lexer->word.single_quoted = true;
	}
	while (inside_quotes(lexer, '\'')) {
		if (lexer->syntax != SYNTAX_SHELL)
			read_character(lexer, true);
		else if (!read_placeholder(lexer, true))
			emit(lexer, lexer_take(lexer));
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
				lexer_take(lexer);
			else if (script->at[0] == '\\' && strchr("cuUE", script->at[1]))
				emit_unknown(lexer, script->at, script->at);
			byte = lexer_take(lexer);
		}
		cut |= !byte;
		if (!cut)
			emit(lexer, byte);
	}
	if (cut)
		lexer->command->defect = "the shell ends $'...' at its first NUL; write the bytes as a --hex-string";
}

bool lexer_in_word(struct lexer *lexer)
{
	char c = lexer_peek(lexer);

	if (ends_line(c) || strchr(BLANKS, c) || starts_with(lexer->script->at, NO_BREAK_SPACE))
		return false;
	return lexer->syntax != SYNTAX_SHELL || !strchr(OPERATORS, c) ||
	       placeholder_here(lexer, false);
}

/*
 * In a line for iptables-restore, an apostrophe is just that, unless one starts
 * a value and the next one ends a word.
 */
static bool opens_single_quote(const struct lexer *lexer)
{
	const struct buffer *value = &lexer->value;
	const char *at = lexer->script->at;

	if (*at != '\'' || lexer->syntax != SYNTAX_RESTORE)
		return *at == '\'';
	if (value->len && value->text[value->len - 1] != '=')
		return false;
	at += 1 + strcspn(at + 1, "'\n");
	return *at == '\'' && (ends_line(at[1]) || strchr(BLANKS, at[1]));
}

/* Adds a word to the command; or any number, where a known variable is not quoted. */
void lexer_read_word(struct lexer *lexer)
{
	struct script *script = lexer->script;

	while (lexer_in_word(lexer)) {
		if (*script->at == '"') {
			lexer_take(lexer);
			read_double_quoted(lexer);
			if (lexer->syntax == SYNTAX_RESTORE)
				break;
		} else if (opens_single_quote(lexer)) {
			lexer_take(lexer);
			read_single_quoted(lexer);
		} else if (lexer->syntax == SYNTAX_SHELL && starts_with(script->at, "$'")) {
			script->at += 2;
			read_dollar_quoted(lexer);
		} else if (lexer->syntax != SYNTAX_RESTORE && *script->at == '\\') {
			lexer_take(lexer);
			if (*script->at == 'x')
				emit_typed(lexer, '\\');
			emit(lexer, lexer_take(lexer));
		} else {
			read_character(lexer, false);
		}
	}
	end_word(lexer);
}
