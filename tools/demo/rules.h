/* SPDX-License-Identifier: GPL-2.0 */
#ifndef DEMO_RULES_H
#define DEMO_RULES_H

bool print_rules(const char *path);

#endif /* DEMO_RULES_H */
