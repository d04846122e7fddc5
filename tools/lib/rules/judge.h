/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_JUDGE_H
#define LIB_JUDGE_H

#include "rules.h"
#include "written.h"

/* The sets that rules may name, each with its survey. With @all, there is no other. */
struct known_sets {
	const struct saved_sets *saved;
	struct set_survey *surveys;
	bool all;
};

/**
 * struct trial - one string match, as it is judged
 * @rule: gets the findings
 * @command: the whole rule, as written
 * @written: the match, as written
 * @match: the match, as far as it is known
 * @sets: the sets that rules may name, or NULL if they are not known
 * @outline: the pattern with a %STAND_IN for each unknown part, where @match has a letter
 * @unknowns: the number of those parts
 * @window_known: or else the window in @match may be too wide
 */
struct trial {
	struct rule *rule;
	const struct written_rule *command;
	const struct written_match *written;
	struct string_match *match;
	const struct known_sets *sets;
	struct pattern outline;
	size_t unknowns;
	bool window_known;
};

/* judge.c */
void judge_command(struct rule_set *set, struct command *command,
		   const struct surroundings *around, const struct known_sets *sets);
const char *outcome(const struct string_match *match);

/* judge_pattern.c */
bool judge_syntax(struct trial *trial);
bool judge_spelling(const struct trial *trial);
char *mend_pattern(const struct trial *trial, struct pattern *meant);

/* judge_name.c */
bool judge_name(const struct trial *trial);

/* judge_window.c */
bool judge_offsets(struct trial *trial);
bool judge_window(const struct trial *trial, unsigned int len, bool mendable);
void judge_payload(const struct trial *trial, unsigned int len);
char *mend_window(const struct trial *trial, unsigned int len);

/* judge_set.c */
struct set_survey *survey_sets(const struct saved_sets *sets);
bool judge_set(const struct trial *trial);

#endif /* LIB_JUDGE_H */
