/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_RULES_H
#define LIB_RULES_H

#include "tools/lib/pattern/pattern.h"

struct named_set;
struct saved_sets;

enum level {
	LEVEL_FAULT,	/* the match cannot do what its author meant */
	LEVEL_NOTICE,	/* it may not */
	LEVEL_SKIPPED,	/* it was not judged, or not all of it */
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

/**
 * struct string_match - one "-m string", as the kernel gets it
 * @pattern: what it searches for, or the name of a set
 * @set: that set, if it is among those given
 * @from: the start of its window
 * @to: the end
 * @names_set: its algorithm is "set"
 * @icase: it ignores case
 * @invert: it holds where the search finds nothing
 * @seeks_payload: it does not look for a part of the TCP header
 */
struct string_match {
	struct pattern pattern;
	const struct named_set *set;
	unsigned int from, to;
	bool names_set, icase, invert, seeks_payload;
};

/**
 * struct rule - a command that has, or may hide, string matches
 * @line: where it starts
 * @binding: in a loop, the turn that it is from, as in "name=word"; or NULL
 * @chain: if it adds an iptables rule, the chain's name; or NULL
 * @doubtful: it shows no string match, but has a variable that could hold one
 * @matches: its string matches; none if it was skipped or would not load
 * @match_count: how many
 * @findings: what there is to tell
 * @finding_count: how many
 * @finding_capacity: the room in @findings
 */
struct rule {
	unsigned int line;
	char *binding, *chain;
	bool doubtful;
	struct string_match *matches;
	size_t match_count;
	struct finding *findings;
	size_t finding_count, finding_capacity;
};

/**
 * struct rule_set - the rules of a file, in the order of their lines
 * @rules: the rules
 * @count: how many
 * @capacity: the room in @rules
 * @refusal: why the file was not read, or NULL
 * @refusal_line: the line that shows it
 */
struct rule_set {
	struct rule *rules;
	size_t count, capacity;
	char *refusal;
	unsigned int refusal_line;
};

void rule_set_parse_knowing(struct rule_set *set, const char *text, const struct saved_sets *sets,
			    bool all);

static inline void rule_set_parse(struct rule_set *set, const char *text,
				  const struct saved_sets *sets)
{
	rule_set_parse_knowing(set, text, sets, true);
}

void rule_set_add(struct rule_set *set, const struct rule *rule);
void rule_set_cut(struct rule_set *set, size_t count);
void rule_set_release(struct rule_set *set);

__printf(5, 6)
void rule_report(struct rule *rule, enum level level, const char *code,
		 char *mend, const char *format, ...);
bool rule_names_set(const struct rule *rule);
void rule_release(struct rule *rule);

#endif /* LIB_RULES_H */
