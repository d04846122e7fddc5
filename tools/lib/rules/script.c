// SPDX-License-Identifier: GPL-2.0
/*
 * Splits text into commands. A line that starts with an option or with counters
 * is quoted as iptables-restore reads it, any other as a shell does.
 */
#include <ctype.h>

#include "lexer.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/text/text.h"

static void keep_words(struct command *command, size_t count)
{
	while (command->count > count) {
		struct word *word = &command->words[--command->count];

		free(word->value);
		free(word->typed);
		free(word->outline);
	}
}

static char skip_blanks(struct lexer *lexer)
{
	for (;;) {
		char c = lexer_peek(lexer);

		if (starts_with(lexer->script->at, NO_BREAK_SPACE)) {
			lexer->command->defect = "a no-break space, as from a web page, does not part words; type a space";
			lexer->script->at += strlen(NO_BREAK_SPACE);
		} else if (c && strchr(BLANKS, c)) {
			lexer_take(lexer);
		} else {
			return c;
		}
	}
}

static bool at_redirection(const struct lexer *lexer)
{
	const char *at = lexer->script->at + strspn(lexer->script->at, "0123456789");

	return lexer->syntax == SYNTAX_SHELL && (*at == '<' || *at == '>') &&
	       !placeholder_here(lexer, false);
}

static void skip_redirection(struct lexer *lexer)
{
	struct command *command = lexer->command;
	struct script *script = lexer->script;
	size_t count = command->count;
	const char *start;
	bool here;

	script->at += strspn(script->at, "0123456789");
	here = starts_with(script->at, "<<") && script->at[2] != '<';
	script->at += strspn(script->at, "<>&-");
	skip_blanks(lexer);
	start = script->at;
	lexer_read_word(lexer);
	if (here && !script->here_end && command->count > count) {
		script->here_end = must(strdup(command->words[count].value));
		script->here_expands = !strchr("'\"\\", *start);
	}
	keep_words(command, count);
}

/* Reads up to the line's end or an operator, and takes that too. */
static void read_words(struct lexer *lexer)
{
	struct script *script = lexer->script;
	char c;

	for (c = skip_blanks(lexer); !ends_line(c); c = skip_blanks(lexer)) {
		if (c == '#' && lexer->syntax != SYNTAX_ARGUMENTS &&
		    !(lexer->command->count && placeholder_here(lexer, false)))
			script->at += strcspn(script->at, "\n");
		else if (at_redirection(lexer))
			skip_redirection(lexer);
		else if (lexer_in_word(lexer))
			lexer_read_word(lexer);
		else
			break;
	}
	lexer->command->end = c;
	if (c)
		script->line += lexer_take(lexer) == '\n';
}

/* A hyphen with a blank after it starts an item of a YAML list. */
static bool starts_restore_line(const char *at)
{
	return (at[0] == '-' && !strchr(BLANKS, at[1])) || (at[0] == '[' && isdigit((u8)at[1]));
}

static void read_as(struct lexer *lexer, bool restore)
{
	struct command *command = lexer->command;
	struct script *script = lexer->script;

	command->start = script->at;
	command->line = script->line;
	command->restore = restore;
	lexer->syntax = restore ? SYNTAX_RESTORE : SYNTAX_SHELL;
	lexer->expands = !restore || (script->here_end && script->here_expands);
	read_words(lexer);
}

static void read_command(struct lexer *lexer)
{
	const struct command *command = lexer->command;
	struct script *script = lexer->script;

	skip_blanks(lexer);
	read_as(lexer, !script->in_array && starts_restore_line(script->at));
	if (command->end != '\n')
		script->in_array = command->end == '(' && command->count && script->at[-2] == '=';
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
		/* A redirection alone leaves room for words. */
		if (!command->count)
			command_release(command);
	} while (!command->count);

	if (script->here_end && command->count == 1 &&
	    !strcmp(command->words[0].value, script->here_end))
		script_release(script);
	return true;
}

static struct script copy_place(const struct script *script)
{
	struct script copy = *script;

	if (script->here_end)
		copy.here_end = must(strdup(script->here_end));
	return copy;
}

/*
 * Reads @command, which @script has just given, once more with the variables
 * that @lookup knows. The caller releases @again, which may have no word.
 */
void script_reread(const struct script *script, const struct command *command,
		   variable_lookup lookup, void *arg, struct command *again)
{
	struct script copy = copy_place(script);
	struct lexer lexer = {
		.script = &copy, .command = again, .lookup = lookup, .lookup_arg = arg
	};

	*again = (struct command){};
	copy.at = command->start;
	copy.line = command->line;
	read_as(&lexer, command->restore);
	script_release(&copy);
}

/*
 * Reads the elements of an array whose "(" @script has just passed, and returns
 * whether its ")" ends them. The caller releases @elements.
 */
bool script_peek_array(const struct script *script, struct command *elements)
{
	struct script copy = copy_place(script);
	struct lexer lexer = { .script = &copy, .command = elements, .expands = true };

	*elements = (struct command){};
	do
		read_words(&lexer);
	while (elements->end == '\n');
	script_release(&copy);
	return elements->end == ')' && !elements->defect;
}

/* Splits all of @text into one command, as Python's shlex does for firewalld. */
void script_split_arguments(const char *text, struct command *command)
{
	struct script script = { .at = text, .placeholders = PLACEHOLDERS_ALL };
	struct lexer lexer = { .script = &script, .command = command, .syntax = SYNTAX_ARGUMENTS };

	*command = (struct command){ .start = text };
	while (*script.at)
		read_words(&lexer);
}

void script_release(struct script *script)
{
	free(script->here_end);
	script->here_end = NULL;
}

void command_release(struct command *command)
{
	keep_words(command, 0);
	free(command->words);
}
