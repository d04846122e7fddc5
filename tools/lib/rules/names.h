/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_NAMES_H
#define LIB_NAMES_H

#include <ctype.h>

#include "tools/lib/pattern/pattern.h"

enum flaw_kind {
	FLAW_DOTS,	/* where DNS has lengths */
	FLAW_LENGTH,	/* a length that is not that of what follows */
	FLAW_STAR,
	FLAW_URL,
	FLAW_LABELS,	/* DNS's lengths, where TLS has dots */
};

/**
 * struct name_flaw - why a pattern is not a host name as a protocol sends it
 * @kind: what is wrong
 * @meant: the right pattern; it is empty if only the author can know
 * @written: the wrong length
 * @right: the length that belongs there
 * @distinct: the pattern looks like such a name, whatever the rule's port
 * @arguable: it may be right after all, as the start of a longer name
 * @hostless: it is a URL with no host name
 */
struct name_flaw {
	enum flaw_kind kind;
	struct pattern meant;
	unsigned int written, right;
	bool distinct, arguable, hostless;
};

bool find_dns_flaw(struct name_flaw *flaw, const struct pattern *pattern);
bool find_tls_flaw(struct name_flaw *flaw, const struct pattern *pattern, bool from_server);
bool find_web_form(struct name_flaw *flaw, const struct pattern *pattern);
bool read_wire_name(struct pattern *dotted, const struct pattern *pattern);

static inline bool is_label_byte(u8 byte)
{
	return isalnum(byte) || byte == '-' || byte == '_';
}

/* The number that @byte's two hex digits spell in decimal, if that is another; or 0. */
static inline unsigned int as_decimal(u8 byte)
{
	return byte >= 0x10 && byte <= 0x99 && byte % 16 < 10 ? byte / 16 * 10 + byte % 16 : 0;
}

#endif /* LIB_NAMES_H */
