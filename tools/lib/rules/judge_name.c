// SPDX-License-Identifier: GPL-2.0
/* Decides whether a host name has the form in which the rule's protocol sends it. */
#include "judge.h"
#include "names.h"
#include "tools/lib/memory.h"

enum view {
	VIEW_DNS,
	VIEW_TO_TLS,
	VIEW_FROM_TLS,
};

static char *describe_length(const struct name_flaw *flaw, const char *what)
{
	return format_text("%s has %u byte%s, but |%02x| before it means %u%s", what, flaw->right,
			   flaw->right == 1 ? "" : "s", flaw->written, flaw->written,
			   as_decimal(flaw->written) == flaw->right ? " (lengths are in hex)" : "");
}

static char *describe_dns_flaw(const struct name_flaw *flaw)
{
	static const char *const causes[] = {
		[FLAW_DOTS] = "DNS sends a name as length-prefixed labels, without dots",
		[FLAW_STAR] = "a star is no wildcard, and a DNS query holds none",
		[FLAW_URL] = "DNS sends a bare name, never a URL's scheme or path",
	};

	if (flaw->kind == FLAW_LENGTH)
		return describe_length(flaw, "a label of this DNS name");
	return must(strdup(causes[flaw->kind]));
}

static char *describe_tls_flaw(const struct name_flaw *flaw)
{
	static const char *const causes[] = {
		[FLAW_STAR] = "a star is no wildcard, and a ClientHello holds none",
		[FLAW_URL] = "TLS shows only the bare server name, never a URL's scheme or path",
		[FLAW_LABELS] = "TLS sends a server name with its dots, not as the labels of DNS",
	};

	if (flaw->kind == FLAW_LENGTH)
		return describe_length(flaw, "this part of a ClientHello's server name");
	return must(strdup(causes[flaw->kind]));
}

static bool find_flaw_in(struct name_flaw *flaw, const struct pattern *pattern, enum view view)
{
	return view == VIEW_DNS ? find_dns_flaw(flaw, pattern) :
				  find_tls_flaw(flaw, pattern, view == VIEW_FROM_TLS);
}

/* An unknown part may have any length, so lengths are judged only within each known part. */
static bool find_flaw(struct name_flaw *flaw, const struct trial *trial, enum view view)
{
	const struct pattern *outline = &trial->outline;
	struct pattern part;
	unsigned int at;

	if (find_flaw_in(flaw, &trial->match->pattern, view) &&
	    (!trial->unknowns || (flaw->kind != FLAW_LENGTH && flaw->kind != FLAW_LABELS)))
		return true;
	for (at = 0; view == VIEW_DNS && at < outline->len; at++) {
		for (part.len = 0; at < outline->len && outline->bytes[at] != STAND_IN; at++)
			part.bytes[part.len++] = outline->bytes[at];
		if (part.len && find_dns_flaw(flaw, &part) && flaw->kind == FLAW_LENGTH &&
		    !flaw->arguable)
			return true;
	}
	return false;
}

static void report_flaw(const struct trial *trial, struct name_flaw *flaw, enum level level,
			const char *code, char *cause, const char *where)
{
	rule_report(trial->rule, level, code, mend_pattern(trial, &flaw->meant), "%s, so %s %s",
		    cause, where, flaw->arguable && !trial->match->invert ? "it hardly ever matches" :
									    outcome(trial->match));
	free(cause);
}

static bool judge_tls(const struct trial *trial)
{
	const struct selector *selector = &trial->command->selector;
	bool to_server = selector->to_tls >= PORT_AMONG_OTHERS;
	struct name_flaw flaw;

	if (!to_server && selector->from_tls < PORT_AMONG_OTHERS)
		return false;
	if (!find_flaw(&flaw, trial, to_server ? VIEW_TO_TLS : VIEW_FROM_TLS))
		return false;
	/* Labels are right for the rule's other port. */
	if (flaw.kind == FLAW_LABELS && selector->dns >= PORT_AMONG_OTHERS)
		return false;
	flaw.arguable = false;
	report_flaw(trial, &flaw, LEVEL_NOTICE,
		    flaw.kind == FLAW_LENGTH ? "tls-length" : "tls-name", describe_tls_flaw(&flaw),
		    "on port 443");
	return true;
}

/* Returns whether it reported a fault. */
bool judge_name(const struct trial *trial)
{
	enum port_use dns = trial->command->selector.dns;
	struct name_flaw flaw;
	bool flawed, fault;

	flawed = find_flaw(&flaw, trial, VIEW_DNS);
	if (dns != PORT_ALONE && (!flawed || dns != PORT_AMONG_OTHERS) && judge_tls(trial))
		return false;
	if (!flawed || (dns == PORT_NOT_NAMED && !flaw.distinct))
		return false;
	if (dns == PORT_UNRESOLVED && !flaw.distinct) {
		if (flaw.kind == FLAW_DOTS && !trial->command->variable && !trial->command->placeholder)
			rule_report(trial->rule, LEVEL_SKIPPED, "unresolved", NULL,
				    "the port is a shell variable; on port 53 this dotted name would not match");
		return false;
	}
	fault = dns == PORT_ALONE && !flaw.arguable;
	report_flaw(trial, &flaw, fault ? LEVEL_FAULT : LEVEL_NOTICE,
		    flaw.kind == FLAW_LENGTH ? "dns-length" : "dns-name", describe_dns_flaw(&flaw),
		    dns >= PORT_AMONG_OTHERS ? "on port 53" : "in a DNS message");
	return fault;
}
