// SPDX-License-Identifier: GPL-2.0
/* All that the rewriter knows of iptables' extensions. A rule with anything else stays. */
#include "extensions.h"
#include "tools/lib/compare.h"

#define PORTS "sport dport source-port destination-port "

static const struct extension matches[] = {
	{ "string", MATCH_STRING, "string hex-string algo from to icase " },
	{ "comment", MATCH_COMMENT, "comment " },

	{ "tcp", MATCH_PORTS, PORTS "syn tcp-flags tcp-option " },
	{ "udp", MATCH_PORTS, PORTS },
	{ "multiport", MATCH_PORTS, "ports sports dports source-ports destination-ports " },

	{ "ah", MATCH_DROPS, "ahspi ahlen ahres " },
	{ "ecn", MATCH_DROPS, "ecn-* " },
	{ "esp", MATCH_DROPS, "espspi " },
	{ "icmp", MATCH_DROPS, "icmp-type " },
	{ "icmp6", MATCH_DROPS, "icmpv6-type " },
	{ "sctp", MATCH_DROPS, PORTS "chunk-types " },
	{ "tcpmss", MATCH_DROPS, "mss " },
	{ "u32", MATCH_DROPS, "u32 " },

	{ "addrtype", MATCH_PLAIN, "src-type dst-type limit-iface-* " },
	{ "connbytes", MATCH_PLAIN, "connbytes connbytes-* " },
	{ "connmark", MATCH_PLAIN, "mark " },
	{ "conntrack", MATCH_PLAIN, "ctstate ctproto ctorig* ctrepl* ctstatus ctexpire ctdir " },
	{ "devgroup", MATCH_PLAIN, "src-group dst-group " },
	{ "dscp", MATCH_PLAIN, "dscp dscp-class " },
	{ "helper", MATCH_PLAIN, "helper " },
	{ "hl", MATCH_PLAIN, "hl-* " },
	{ "iprange", MATCH_PLAIN, "src-range dst-range " },
	{ "length", MATCH_PLAIN, "length " },
	{ "mac", MATCH_PLAIN, "mac-source " },
	{ "mark", MATCH_PLAIN, "mark " },
	{ "owner", MATCH_PLAIN, "uid-owner gid-owner suppl-groups socket-exists " },
	{ "physdev", MATCH_PLAIN, "physdev-* " },
	{ "pkttype", MATCH_PLAIN, "pkt-type " },
	{ "state", MATCH_PLAIN, "state " },
	{ "time", MATCH_PLAIN, "datest* timest* monthdays weekdays kerneltz contiguous " },
	{ "tos", MATCH_PLAIN, "tos " },
	{ "ttl", MATCH_PLAIN, "ttl-eq ttl-gt ttl-lt " },

	{ "connlimit", MATCH_STATE, "connlimit-* " },
	{ "hashlimit", MATCH_STATE, "hashlimit hashlimit-* " },
	{ "limit", MATCH_STATE, "limit limit-burst " },
	{ "nfacct", MATCH_STATE, "nfacct-name " },
	{ "quota", MATCH_STATE, "quota " },
	{ "recent", MATCH_STATE,
	  "set rcheck update remove seconds reap hitcount rttl name mask rsource rdest " },
	/* An ipset may count its lookups. */
	{ "set", MATCH_STATE, "match-set return-nomatch update-* packets-* bytes-* " },
	{ "statistic", MATCH_STATE, "mode probability every packet " },
};

static const struct extension targets[] = {
	{ "ACCEPT", TARGET_ENDS, "" },
	{ "DNAT", TARGET_ENDS, "to-destination random persistent " },
	{ "DROP", TARGET_ENDS, "" },
	{ "MASQUERADE", TARGET_ENDS, "to-ports random random-fully " },
	{ "NFQUEUE", TARGET_ENDS, "queue-* " },
	{ "REDIRECT", TARGET_ENDS, "to-ports random " },
	{ "REJECT", TARGET_ENDS, "reject-with " },
	{ "SNAT", TARGET_ENDS, "to-source random random-fully persistent " },
	{ "TPROXY", TARGET_ENDS, "on-port on-ip tproxy-mark " },

	{ "RETURN", TARGET_RETURNS, "" },

	{ "AUDIT", TARGET_GOES_ON, "type " },
	{ "CLASSIFY", TARGET_GOES_ON, "set-class " },
	{ "CONNMARK", TARGET_GOES_ON,
	  "set-xmark set-mark and-mark or-mark xor-mark save-mark restore-mark nfmask ctmask " },
	{ "LOG", TARGET_GOES_ON, "log-* " },
	{ "MARK", TARGET_GOES_ON, "set-xmark set-mark and-mark or-mark xor-mark " },
	{ "NFLOG", TARGET_GOES_ON, "nflog-* " },
	{ "NOTRACK", TARGET_GOES_ON, "" },
	{ "SET", TARGET_GOES_ON, "add-set del-set map-* timeout exist " },

	/* These rewrite bytes, but no protocol, address or port. gate.c says why that is safe. */
	{ "DSCP", TARGET_GOES_ON, "set-dscp set-dscp-class " },
	{ "HL", TARGET_GOES_ON, "hl-set hl-dec hl-inc " },
	{ "TOS", TARGET_GOES_ON, "set-tos and-tos or-tos xor-tos " },
	{ "TTL", TARGET_GOES_ON, "ttl-set ttl-dec ttl-inc " },
};

static const struct extension *find(const struct extension *list, size_t count, const char *name)
{
	for (; count; count--, list++)
		if (!strcmp(list->name, name))
			return list;
	return NULL;
}

const struct extension *match_named(const char *name)
{
	return find(matches, ARRAY_SIZE(matches), name);
}

const struct extension *target_named(const char *name)
{
	return find(targets, ARRAY_SIZE(targets), name);
}

/* An abbreviation is not taken: which option it means depends on the whole rule. */
bool extension_takes(const struct extension *extension, const char *option)
{
	const char *name;

	if (!extension || !starts_with(option, "--"))
		return false;
	option += strlen("--");
	for (name = extension->options; *name; name = strchr(name, ' ') + 1) {
		size_t len = strcspn(name, "* ");

		if (!strncmp(name, option, len) && (name[len] == '*' || !option[len]))
			return !strchr(option, '=');
	}
	return false;
}
