// SPDX-License-Identifier: GPL-2.0
/* Writes the file that --sets names: whole or not at all, and losing no set that is needed. */
#include <fcntl.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "optimize.h"
#include "tools/lib/list/list_file.h"
#include "tools/lib/optimize/memory_file.h"
#include "tools/lib/pattern/pattern.h"
#include "tools/lib/text/input.h"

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

/* Rules are known by the program and the tables that their headings name, and by their file. */
static char *name_source(const struct saved_rules *rules, const char *input)
{
	struct stat status;
	bool is_file = strcmp(input, "-") && !stat(input, &status) && S_ISREG(status.st_mode) &&
		       strncmp(input, "/dev/", strlen("/dev/"));
	char *real = is_file ? realpath(input, NULL) : NULL, *source;
	struct memory_file words;
	size_t i;

	if (!real && !rules->tables[0].program)
		return NULL;
	memory_file_open(&words);
	for (i = 0; i < rules->count; i++) {
		const struct table *table = &rules->tables[i];

		if (table->program && (!i || table->program != table[-1].program))
			fprintf(words.file, "%s ", table->program);
		fprintf(words.file, "%s ", table->name);
	}
	fputs(real ?: "-", words.file);
	memory_file_close(&words);
	source = pattern_format_line((const u8 *)words.text, words.len);
	free(words.text);
	free(real);
	return source;
}

static bool is_compressed(const char *path)
{
	struct input input;
	bool compressed = input_open(&input, path, INPUT_UNLIMITED) && !input_is_capture(&input) &&
			  input.unpacker;

	input_close(&input);
	return compressed;
}

static bool write_and_close(FILE *file, const char *text, bool durably)
{
	bool sound;

	if (!file)
		return false;
	sound = fputs(text, file) >= 0 && !fflush(file) && !(durably && fsync(fileno(file)));
	return !fclose(file) && sound;
}

/* Only root can give a file away; for anyone else, the new file is theirs. */
static bool take_after(int fd, const struct stat *old)
{
	mode_t mask = umask(0);

	umask(mask);
	if (old && fchown(fd, old->st_uid, old->st_gid) && fchown(fd, -1, old->st_gid) &&
	    errno != EPERM && errno != EINVAL)
		return false;
	return !fchmod(fd, old ? old->st_mode & ACCESSPERMS : 0666 & ~mask);
}

/* @old is NULL for a new file. Leaves the cause of a failure in errno. */
static bool replace_file(const char *path, const struct stat *old, const char *text)
{
	char *aside = format_text("%s.XXXXXX", path);
	int fd = mkstemp(aside), cause;
	bool sound = fd >= 0 && take_after(fd, old) &&
		     write_and_close(fdopen(fd, "w"), text, true) && !rename(aside, path);

	cause = errno;
	if (!sound && fd >= 0)
		unlink(aside);
	free(aside);
	errno = cause;
	return sound;
}

static bool fail(const struct sets_file *file)
{
	complain("%s: %s", file->path, strerror(errno));
	return false;
}

/* An empty file, as from mktemp, is as good as none. */
static char *new_text(struct sets_file *file, const struct rewrite *rewrite, bool has_content)
{
	char *old = has_content ? read_text_file_up_to(file->path, LIST_FILE_MAX) : must(strdup(""));
	char *text = old ? sets_text_update(file, rewrite, old) : NULL;

	free(old);
	if (!text) {
		complain_later("%s: it is not replaced, since its content may be needed; --sets takes a new file, or one of saved sets",
			       file->path);
	} else if (strlen(text) > LIST_FILE_MAX) {
		complain("%s: with the new sets it would be too large to read", file->path);
		free(text);
		return NULL;
	}
	file->unpacked = text && has_content && is_compressed(file->path);
	return text;
}

/* @real is the file's name behind any links. */
static bool update_file(struct sets_file *file, const struct rewrite *rewrite, const char *real)
{
	struct stat old;
	bool exists = !stat(real, &old), sound;
	char *text;

	if (exists ? access(real, R_OK | W_OK) : errno != ENOENT)
		return fail(file);
	text = new_text(file, rewrite, exists && old.st_size);
	sound = text && (replace_file(real, exists ? &old : NULL, text) || fail(file));
	free(text);
	return sound;
}

/* Runs that share a file take turns. The lock is the directory's, since the file is replaced. */
static bool update_in_turn(struct sets_file *file, const struct rewrite *rewrite)
{
	char *real = realpath(file->path, NULL), *copy = must(strdup(real ?: file->path));
	int directory = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	bool sound;

	if (directory >= 0 && flock(directory, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK) {
		complain("%s: waiting for the lock on its directory", file->path);
		flock(directory, LOCK_EX);
	}
	sound = update_file(file, rewrite, real ?: file->path);
	if (directory >= 0) {
		fsync(directory);
		close(directory);
	}
	free(copy);
	free(real);
	return sound;
}

static bool write_to_stream(struct sets_file *file, const struct rewrite *rewrite)
{
	char *text = new_text(file, rewrite, false);
	bool sound = text && (write_and_close(fopen(file->path, "w"), text, false) || fail(file));

	free(text);
	return sound;
}

bool sets_file_write(struct sets_file *file, const struct rewrite *rewrite, const char *input)
{
	struct stat status;
	bool sound;

	file->source = name_source(&rewrite->input, input);
	if (stat(file->path, &status) || S_ISREG(status.st_mode)) {
		sound = update_in_turn(file, rewrite);
	} else if (S_ISBLK(status.st_mode)) {
		complain("%s: this is a block device, where a file of saved sets belongs", file->path);
		sound = false;
	} else {
		sound = write_to_stream(file, rewrite);
	}
	if (sound && file->missing)
		complain("%s lacks %zu set%s that the rules used before; 'strmatch set save' prints those that are loaded",
			 file->path, file->missing, plural(file->missing));
	return sound;
}

void sets_file_release(struct sets_file *file)
{
	saved_release(&file->removed);
	free(file->source);
}
