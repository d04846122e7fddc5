// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern file has one pattern a line: bare, in --hex-string syntax, or as
 * a --string or --hex-string option with a shell's quoting.
 */
#include <stdlib.h>
#include <string.h>

#include "pattern_list.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/rules/script.h"
#include "tools/lib/text/text.h"

static void skip_line(struct pattern_list *list, size_t len)
{
	list->at += len + (list->at[len] == '\n');
	list->line++;
}

/* Of a run of backslashes, only an unpaired last one continues the line. */
static bool is_continued(const char *line, size_t len)
{
	size_t run = 0;

	while (run < len && line[len - 1 - run] == '\\')
		run++;
	return run % 2 && line[len];
}

/* Returns the next line, with its continuations, after @prefix. */
static char *join_lines(struct pattern_list *list, const char *prefix)
{
	size_t used = strlen(prefix), capacity = used + 1;
	char *text = must(strdup(prefix));
	bool continued;

	do {
		size_t len = strcspn(list->at, "\n");

		continued = is_continued(list->at, len);
		text = make_room(text, &capacity, used + len + 1, 1);
		memcpy(text + used, list->at, len);
		used += len - continued;
		skip_line(list, len);
	} while (continued);
	text[used] = '\0';
	return text;
}

static bool starts_with_option(const char *line, const char *name)
{
	return starts_with(line, name) && strchr(" \t=", line[strlen(name)]);
}

static void parse(struct listed_pattern *entry, const char *text, bool hex)
{
	entry->error = set_pattern_parse(&entry->pattern, text, hex);
	if (strlen(text) < sizeof(entry->typed))
		memcpy(entry->typed, text, strlen(text) + 1);
}

static void read_option(struct pattern_list *list, struct listed_pattern *entry, bool hex)
{
	/* With a program's name in front, the line is read as a shell's. */
	char *text = join_lines(list, "iptables ");
	struct script script = { .at = text };
	const struct word *last;
	struct command command;
	const char *joined;

	script_next(&script, &command);
	last = &command.words[command.count - 1];
	joined = strchr(command.words[1].value, '=');
	if (command.defect)
		entry->error = command.defect;
	else if (command.count != (joined ? 2 : 3) || *script.at)
		entry->error = "the option takes one pattern, in quotes";
	else if (last->unresolved)
		entry->error = "cannot resolve a shell variable; use single quotes";
	else
		parse(entry, joined ? joined + 1 : last->value, hex);
	entry->warning = command.warning ?: text_doubt(last->value);
	command_release(&command);
	script_release(&script);
	free(text);
}

static void read_bare(struct pattern_list *list, struct listed_pattern *entry)
{
	char *text = join_lines(list, "");
	size_t len = strlen(text);
	struct pattern meant;

	parse(entry, text, true);
	if (!entry->error && intent_of_hex(&meant, text) && !pattern_equal(&meant, &entry->pattern))
		entry->warning = "iptables takes an escape such as \\x02, or a bar right after a hex block, as text";
	else if (len > 1 && strchr("\"'", text[0]) && text[len - 1] == text[0])
		entry->warning = "the quotes are part of this pattern; if they should not be, put --hex-string before them";
	else if (len && (strchr(" \t", text[0]) || strchr(" \t", text[len - 1])))
		entry->warning = "the blanks at the ends of the line are part of this pattern";
	else
		entry->warning = text_doubt(text);
	free(text);
}

/* Returns false at the end of the text. */
bool pattern_list_next(struct pattern_list *list, struct listed_pattern *entry)
{
	const char *first;

	for (;;) {
		first = list->at + strspn(list->at, " \t");
		if (!*first)
			return false;
		if (*first != '\n' && *first != '#')
			break;
		skip_line(list, strcspn(list->at, "\n"));
	}

	*entry = (struct listed_pattern){ .line = list->line };
	if (starts_with_option(first, "--string"))
		read_option(list, entry, false);
	else if (starts_with_option(first, "--hex-string"))
		read_option(list, entry, true);
	else
		read_bare(list, entry);
	return true;
}
