// SPDX-License-Identifier: GPL-2.0
/*
 * The saved form of sets. Every later release must read versions 1 to 3:
 *
 *	strmatch-sets 1
 *	set ads counters
 *	dns example.com
 *	pattern GET /|00|
 *	end
 *
 * The last line shows that the file was not cut off. In version 1 each name is one
 * that patterns can stand for. Version 2 has the same lines, but any spelling of name.h.
 * Version 3 adds watches, behind their sets and in the words of "strmatch watch add":
 *
 *	watch web --hello --tcp 443 --mask 0xf00 ads
 */
#include "saved.h"
#include "tools/lib/compare.h"
#include "tools/lib/list/list_file.h"
#include "tools/lib/list/name.h"
#include "tools/lib/text/input.h"

#define MAGIC		"strmatch-sets"
#define BLANKS		" \t"
#define NAME_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

static_assert(STRMATCH_MAX_NAME_LEN == 31 && STRMATCH_MAX_SETS == 65536);
static_assert(STRMATCH_WATCH_MAX_WATCHES == 64);

const char *set_name_error(const char *name)
{
	if (!*name || strlen(name) > STRMATCH_MAX_NAME_LEN)
		return "a set's name has 1 to 31 characters";
	if (name[strspn(name, NAME_LETTERS)] || *name == '-')
		return "a set's name holds only letters, digits, '_', '.' and, but not first, '-'";
	return NULL;
}

struct named_set *saved_add(struct saved_sets *saved, const char *name)
{
	struct named_set *set;

	saved->sets = make_room(saved->sets, &saved->capacity, saved->count + 1, sizeof(*set));
	set = &saved->sets[saved->count++];
	*set = (struct named_set){};
	snprintf(set->name, sizeof(set->name), "%s", name);
	return set;
}

struct named_set *saved_find(const struct saved_sets *saved, const char *name)
{
	size_t i;

	for (i = 0; i < saved->count; i++)
		if (!strcmp(saved->sets[i].name, name))
			return &saved->sets[i];
	return NULL;
}

bool saved_has_sets_of(const struct saved_sets *saved, const struct watch *watch)
{
	unsigned int i;

	for (i = 0; i < watch->set_count; i++)
		if (!saved_find(saved, watch->sets[i]))
			return false;
	return true;
}

void saved_release(struct saved_sets *saved)
{
	size_t i;

	for (i = 0; i < saved->count; i++) {
		list_release(&saved->sets[i].list);
		free(saved->sets[i].live.hits);
	}
	free(saved->sets);
	watches_release(&saved->watches);
	*saved = (struct saved_sets){};
}

/**
 * struct parser - a place in a saved file
 * @saved: the sets so far
 * @set: the one that takes entries, or NULL
 * @open: the header has been read, and its end has not
 * @version: what that header gave
 * @ascending: so far each name sorts after the one before it
 */
struct parser {
	struct saved_sets *saved;
	struct named_set *set;
	bool open;
	unsigned int version;
	bool ascending;
};

/* Cuts the first word off @rest. */
static char *take_word(char **rest)
{
	char *word = *rest + strspn(*rest, BLANKS), *end = word + strcspn(word, BLANKS);

	*rest = end + strspn(end, BLANKS);
	*end = '\0';
	return word;
}

/* Files as they are saved are in order, and need no search. */
static bool is_new(struct parser *parser, const char *name)
{
	const struct saved_sets *saved = parser->saved;

	if (saved->count && strcmp(saved->sets[saved->count - 1].name, name) >= 0)
		parser->ascending = false;
	return parser->ascending || !saved_find(saved, name);
}

static const char *read_set(struct parser *parser, char *rest)
{
	const char *name = take_word(&rest), *error = set_name_error(name);

	if (error)
		return error;
	if (*rest && strcmp(rest, "counters"))
		return "only 'counters' may follow a set's name";
	if (!is_new(parser, name))
		return "there is a set of this name already";
	if (parser->saved->count == STRMATCH_MAX_SETS)
		return "there can be at most 65536 sets";
	parser->set = saved_add(parser->saved, name);
	parser->set->counters = *rest;
	return NULL;
}

static const char *read_watch(struct parser *parser, char *rest)
{
	struct watches *watches = &parser->saved->watches;
	struct watch watch;
	const char *error;

	error = parser->version < 3 ? "a watch needs format version 3" :
				      watch_parse_line(&watch, rest);
	if (error)
		return error;
	if (!saved_has_sets_of(parser->saved, &watch))
		return "the watch names a set that does not come before it in this file";
	if (watches_find(watches, watch.name))
		return "there is a watch of this name already";
	if (watches_rival(watches, &watch))
		return "an earlier watch writes bits of this mask on one of these ports";
	if (watches->count == STRMATCH_WATCH_MAX_WATCHES)
		return "there can be at most 64 watches";
	*watches_add(watches) = watch;
	parser->set = NULL;
	return NULL;
}

/* A header may follow an end, so saved files can be joined. */
static const char *read_line(struct parser *parser, char *rest)
{
	const char *word = take_word(&rest);
	enum list_kind kind;

	if (!*word || *word == '#')
		return NULL;
	if (!parser->open) {
		if (strcmp(word, MAGIC))
			return "expected '" MAGIC " 1', 2 or 3, as 'strmatch set save' writes it; a list is read by 'strmatch set load'";
		parser->open = true;
		parser->version = strlen(rest) == 1 && strchr("123", *rest) ? *rest - '0' : 0;
		return parser->version ? NULL : "this release reads only format versions 1 to 3";
	}
	if (!strcmp(word, "end") && !*rest) {
		parser->open = false;
		parser->set = NULL;
		return NULL;
	}
	if (!strcmp(word, "set"))
		return read_set(parser, rest);
	if (!strcmp(word, "watch"))
		return read_watch(parser, rest);
	if (!kind_parse(&kind, word))
		return "a line starts with set, watch, end, " KIND_CHOICES;
	if (!parser->set)
		return "an entry comes before the first set, or behind a watch";
	if (parser->version > 1 && kind != KIND_PATTERN)
		return list_add_held(&parser->set->list, kind, rest, 0);
	return list_add(&parser->set->list, kind, rest);
}

bool saved_parse(struct saved_sets *saved, const char *file, const char *text)
{
	struct parser parser = { .saved = saved, .ascending = !saved->count };
	const char *error = NULL;
	unsigned int number = 0;
	bool begun = false;

	while (*text && !error) {
		size_t len = strcspn(text, "\n");
		char *line = must(strndup(text, len));

		text += len + (text[len] == '\n');
		while (len && strchr(BLANKS, line[len - 1]))
			line[--len] = '\0';
		number++;
		error = read_line(&parser, line);
		begun |= parser.open;
		free(line);
	}
	/* A last line without its line end is itself the cut, whatever else is wrong with it. */
	if (parser.open && !*text && (!error || text[-1] != '\n'))
		error = "the file is cut off: its last line is not 'end'";
	if (error)
		complain("%s:%u: %s", file, number, error);
	else if (!begun)
		complain("%s: the file is empty, which no saved file is", file);
	return begun && !error;
}

bool saved_read(struct saved_sets *saved, const char *path)
{
	char *text = read_text_file_up_to(path, LIST_FILE_MAX);
	bool sound = text && saved_parse(saved, input_name(path), text);

	free(text);
	return sound;
}

/* A reader of version 1 may turn each name into patterns, which count towards its limits. */
static bool fits_version_1(const struct list *list)
{
	size_t count = 0, bytes = 0, i;

	for (i = 0; i < list->count; i++) {
		const struct sm_name *record = entry_record(list, i);
		u8 patterns[SM_NAME_PATTERNS_SIZE];
		char ascii[NAME_MAX_LEN + 1];
		unsigned int own;

		if (record->field == KIND_PATTERN) {
			count++;
			bytes += record->len;
			continue;
		}
		own = sm_name_pattern_count(record);
		*(char *)mempcpy(ascii, record->text, record->len) = '\0';
		if (!own || name_refusal(ascii, record->field, record->flags))
			return false;
		count += own;
		bytes += sm_name_as_patterns(record, patterns) - own;
	}
	return count <= STRMATCH_SET_MAX_PATTERNS && bytes <= STRMATCH_SET_MAX_BYTES;
}

unsigned int saved_version(const struct saved_sets *saved)
{
	size_t i;

	if (saved->watches.count)
		return 3;
	for (i = 0; i < saved->count; i++)
		if (!fits_version_1(&saved->sets[i].list))
			return 2;
	return 1;
}

/* An entry as it is written. */
struct line {
	const char *text;
	int len;
	enum list_kind kind;
};

/* Version 1 lacks |name^, and has no use for it: there it means what the bare name does. */
static struct line line_of(const struct list *list, size_t index, unsigned int version)
{
	const char *text = entry_text(list, index);
	struct line line = { text, strlen(text), entry_kind(list, index) };

	if (version == 1 && entry_record(list, index)->flags == STRMATCH_HOST_SELF && *text == '|') {
		line.text++;
		line.len -= strlen("|^");
	}
	return line;
}

static int compare_lines(const void *a, const void *b)
{
	const struct line *x = a, *y = b;

	return (int)x->kind - (int)y->kind ?: memcmp(x->text, y->text, min(x->len, y->len)) ?:
	       x->len - y->len;
}

static int compare_sets(const void *a, const void *b)
{
	return strcmp(((const struct named_set *)a)->name, ((const struct named_set *)b)->name);
}

static void *sorted_copy(const void *array, size_t count, size_t size,
			 int (*compare)(const void *, const void *))
{
	void *copy = must(calloc(count + 1, size));

	if (count)
		memcpy(copy, array, count * size);
	qsort(copy, count, size, compare);
	return copy;
}

static void write_set(const struct named_set *set, unsigned int version, FILE *out)
{
	struct line *lines = must(calloc(set->list.count + 1, sizeof(*lines)));
	size_t i;

	for (i = 0; i < set->list.count; i++)
		lines[i] = line_of(&set->list, i, version);
	qsort(lines, set->list.count, sizeof(*lines), compare_lines);
	fprintf(out, "set %s%s\n", set->name, set->counters ? " counters" : "");
	for (i = 0; i < set->list.count; i++)
		if (!i || compare_lines(&lines[i - 1], &lines[i]))
			fprintf(out, "%s %.*s\n", kind_name(lines[i].kind), lines[i].len, lines[i].text);
	free(lines);
}

void saved_write(const struct saved_sets *saved, FILE *out)
{
	struct named_set *sets = sorted_copy(saved->sets, saved->count, sizeof(*sets),
					     compare_sets);
	unsigned int version = saved_version(saved);
	size_t i;

	fprintf(out, MAGIC " %u\n", version);
	for (i = 0; i < saved->count; i++)
		write_set(&sets[i], version, out);
	for (i = 0; i < saved->watches.count; i++) {
		fputs("watch ", out);
		watch_write(&saved->watches.each[i], out);
		fputc('\n', out);
	}
	fputs("end\n", out);
	free(sets);
}
