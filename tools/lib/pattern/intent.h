/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_INTENT_H
#define LIB_INTENT_H

#include "pattern.h"

/* Each returns whether it has a guess, and cuts it off at ALPHABET_MAX bytes. */
bool intent_of_hex(struct pattern *meant, const char *arg);
bool intent_of_string(struct pattern *meant, const char *arg);
bool intent_of_bare_hex(struct pattern *meant, const char *arg);
bool intent_of_dns_name(struct pattern *meant, const struct pattern *name);
bool intent_of_curly_quotes(struct pattern *meant, const struct pattern *quoted);

bool intent_is_sure(const char *arg, bool hex);
const char *read_c_escape(const char *at, u8 *byte);

#endif /* LIB_INTENT_H */
