// SPDX-License-Identifier: GPL-2.0
/*
 * Works out the new text of a sets file. Saved sets can be joined, so optimize keeps
 * a part of its own, and copies the rest as it is. Comments in that part say which
 * rules each set is for, so that a run removes only what was made for the same rules:
 *
 *	strmatch-sets 1
 *	# strmatch optimize rewrites this part, down to its end.
 *	# sm-opt-9a20... is for ip6tables filter /etc/iptables/rules.v6
 *	set sm-opt-9a20...
 */
#include "optimize.h"
#include "tools/lib/compare.h"
#include "tools/lib/message.h"
#include "tools/lib/optimize/memory_file.h"

#define MARK		"# strmatch optimize rewrites this part, down to its end."
#define LAST_LINE	"\nend\n"
#define IS_FOR		" is for "
#define NAMELESS	"rules without a name"	/* no run removes their sets */

/* What is known of a set's name. */
enum {
	IN_PART		= BIT(0),
	FOR_THESE	= BIT(1),	/* a comment gives it to this run's rules */
	FOR_OTHERS	= BIT(2),
	FOR_NAMELESS	= BIT(3),
	IN_NEW_FILE	= BIT(4),
};

/**
 * struct update - a sets file, as it is brought up to date
 * @file: the file, which gets what there is to tell
 * @rewrite: the run
 * @watches: those of the old file, which keep their sets in use
 * @made: the place of each of its new sets, by name
 * @known: the bits above, by name
 * @part: the sets for optimize's part; their lists are borrowed
 * @comments: takes that part's comments
 */
struct update {
	struct sets_file *file;
	const struct rewrite *rewrite;
	const struct watches *watches;
	struct dictionary made, known;
	struct saved_sets part;
	struct memory_file comments;
};

/* Returns the length of optimize's part of a sound @text. If that is 0, @start is the end. */
static size_t find_part(const char *text, const char **start)
{
	const char *mark, *end;

	for (mark = text; (mark = strstr(mark, "\n" MARK "\n")); mark++) {
		for (*start = mark; *start > text && (*start)[-1] != '\n';)
			--*start;
		end = starts_with(*start, "strmatch-sets") ? strstr(mark, LAST_LINE) : NULL;
		if (end)
			return end + strlen(LAST_LINE) - *start;
	}
	*start = strchr(text, '\0');
	return 0;
}

/* Returns whether the comment stays. Those for this run's rules are written anew. */
static bool note_comment(struct update *update, const char *line)
{
	const char *name = line + strlen("# "), *source = strstr(line, IS_FOR);
	size_t *known;

	if (!source || !starts_with(line, "# " GENERATED_SET_PREFIX))
		return strcmp(line, MARK);
	known = dictionary_at(&update->known, name, source - name);
	source += strlen(IS_FOR);
	if (update->file->source && !strcmp(source, update->file->source)) {
		*known |= FOR_THESE;
		return false;
	}
	*known |= strcmp(source, NAMELESS) ? FOR_OTHERS : FOR_NAMELESS;
	return true;
}

static bool read_part(struct update *update, const char *start, size_t len)
{
	char *text = must(strndup(start, len)), *line, *rest;
	struct saved_sets sets = {};
	bool sound = !len || saved_parse(&sets, update->file->path, text);
	size_t i;

	for (i = 0; i < sets.count; i++)
		*dictionary_word(&update->known, sets.sets[i].name) |= IN_PART;
	for (line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		if (line[strspn(line, " \t")] == '#' && note_comment(update, line))
			fprintf(update->comments.file, "%s\n", line);
	swap(update->part.watches, sets.watches);
	saved_release(&sets);
	free(text);
	return sound;
}

static char *text_of(const struct saved_sets *sets)
{
	struct memory_file out;

	saved_write(sets, memory_file_open(&out));
	return memory_file_close(&out);
}

static bool same_entries(struct named_set a, struct named_set b)
{
	char *first, *second;
	bool same;

	a.counters = b.counters;
	first = text_of(&(struct saved_sets){ &a, 1 });
	second = text_of(&(struct saved_sets){ &b, 1 });
	same = !strcmp(first, second);
	free(first);
	free(second);
	return same;
}

/* Comments follow the order of the sets, so that a second run writes the same bytes. */
static int compare_sets(const void *a, const void *b)
{
	return strcmp(((const struct named_set *)a)->name, ((const struct named_set *)b)->name);
}

static bool is_used(const struct update *update, const char *name)
{
	return dictionary_find(&update->made, name) || watches_holder(update->watches, name) ||
	       dictionary_find(&update->rewrite->named_sets, name);
}

static void claim_sets(struct update *update)
{
	const char *source = update->file->source;
	struct saved_sets *part = &update->part;
	size_t i;

	if (part->count)
		qsort(part->sets, part->count, sizeof(*part->sets), compare_sets);
	for (i = 0; i < part->count; i++) {
		const char *name = part->sets[i].name;

		if (!is_made_set(name) || !is_used(update, name))
			continue;
		if (source || !(*dictionary_word(&update->known, name) & FOR_NAMELESS))
			fprintf(update->comments.file, "# %s" IS_FOR "%s\n", name, source ?: NAMELESS);
	}
}

static bool take_old_set(struct update *update, const struct named_set *set)
{
	size_t *known = dictionary_word(&update->known, set->name);
	size_t *place = dictionary_find(&update->made, set->name);

	if (place && !same_entries(*set, update->rewrite->sets.sets[*place])) {
		complain("%s: the set %s was edited, and the new rules need it as it was; rename or remove it",
			 update->file->path, set->name);
		return false;
	}
	if (is_made_set(set->name) && !is_used(update, set->name)) {
		if (*known == (IN_PART | FOR_THESE)) {
			saved_add(&update->file->removed, set->name);
			return true;
		}
		update->file->for_others++;
	}
	if (*known & IN_PART)
		*saved_add(&update->part, set->name) = *set;
	*known |= IN_NEW_FILE;
	return true;
}

static bool take_sets(struct update *update, const struct saved_sets *old)
{
	const struct saved_sets *made = &update->rewrite->sets;
	size_t count = old->count, i;

	for (i = 0; i < made->count; i++)
		dictionary_index(&update->made, made->sets[i].name);
	for (i = 0; i < old->count; i++) {
		if (!take_old_set(update, &old->sets[i]))
			return false;
		update->file->missing -= !!dictionary_find(&update->rewrite->named_sets,
							   old->sets[i].name);
	}
	for (i = 0; i < made->count; i++) {
		if (*dictionary_word(&update->known, made->sets[i].name) & IN_NEW_FILE)
			continue;
		*saved_add(&update->part, made->sets[i].name) = made->sets[i];
		count++;
	}
	if (count - update->file->removed.count <= STRMATCH_MAX_SETS)
		return true;
	complain("%s: with the new sets it would hold more than the kernel's limit of %u",
		 update->file->path, STRMATCH_MAX_SETS);
	return false;
}

/* Puts the new part in the place of the @len bytes at @start. */
static char *join(const char *old, const char *start, size_t len, const struct saved_sets *part,
		  const char *comments)
{
	char *sets = text_of(part), *body = strchr(sets, '\n') + 1;
	struct memory_file out;
	FILE *file = memory_file_open(&out);

	fwrite(old, 1, start - old, file);
	if (start > old && start[-1] != '\n')
		fputc('\n', file);
	if (part->count || *comments)
		fprintf(file, "%.*s" MARK "\n%s%s", (int)(body - sets), sets, comments, body);
	else if (strlen(old) == len)
		fputs(sets, file);
	fputs(start + len, file);
	free(sets);
	return memory_file_close(&out);
}

/* @old is empty for a new file. Returns NULL after a message. */
char *sets_text_update(struct sets_file *file, const struct rewrite *rewrite, const char *old)
{
	struct saved_sets sets = {};
	struct update update = { .file = file, .rewrite = rewrite, .watches = &sets.watches };
	char *comments, *text = NULL;
	const char *start;
	size_t len = find_part(old, &start);
	bool sound;

	file->missing = rewrite->named_sets.count;
	memory_file_open(&update.comments);
	sound = (!*old || saved_parse(&sets, file->path, old)) && read_part(&update, start, len) &&
		take_sets(&update, &sets);
	claim_sets(&update);
	comments = memory_file_close(&update.comments);
	if (sound)
		text = join(old, start, len, &update.part, comments);

	free(comments);
	free(update.part.sets);
	watches_release(&update.part.watches);
	saved_release(&sets);
	dictionary_release(&update.made);
	dictionary_release(&update.known);
	return text;
}
