// SPDX-License-Identifier: GPL-2.0
/*
 * Follows a script's "for" loops over literal words and literal arrays, so that
 * a command in one can be read once for each word. This is no shell: no other
 * variable gets a value, and one that the loop changes or tests is unknown.
 */
#include <search.h>

#include "loops.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/text/text.h"

/* Nested loops multiply, so a small file could stand for any amount of text. */
#define GROWTH_MAX	1024
#define WORD_COST	16

/**
 * struct variable - one that the script assigns to
 * @name: its name
 * @elements: its words, if it is an array
 * @unused: no loop has taken @elements yet
 * @doubtful: some value of it may hold a string match
 */
struct variable {
	char *name;
	struct word_list elements;
	bool unused, doubtful;
};

static bool spend(struct loops *loops, size_t bytes)
{
	bool enough = bytes <= loops->budget;

	loops->budget = enough ? loops->budget - bytes : 0;
	return enough;
}

static void list_clear(struct word_list *list, bool partial)
{
	while (list->count)
		free(list->words[--list->count]);
	free(list->words);
	*list = (struct word_list){ .partial = partial };
}

static void list_append(struct loops *loops, struct word_list *list, const char *word)
{
	if (!spend(loops, strlen(word) + WORD_COST)) {
		list->partial = true;
		return;
	}
	list->words = make_room(list->words, &list->capacity, list->count + 1, sizeof(word));
	list->words[list->count++] = must(strdup(word));
}

static void close_loop(struct loop *loop)
{
	free(loop->name);
	list_clear(&loop->list, false);
	*loop = (struct loop){};
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct variable *)a)->name, ((const struct variable *)b)->name);
}

static struct variable *find_variable(const struct loops *loops, const char *name, size_t len)
{
	struct variable key = { .name = must(strndup(name, len)) };
	struct variable **found = tfind(&key, &loops->variables, compare_names);

	free(key.name);
	return found ? *found : NULL;
}

static struct variable *make_variable(struct loops *loops, const char *name, size_t len)
{
	struct variable *variable = find_variable(loops, name, len);

	if (!variable) {
		variable = must(calloc(1, sizeof(*variable)));
		variable->name = must(strndup(name, len));
		must(tsearch(variable, &loops->variables, compare_names));
	}
	return variable;
}

static void free_variable(void *node)
{
	struct variable *variable = node;

	list_clear(&variable->elements, false);
	free(variable->name);
	free(variable);
}

static struct loop *find_loop(struct loops *loops, const char *name, size_t len)
{
	size_t i = min_t(size_t, loops->depth, LOOP_DEPTH_MAX);

	while (i--) {
		const char *own = loops->open[i].name;

		if (own && !strncmp(own, name, len) && !own[len])
			return &loops->open[i];
	}
	return NULL;
}

static void forget_loop(struct loops *loops, const char *name, size_t len)
{
	struct loop *loop = find_loop(loops, name, len);

	if (loop)
		close_loop(loop);
}

/* Returns the variable that @word is, as $NAME or ${NAME} or ${NAME[@]}, or NULL. */
static struct variable *named_variable(const struct loops *loops, const struct word *word,
				       bool *is_array)
{
	const char *name = word->value + 1, *end;
	bool braces;

	if (!word->unresolved || word->value[0] != '$')
		return NULL;
	braces = *name == '{';
	name += braces;
	end = name + variable_name_len(name);
	*is_array = braces && (!strcmp(end, "[@]}") || (!word->quoted && !strcmp(end, "[*]}")));
	if (!*is_array && strcmp(end, braces ? "}" : ""))
		return NULL;
	return find_variable(loops, name, end - name);
}

static void add_words(struct loops *loops, struct word_list *list, const struct command *command,
		      size_t first)
{
	size_t i, j;

	for (i = first; i < command->count; i++) {
		const struct word *word = &command->words[i];
		bool is_array = false;
		struct variable *array = named_variable(loops, word, &is_array);

		if (!word->unresolved && !word->globs) {
			list_append(loops, list, word->value);
			continue;
		}
		if (!array || !is_array) {
			list->partial = true;
			continue;
		}
		array->unused = false;
		list->partial |= array->elements.partial;
		for (j = 0; j < array->elements.count; j++) {
			const char *element = array->elements.words[j];

			/* Without quotes, the shell would split the element. */
			if (!word->quoted && strpbrk(element, " \t"))
				list->partial = true;
			else
				list_append(loops, list, element);
			if (!spend(loops, 1)) {
				list->partial = true;
				break;
			}
		}
	}
}

static void assign_array(struct loops *loops, const struct script *script,
			 struct variable *array, bool appends)
{
	struct word_list list = {};
	struct command elements;
	size_t i;

	list.partial = !script_peek_array(script, &elements);
	add_words(loops, &list, &elements, 0);
	command_release(&elements);

	/* Words that no loop took may be those of another branch of an "if". */
	if (!appends)
		list_clear(&array->elements, array->unused && array->elements.count);
	array->unused = true;
	array->elements.partial |= list.partial;
	array->doubtful |= list.partial;
	for (i = 0; i < list.count; i++) {
		array->doubtful |= !!strstr(list.words[i], "string");
		list_append(loops, &array->elements, list.words[i]);
	}
	list_clear(&list, false);
}

static void lose_track(struct loops *loops, const char *name, size_t len, bool doubtful)
{
	struct variable *variable = make_variable(loops, name, len);

	forget_loop(loops, name, len);
	list_clear(&variable->elements, true);
	variable->doubtful |= doubtful;
}

static void follow_assignments(struct loops *loops, const struct script *script,
			       const struct command *command, size_t first)
{
	static const char *const readers[] = {
		"read", "mapfile", "readarray", "unset", "getopts", "-v", NULL
	};
	bool reads = false;
	size_t i;

	for (i = first; i < command->count; i++) {
		const struct word *word = &command->words[i];
		size_t len = variable_name_len(word->value);
		const char *rest = word->value + len;
		bool appends = *rest == '+';

		if (len && rest[appends] == '=' && !rest[appends + 1] &&
		    i == command->count - 1 && command->end == '(') {
			forget_loop(loops, word->value, len);
			assign_array(loops, script, make_variable(loops, word->value, len), appends);
		} else if (len && (rest[appends] == '=' || (*rest == '[' && strstr(rest, "]=")))) {
			lose_track(loops, word->value, len, word->unresolved || strstr(rest, "string"));
		} else if (len && reads) {
			lose_track(loops, word->value, len, true);
		}
		reads |= is_one_of(word->value, readers);
	}
}

/* After a test of its word, a command need not run in every turn of a loop. */
static void follow_test(struct loops *loops, const struct command *command, size_t first)
{
	size_t i;

	for (i = first + 1; i < command->count; i++) {
		const char *before = command->words[i - 1].value, *at = command->words[i].value;

		if (!strcmp(before, "-z") || !strcmp(before, "-n"))
			continue;
		while ((at = strchr(at, '$'))) {
			at += 1 + strspn(at + 1, "{#");
			forget_loop(loops, at, variable_name_len(at));
		}
	}
}

static void open_loop(struct loops *loops)
{
	if (loops->depth < LOOP_DEPTH_MAX)
		swap(loops->open[loops->depth], loops->announced);
	loops->depth++;
}

/* Returns whether the loop's words are all literal. */
static bool announce_loop(struct loops *loops, const struct command *command, size_t first)
{
	const char *name = command->words[first + 1].value;
	struct loop *loop = &loops->announced;

	if (command->count > first + 2 && !strcmp(command->words[first + 2].value, "in"))
		add_words(loops, &loop->list, command, first + 3);
	else
		loop->list.partial = true;
	lose_track(loops, name, strlen(name), true);
	loop->name = must(strdup(name));
	return !loop->list.partial;
}

/* @text_len is the length of the script. */
void loops_init(struct loops *loops, size_t text_len)
{
	*loops = (struct loops){ .budget = min((u64)text_len * GROWTH_MAX, (u64)TEXT_FILE_MAX) };
}

/*
 * Takes note of the @command that @script has just given. Returns whether it
 * only lists a loop's words, all of which the commands in the loop will get.
 */
bool loops_follow(struct loops *loops, const struct script *script,
		  const struct command *command)
{
	static const char *const keywords[] = {
		"do", "then", "else", "if", "elif", "while", "until", "{", "!", "time", NULL
	};
	static const char *const tests[] = { "[", "[[", "test", "case", NULL };
	const char *program;
	size_t first;

	if (command->restore)
		return false;
	for (first = 0; first < command->count; first++) {
		if (!is_one_of(command->words[first].value, keywords))
			break;
		if (!strcmp(command->words[first].value, "do"))
			open_loop(loops);
	}
	close_loop(&loops->announced);
	if (first == command->count)
		return false;

	program = command->words[first].value;
	if (!strcmp(program, "for") && command->count > first + 1)
		return announce_loop(loops, command, first);
	if (!strcmp(program, "done") && loops->depth) {
		if (--loops->depth < LOOP_DEPTH_MAX)
			close_loop(&loops->open[loops->depth]);
	} else if (is_one_of(program, tests)) {
		follow_test(loops, command, first);
	} else {
		follow_assignments(loops, script, command, first);
	}
	return false;
}

static const char *present_word(const struct loop *loop)
{
	return loop->turn < loop->list.count ? loop->list.words[loop->turn] : NULL;
}

static const char *look_up(const char *name, size_t len, void *arg)
{
	struct loop *loop = find_loop(arg, name, len);
	const char *word = loop ? present_word(loop) : NULL;

	if (!word || !spend(arg, strlen(word)))
		return NULL;
	loop->used = true;
	return word;
}

/* The innermost loop turns first. Returns false once all have come round. */
static bool next_turn(struct loops *loops)
{
	size_t i = LOOP_DEPTH_MAX;

	while (i--) {
		struct loop *loop = &loops->open[i];

		if (loop->used && ++loop->turn < loop->list.count + loop->list.partial)
			return true;
		loop->turn = 0;
	}
	return false;
}

/* Bars stay as they are: the word may be a --hex-string already. */
static char *show_word(const char *word)
{
	size_t len = strlen(word), i;

	for (i = 0; i < len; i++)
		if (word[i] < ' ' || word[i] > '~')
			return pattern_format((const u8 *)word, len);
	return must(strdup(word));
}

/* Returns NULL if no variable of the command has a literal word in this turn. */
static char *describe_turn(const struct loops *loops)
{
	const struct loop *loop;
	char *binding = NULL;

	for (loop = loops->open; loop < loops->open + LOOP_DEPTH_MAX; loop++) {
		const char *word = present_word(loop);
		char *before = binding, *safe;

		if (!loop->used || !word)
			continue;
		safe = show_word(word);
		binding = format_text("%s%s%s=%s", before ?: "", before ? " " : "", loop->name, safe);
		free(safe);
		free(before);
	}
	return binding;
}

/*
 * Visits @command once for each word of the loops whose variables it holds, and
 * returns whether there are any. Past the budget, one turn stands for the rest.
 */
bool loops_unroll(struct loops *loops, const struct script *script,
		  const struct command *command, turn_visitor visit, void *arg)
{
	bool unrolled = false, last;
	size_t i;

	for (i = 0; i < command->count && !command->words[i].unresolved; i++)
		;
	if (!loops->depth || i == command->count)
		return false;
	for (i = 0; i < LOOP_DEPTH_MAX; i++) {
		loops->open[i].used = false;
		loops->open[i].turn = 0;
	}
	do {
		struct command again;
		char *binding;

		last = !spend(loops, script->at - command->start);
		script_reread(script, command, last ? NULL : look_up, loops, &again);
		binding = last ? NULL : describe_turn(loops);
		unrolled |= !!binding;
		if (unrolled && again.count)
			visit(&again, binding, arg);
		free(binding);
		command_release(&again);
	} while (!last && next_turn(loops));
	return unrolled;
}

/* Whether @word is a variable to which the script gives only text with no string match. */
bool loops_rule_out_match(const struct loops *loops, const struct word *word)
{
	bool is_array;
	const struct variable *variable = named_variable(loops, word, &is_array);

	return variable && !variable->doubtful;
}

void loops_release(struct loops *loops)
{
	size_t i;

	for (i = 0; i < LOOP_DEPTH_MAX; i++)
		close_loop(&loops->open[i]);
	close_loop(&loops->announced);
	tdestroy(loops->variables, free_variable);
}
