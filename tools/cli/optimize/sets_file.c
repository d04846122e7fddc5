// SPDX-License-Identifier: GPL-2.0
/* Writes the file that --sets names: whole or not at all, and losing no set that is needed. */
#include <sys/stat.h>
#include <unistd.h>

#include "optimize.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

static bool is_same_file(const struct stat *a, const struct stat *b)
{
	return S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool sets_file_is_apart(const char *path, const char *input)
{
	struct stat sets, other;

	if (!strcmp(path, "-")) {
		complain("--sets needs a file: standard output takes the rules");
		return false;
	}
	if (stat(path, &sets))
		return true;
	if (!(strcmp(input, "-") ? stat(input, &other) : fstat(STDIN_FILENO, &other)) &&
	    is_same_file(&sets, &other))
		complain("%s: the sets would overwrite the rules that are read", path);
	else if (!fstat(STDOUT_FILENO, &other) && is_same_file(&sets, &other))
		complain("%s: the sets and the new rules need a file each", path);
	else
		return true;
	return false;
}

static bool holds_sets(const char *path)
{
	FILE *file = fopen(path, "r");
	char start[sizeof("strmatch-sets")] = "";

	if (!file)
		return false;
	start[fread(start, 1, sizeof(start) - 1, file)] = '\0';
	fclose(file);
	return !strcmp(start, "strmatch-sets");
}

/* The user's own sets and watches stay in the file, and the sets of an earlier run still in use. */
static bool keep_old_sets(const char *path, struct rewrite *rewrite)
{
	struct saved_sets old = {};
	bool sound = saved_read(&old, path);
	size_t i;

	for (i = 0; sound && i < old.count; i++) {
		struct named_set *set = &old.sets[i];
		size_t *found = dictionary_find(&rewrite->named_sets, set->name);

		if (found)
			*found = true;
		if (found || !is_made_set(set->name) || watches_holder(&old.watches, set->name)) {
			*saved_add(&rewrite->sets, set->name) = *set;
			set->list = (struct list){};
		}
	}
	swap(rewrite->sets.watches, old.watches);
	saved_release(&old);
	if (!sound)
		complain_later("%s: it is not replaced, since its sets may be needed", path);
	return sound;
}

static void warn_of_missing_sets(const char *path, const struct rewrite *rewrite)
{
	size_t missing = 0, t, r, s;

	for (t = 0; t < rewrite->input.count; t++) {
		const struct table *table = &rewrite->input.tables[t];

		for (r = 0; r < table->rule_count; r++) {
			for (s = 0; s < table->rules[r].search_count; s++) {
				const char *name = rule_set_name(&table->rules[r], s);

				missing += name && !(*dictionary_find(&rewrite->named_sets, name))++;
			}
		}
	}
	if (missing)
		complain("%s lacks %zu set%s that the rules used before; 'strmatch set save' prints those that are loaded",
			 path, missing, plural(missing));
}

static bool write_and_close(FILE *file, const struct saved_sets *sets, bool durably)
{
	bool sound;

	if (!file)
		return false;
	saved_write(sets, file);
	sound = !fflush(file) && !ferror(file) && !(durably && fsync(fileno(file)));
	return !fclose(file) && sound;
}

static mode_t default_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

/* Leaves the cause of a failure in errno. */
static bool replace_file(const char *path, mode_t mode, const struct saved_sets *sets)
{
	char *real = realpath(path, NULL), *aside = format_text("%s.XXXXXX", real ?: path);
	int fd = mkstemp(aside), cause;
	bool sound = fd >= 0 && write_and_close(fdopen(fd, "w"), sets, true) &&
		     !chmod(aside, mode) && !rename(aside, real ?: path);

	cause = errno;
	if (!sound && fd >= 0)
		unlink(aside);
	free(real);
	free(aside);
	errno = cause;
	return sound;
}

bool sets_file_write(const char *path, struct rewrite *rewrite)
{
	struct stat old;
	bool exists = !stat(path, &old), sound;

	if (exists && S_ISREG(old.st_mode) && holds_sets(path) && !keep_old_sets(path, rewrite))
		return false;
	if (!exists)
		sound = replace_file(path, default_mode(), &rewrite->sets);
	else if (!S_ISREG(old.st_mode))
		sound = write_and_close(fopen(path, "w"), &rewrite->sets, false);
	else
		sound = !access(path, R_OK | W_OK) &&
			replace_file(path, old.st_mode & ACCESSPERMS, &rewrite->sets);

	if (sound)
		warn_of_missing_sets(path, rewrite);
	else
		complain("%s: %s", path, strerror(errno));
	return sound;
}
