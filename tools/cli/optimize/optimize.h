/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_OPTIMIZE_H
#define CLI_OPTIMIZE_H

#include "tools/lib/optimize/rewrite.h"

/**
 * struct sets_file - the file that --sets names, and what a run did to it
 * @path: its name, or NULL if there is none
 * @source: what tells the run's rules from others that share the file; NULL if nothing does
 * @removed: the names of the sets that only an earlier form of these rules needed
 * @for_others: the number of sets of other runs that it keeps, and these rules do not use
 * @missing: the number of sets that the rules use and it lacks
 * @unpacked: it was compressed, and is plain text now
 */
struct sets_file {
	const char *path;
	char *source;
	struct saved_sets removed;
	size_t for_others, missing;
	bool unpacked;
};

/* A run, as the summary needs it. @leave holds the values of --leave. */
struct outcome {
	struct rewrite rewrite;
	struct sets_file sets;
	const char *const *leave;
};

/* sets_file.c: @input names the file of rules. These return false after a message. */
bool sets_file_is_apart(const char *path, const char *input);
bool sets_file_write(struct sets_file *file, const struct rewrite *rewrite, const char *input);
void sets_file_release(struct sets_file *file);

/* sets_text.c */
char *sets_text_update(struct sets_file *file, const struct rewrite *rewrite, const char *old);

/* notes.c: @visit takes the text over. */
void visit_notes(const struct outcome *outcome, void (*visit)(const char *code, char *text));

/* summary.c */
void summarize_in_words(const struct outcome *outcome);
void summarize_in_json(const struct outcome *outcome);

#endif /* CLI_OPTIMIZE_H */
