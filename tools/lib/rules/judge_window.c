// SPDX-License-Identifier: GPL-2.0
/* Decides whether a match looks where its pattern can be: in its window, and in a payload. */
#include <ctype.h>

#include "judge.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

#define IPV4_HEADER	20
#define IPV6_HEADER	40
#define TCP_HEADER	20
#define TCP_OPTIONS_MAX	40
#define UDP_HEADER	8	/* and ICMP's */
/* So many characters in a row are text, and no part of a header. */
#define TEXT_RUN	4
#define DIGITS		"0123456789"

/* The fewest bytes before a payload. ebtables sees frames that are not IP, too. */
static unsigned int header_len(const struct written_rule *command)
{
	unsigned int ip = command->program == PROGRAM_IP6TABLES ? IPV6_HEADER : IPV4_HEADER;

	if (command->selector.transport == TRANSPORT_TCP)
		return ip + TCP_HEADER;
	if (command->selector.transport)
		return ip + UDP_HEADER;
	return command->program == PROGRAM_EBTABLES ? 0 : ip;
}

/* Some rules do look for an address, a port or a TCP option; text is not among these. */
static bool seeks_text(const struct trial *trial)
{
	const struct pattern *pattern = &trial->match->pattern;
	unsigned int run = 0, i;

	if (trial->match->names_set)
		return true;
	if (trial->written->options[OPTION_STRING].value &&
	    (trial->unknowns || trial->command->selector.transport))
		return true;
	for (i = 0; i < pattern->len && run < TEXT_RUN; i++)
		run = isalnum(pattern->bytes[i]) || pattern->bytes[i] == ' ' ||
		      pattern->bytes[i] == '/' || pattern->bytes[i] == '.' ? run + 1 : 0;
	/* Four bytes alone may be an address. */
	return run == TEXT_RUN &&
	       (pattern->len > TEXT_RUN || trial->written->options[OPTION_STRING].value);
}

static bool is_printable(const struct pattern *pattern)
{
	unsigned int i = 0;

	while (i < pattern->len && isprint(pattern->bytes[i]))
		i++;
	return i == pattern->len && i > 2;
}

/* Whether a window up to @to leaves a payload's pattern of @len bytes no room. */
static bool ends_in_headers(const struct trial *trial, unsigned int to, unsigned int len)
{
	const struct string_match *match = trial->match;
	unsigned int header = header_len(trial->command), version = match->pattern.bytes[0] >> 4;

	/* A short text may be a header's field, but that would have a window just as long. */
	if (seeks_text(trial) || (!match->from && to > len && is_printable(&match->pattern)))
		return header && to < header + len;
	/* Bytes for a service's port, from offset 0, were counted from the payload. */
	return to <= header && !match->from && trial->command->selector.has_port &&
	       version != 4 && version != 6 && trial->window_known;
}

/* The options that give a pattern of @len bytes just enough room, or NULL if that is no help. */
char *mend_window(const struct trial *trial, unsigned int len)
{
	const char *to = option_name(trial->command, OPTION_TO);
	unsigned int from = trial->match->from;

	if (!trial->window_known || trial->unknowns || ends_in_headers(trial, from + len, len))
		return NULL;
	if (from + len > OFFSET_MAX)
		return format_text("%s %u %s %u", option_name(trial->command, OPTION_FROM),
				   OFFSET_MAX - len, to, OFFSET_MAX);
	return format_text("%s %u", to, from + len);
}

/* Only a number that is out of range, or has a zero before it, shows what was meant. */
static char *mend_offset(const struct trial *trial, enum string_option option, const char *arg)
{
	const char *name = option_name(trial->command, option), *digits = arg + (*arg == '-');
	bool hex = starts_with(digits, "0x");
	char *end;
	unsigned long value = strtoul(digits, &end, hex ? 16 : 10);

	if (!isdigit((u8)*digits) || *end)
		return NULL;
	if (*arg == '-' && option == OPTION_FROM)
		return format_text("%s 0", name);
	if (option == OPTION_TO && (*arg == '-' ? value == 1 : value > OFFSET_MAX))
		return format_text("%s %u", name, OFFSET_MAX);
	return *arg == '-' || value > OFFSET_MAX ? NULL : format_text("%s %lu", name, value);
}

/* ebtables refuses no offset: it takes the decimal digits at its start, modulo 65536. */
static bool read_ebtables_offset(const struct trial *trial, enum string_option option,
				 unsigned int *offset)
{
	const char *arg = trial->written->options[option].value;
	unsigned long value = strtoul(arg, NULL, 10);

	*offset = (u16)value;
	if (*arg && !arg[strspn(arg, DIGITS)] && value <= OFFSET_MAX)
		return true;
	rule_report(trial->rule, LEVEL_FAULT, "bad-offset", mend_offset(trial, option, arg),
		    "an offset of ebtables is a decimal number from 0 to 65535, so it reads this %s as %u",
		    option_name(trial->command, option), *offset);
	return false;
}

static bool read_offset(const struct trial *trial, enum string_option option, unsigned int *offset)
{
	const char *arg = trial->written->options[option].value, *error;

	if (trial->command->program == PROGRAM_EBTABLES)
		return read_ebtables_offset(trial, option, offset);
	error = offset_parse(offset, arg);
	if (error && !(option == OPTION_TO && trial->written->target_to))
		rule_report(trial->rule, LEVEL_FAULT, "bad-offset", mend_offset(trial, option, arg),
			    "iptables refuses this: %s: %s", option_name(trial->command, option),
			    error);
	return !error;
}

/* Reads the window into the match, and returns whether iptables would. */
bool judge_offsets(struct trial *trial)
{
	enum string_option option;
	bool valid = true;

	trial->window_known = true;
	for (option = OPTION_FROM; option <= OPTION_TO; option++) {
		const struct word *word = &trial->written->options[option];

		if (word->unresolved)
			trial->window_known = false;
		else if (word->value)
			valid &= read_offset(trial, option, option == OPTION_FROM ?
					     &trial->match->from : &trial->match->to);
	}
	return valid || trial->command->program == PROGRAM_EBTABLES;
}

static void report_short_window(const struct trial *trial, unsigned int len, bool mendable)
{
	const char *from = option_name(trial->command, OPTION_FROM);
	const char *to = option_name(trial->command, OPTION_TO);
	const struct string_match *match = trial->match;
	unsigned int room = match->to - match->from;
	char *window, *history = NULL;

	if (trial->window_known)
		window = format_text("%s %u %s %u holds", from, match->from, to, match->to);
	else
		window = must(strdup("holds at most"));
	/* A set's match has always been held against --to as a whole. */
	if (!match->names_set)
		history = format_text(" (older kernels held only a match's start against %s)", to);
	rule_report(trial->rule, LEVEL_FAULT, "short-window",
		    mendable ? mend_window(trial, len) : NULL,
		    "the window %s %u byte%s and %s has %s%u, so %s%s", window, room, plural(room),
		    match->names_set ? "the set's shortest pattern" : "the pattern",
		    trial->unknowns || (match->names_set && !match->set) ? "at least " : "", len,
		    outcome(match), history ?: "");
	free(window);
	free(history);
}

/* Returns whether the kernel takes the window. A @len of 0 fits any. */
bool judge_window(const struct trial *trial, unsigned int len, bool mendable)
{
	const struct string_match *match = trial->match;

	if (trial->written->target_to)
		return match->from <= match->to;
	if (match->from > match->to) {
		rule_report(trial->rule, LEVEL_FAULT, "bad-offset",
			    mendable && len ? mend_window(trial, len) : NULL,
			    "the kernel refuses this: %s %u lies after %s %u",
			    option_name(trial->command, OPTION_FROM), match->from,
			    option_name(trial->command, OPTION_TO), match->to);
		return false;
	}
	if (match->from + len > match->to)
		report_short_window(trial, len, mendable);
	return true;
}

/* Floods are told from clients by the options of their SYNs. */
static bool seeks_tcp_header(const struct trial *trial)
{
	static const char options[][2] = {
		{ 2, 4 }, { 1, 1 }, { 1, 3 }, { 3, 3 }, { 4, 2 }, { 8, 10 }
	};
	const struct string_match *match = trial->match;
	size_t i;

	if (seeks_text(trial))
		return false;
	for (i = 0; i < ARRAY_SIZE(options); i++)
		if (memmem(match->pattern.bytes, match->pattern.len, options[i], 2) &&
		    match->pattern.bytes[0] != 0x16 && match->pattern.len <= TCP_OPTIONS_MAX)
			return true;
	return !written_pattern(trial->written)->value || !trial->window_known ||
	       match->to <= header_len(trial->command) + TCP_OPTIONS_MAX;
}

static bool in_nat_table(const struct written_rule *command)
{
	static const char *const targets[] = {
		"DNAT", "SNAT", "REDIRECT", "MASQUERADE", "NETMAP", NULL
	};

	if (command->program == PROGRAM_EBTABLES)
		return false;
	return command->table ? !strcmp(command->table, "nat") :
				command->target && is_one_of(command->target, targets);
}

/* Returns why the rule sees only the opening packets of TCP connections, or NULL. */
static const char *why_only_syn(const struct written_rule *command)
{
	const struct selector *selector = &command->selector;

	if (selector->syn)
		return "the rule takes only packets with the SYN flag, and those hold no payload";
	if (selector->transport != TRANSPORT_TCP || selector->not_syn)
		return NULL;
	if (in_nat_table(command))
		return "the nat table sees only the first packet of a TCP connection, the SYN, which holds no payload";
	if (selector->only_new)
		return "the state NEW is that of a TCP connection's first packet, the SYN, which holds no payload";
	return NULL;
}

/* Tells of a pattern of @len bytes, or of unknown length if 0, that is sought in no payload. */
void judge_payload(const struct trial *trial, unsigned int len)
{
	const char *cause = why_only_syn(trial->command);
	struct string_match *match = trial->match;
	/* A window that is too short has been reported, and that is cause enough. */
	bool fits = match->from + len <= match->to;

	match->seeks_payload = !seeks_tcp_header(trial);
	if (cause && match->seeks_payload)
		rule_report(trial->rule, LEVEL_NOTICE, "no-payload", NULL, "%s", cause);
	else if (len && fits && !trial->written->target_to && ends_in_headers(trial, match->to, len))
		rule_report(trial->rule, LEVEL_NOTICE, "no-payload", NULL,
			    "offsets count from the IP header, and the payload starts at %u or later, so %s %u leaves the pattern no room in it",
			    header_len(trial->command), option_name(trial->command, OPTION_TO),
			    match->to);
}
