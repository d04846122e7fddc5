/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_SELECTOR_H
#define LIB_SELECTOR_H

#include "script.h"

/* In rising order of certainty that a rule's packets are a service's. */
enum port_use {
	PORT_NOT_NAMED,
	PORT_UNRESOLVED,
	PORT_AMONG_OTHERS,
	PORT_ALONE,
};

enum transport {
	TRANSPORT_UNKNOWN,
	TRANSPORT_TCP,
	TRANSPORT_UDP,
	TRANSPORT_ICMP,
};

/**
 * struct selector - what a rule's other options say about its packets
 * @transport: their protocol
 * @dns: port 53, at either end
 * @to_tls: port 443 as their destination
 * @from_tls: port 443 as their source
 * @to_http: port 80 as their destination
 * @has_port: any port is named
 * @syn: they have TCP's SYN flag
 * @not_syn: the rule tests the flags for something else
 * @only_new: they are the first of their connection
 */
struct selector {
	enum transport transport;
	enum port_use dns, to_tls, from_tls, to_http;
	bool has_port, syn, not_syn, only_new;
};

enum selector_option {
	SELECTS_NOTHING,
	SELECTS_PROTOCOL,
	SELECTS_DESTINATION_PORT,
	SELECTS_SOURCE_PORT,
	SELECTS_STATE,
	SELECTS_FLAGS,
};

enum selector_option selector_option(const char *option);
unsigned int selector_arity(const char *option);
void selector_add(struct selector *selector, const char *option, const struct word *values,
		  bool inverted);

#endif /* LIB_SELECTOR_H */
