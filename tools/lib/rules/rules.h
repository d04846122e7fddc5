/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_RULES_H
#define LIB_RULES_H

#include "tools/lib/pattern/pattern.h"

enum level {
	LEVEL_FAULT,	/* the match cannot do what its author meant */
	LEVEL_NOTICE,	/* it may not */
	LEVEL_SKIPPED,	/* it was not judged */
	LEVEL_WARNING,	/* about the file's form, not about the match */
	LEVEL_COUNT
};

/**
 * struct finding - something to tell about a rule
 * @level: how grave it is
 * @code: its kind, a name that scripts can rely on
 * @cause: a sentence
 * @mend: the options to write instead, or NULL where only the author can know
 */
struct finding {
	enum level level;
	const char *code;
	char *cause;
	char *mend;
};

/* One "-m string", as the kernel gets it. */
struct string_match {
	struct pattern pattern;
	unsigned int from, to;
	bool icase, invert;
};

/**
 * struct rule - a command that has, or may hide, string matches
 * @line: where it starts
 * @matches: its string matches; none if it was skipped or would not load
 * @match_count: how many
 * @findings: what there is to tell
 * @finding_count: how many
 * @finding_capacity: the room in @findings
 */
struct rule {
	unsigned int line;
	struct string_match *matches;
	size_t match_count;
	struct finding *findings;
	size_t finding_count, finding_capacity;
};

struct rule_set {
	struct rule *rules;
	size_t count, capacity;
};

void rule_set_parse(struct rule_set *set, const char *text);
void rule_set_release(struct rule_set *set);

#endif /* LIB_RULES_H */
