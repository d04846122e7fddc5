// SPDX-License-Identifier: GPL-2.0
/* Reads the options that tell which packets a rule is for: protocol, ports, flags, state. */
#include "selector.h"
#include "tools/lib/compare.h"

#define DNS_PORT	53
#define HTTP_PORT	80
#define TLS_PORT	443

static const char *const destination_ports[] = {
	"--dport", "--dports", "--destination-port", "--destination-ports", "--port", "--ports",
	"--ip-dport", "--ip-destination-port", "--ip6-dport", "--ip6-destination-port", NULL
};

static const char *const source_ports[] = {
	"--sport", "--sports", "--source-port", "--source-ports",
	"--ip-sport", "--ip-source-port", "--ip6-sport", "--ip6-source-port", NULL
};

static const char *const protocols[] = {
	"-p", "--proto", "--protocol",
	"--ip-proto", "--ip-protocol", "--ip6-proto", "--ip6-protocol", NULL
};

static const char *const states[] = { "--state", "--ctstate", NULL };

/* @list is a port, a range of them, or several with commas. */
static enum port_use find_port(const char *list, unsigned long port, const char *service)
{
	bool found = false, other = false;

	do {
		size_t len = strcspn(list, ",");
		unsigned long first, last;
		char *end;

		first = strtoul(list, &end, 0);
		last = *end == ':' ? strtoul(end + 1, &end, 0) : first;
		if ((first == port && last == port && end == list + len) ||
		    (len == strlen(service) && starts_with(list, service)))
			found = true;
		else
			other = true;
		list += len;
	} while (*list++);

	if (!found)
		return PORT_NOT_NAMED;
	return other ? PORT_AMONG_OTHERS : PORT_ALONE;
}

static void note_port(enum port_use *use, const struct word *list, unsigned long port,
		      const char *service)
{
	enum port_use found = find_port(list->value, port, service);

	if (list->unresolved && found == PORT_NOT_NAMED)
		found = PORT_UNRESOLVED;
	*use = max(*use, found);
}

static enum transport transport_named(const char *name)
{
	static const char *const icmp[] = { "icmp", "ICMP", "1", "icmpv6", "ipv6-icmp", "58", NULL };

	if (!strcasecmp(name, "tcp") || !strcmp(name, "6"))
		return TRANSPORT_TCP;
	if (!strcasecmp(name, "udp") || !strcmp(name, "17"))
		return TRANSPORT_UDP;
	return is_one_of(name, icmp) ? TRANSPORT_ICMP : TRANSPORT_UNKNOWN;
}

enum selector_option selector_option(const char *option)
{
	if (!strcmp(option, "--syn") || !strcmp(option, "--tcp-flags"))
		return SELECTS_FLAGS;
	if (is_one_of(option, destination_ports))
		return SELECTS_DESTINATION_PORT;
	if (is_one_of(option, source_ports))
		return SELECTS_SOURCE_PORT;
	if (is_one_of(option, protocols))
		return SELECTS_PROTOCOL;
	return is_one_of(option, states) ? SELECTS_STATE : SELECTS_NOTHING;
}

/* Returns the number of values that @option takes, or UINT_MAX if it is none of these. */
unsigned int selector_arity(const char *option)
{
	enum selector_option kind = selector_option(option);

	if (kind == SELECTS_FLAGS)
		return strcmp(option, "--syn") ? 2 : 0;
	return kind ? 1 : UINT_MAX;
}

void selector_add(struct selector *selector, const char *option, const struct word *values,
		  bool inverted)
{
	if (selector_option(option) == SELECTS_FLAGS) {
		bool syn = !inverted &&
			   (!selector_arity(option) || strcasestr(values[1].value, "SYN"));

		selector->syn |= syn;
		selector->not_syn |= !syn;
	} else if (inverted) {
		return;
	} else if (is_one_of(option, protocols)) {
		selector->transport = transport_named(values->value) ?: selector->transport;
	} else if (is_one_of(option, states)) {
		selector->only_new |= !strcasecmp(values->value, "NEW");
	} else {
		selector->has_port = true;
		note_port(&selector->dns, values, DNS_PORT, "domain");
		note_port(is_one_of(option, source_ports) ? &selector->from_tls : &selector->to_tls,
			  values, TLS_PORT, "https");
		if (!is_one_of(option, source_ports))
			note_port(&selector->to_http, values, HTTP_PORT, "http");
	}
}
