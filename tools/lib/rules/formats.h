/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_FORMATS_H
#define LIB_FORMATS_H

#include "judge.h"

/* firewalld.c */
bool is_firewalld_xml(const char *text);
void read_firewalld_xml(struct rule_set *set, const char *text, const struct known_sets *sets);

/* unread.c */
void report_code(struct rule_set *set, const struct command *command, const char *end);
void report_unread(struct rule_set *set, const char *text);

#endif /* LIB_FORMATS_H */
