/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_JUDGE_H
#define LIB_JUDGE_H

#include "rules.h"

enum string_option {
	OPTION_STRING,
	OPTION_HEX_STRING,
	OPTION_ALGO,
	OPTION_FROM,
	OPTION_TO,
	OPTION_ICASE,
	STRING_OPTION_COUNT
};

/**
 * struct written_match - one "-m string", as its author wrote it
 * @value: each option's value, or NULL where it is not given
 * @typed: the pattern, with the backslashes that quoting took from it
 * @invert: a "!" stands before the pattern
 */
struct written_match {
	const char *value[STRING_OPTION_COUNT];
	const char *typed;
	bool invert;
};

/* In rising order of certainty that the rule's packets are DNS. */
enum dns_ports {
	DNS_NO_PORT,
	DNS_UNRESOLVED_PORT,
	DNS_SOME_PORTS,
	DNS_ALL_PORTS,
};

extern const char *const string_option_names[STRING_OPTION_COUNT];

__printf(5, 6)
void rule_report(struct rule *rule, enum level level, const char *code,
		 char *mend, const char *format, ...);
bool judge_match(struct rule *rule, const struct written_match *written,
		 enum dns_ports ports, struct string_match *match);

#endif /* LIB_JUDGE_H */
