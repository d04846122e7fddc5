// SPDX-License-Identifier: GPL-2.0
/* Tells by its looks what a word is: a program, an option, or a whole string match. */
#include <ctype.h>

#include "signs.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

enum program program_named(const char *path)
{
	static const char *const names[] = {
		[PROGRAM_IPTABLES] = "iptables",
		[PROGRAM_IP6TABLES] = "ip6tables",
		[PROGRAM_EBTABLES] = "ebtables",
	};
	static const char *const variants[] = { "", "-legacy", "-nft", "-translate", NULL };
	const char *name = basename(path);
	enum program program;

	/* As in a systemd unit's ExecStart=iptables. */
	name = strchr(name, '=') ? strchr(name, '=') + 1 : name;
	for (program = PROGRAM_IPTABLES; program <= PROGRAM_EBTABLES; program++)
		if (starts_with(name, names[program]) &&
		    is_one_of(name + strlen(names[program]), variants))
			return program;
	return PROGRAM_UNKNOWN;
}

/* @ipv is firewalld's name for a program. */
enum program firewalld_program(const char *ipv)
{
	if (!strcmp(ipv, "ipv4"))
		return PROGRAM_IPTABLES;
	if (!strcmp(ipv, "ipv6"))
		return PROGRAM_IP6TABLES;
	return strcmp(ipv, "eb") ? PROGRAM_UNKNOWN : PROGRAM_EBTABLES;
}

bool has_ebtables_option(const struct command *command)
{
	bool found = false;
	size_t i;

	for (i = 0; i < command->count; i++) {
		const char *word = command->words[i].value;

		if (!strcmp(word, "string"))
			return false;
		found |= starts_with(word, "--string-algo") || starts_with(word, "--string-hex");
	}
	return found;
}

/* Its words look like a rule's, and are none. */
bool is_search(const struct command *command)
{
	static const char *const searches[] = { "grep", "egrep", "fgrep", "zgrep", NULL };

	return is_one_of(command->words[0].value, searches);
}

/* One part of a match may be a message's or a search's; two, or an assignment, hardly. */
bool holds_nested_match(const char *word)
{
	const char *equals = word + variable_name_len(word);
	bool module, pattern, algorithm;

	if (!strpbrk(word, " \t"))
		return false;
	module = strstr(word, "-m string") || strstr(word, "--match string");
	pattern = strstr(word, "--string ") || strstr(word, "--string=") ||
		  strstr(word, "--hex-string") || strstr(word, "--string-hex");
	algorithm = strstr(word, "--algo") || strstr(word, "--string-algo");
	if (equals > word && equals[*equals == '+'] == '=')
		return module || pattern;
	return module + pattern + algorithm >= 2 || (module && strchr(word, '$'));
}

/* Returns the length of the hyphen or dash at @at, in UTF-8 or Windows-1252, or 0. */
static size_t dash_len(const char *at)
{
	static const char *const dashes[] = {
		"-", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2015", "\u2212",
		"\ufe58", "\ufe63", "\uff0d", "\x96", "\x97",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dashes); i++)
		if (starts_with(at, dashes[i]))
			return strlen(dashes[i]);
	return 0;
}

static const char *skip_dashes(const char *at)
{
	while (dash_len(at))
		at += dash_len(at);
	return at;
}

bool looks_like_option(const char *word)
{
	return *word == '-' || (dash_len(word) && isalpha((u8)*skip_dashes(word)));
}

/* Gives an option the hyphens that it was meant to have, and returns whether it lacked them. */
bool mend_dashes(struct word *word)
{
	const char *at = word->value, *name = skip_dashes(at);
	bool typographic = name > at + strspn(at, "-");
	char *mended, *out;

	if (name == at || !isalpha((u8)*name) || word->unresolved)
		return false;
	for (at = name; *at && *at != '=' && !typographic; at++)
		typographic = *at != '-' && dash_len(at) && (u8)at[-1] < 0x80;
	if (!typographic)
		return false;

	mended = must(malloc(strlen(name) + sizeof("--")));
	out = stpcpy(mended, name[1] ? "--" : "-");
	for (at = name; *at; at += dash_len(at) ?: 1)
		*out++ = dash_len(at) ? '-' : *at;
	*out = '\0';
	free(word->value);
	free(word->typed);
	word->value = mended;
	word->typed = must(strdup(mended));
	return true;
}
