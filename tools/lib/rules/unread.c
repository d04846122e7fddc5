// SPDX-License-Identifier: GPL-2.0
/*
 * Finds what the reader passed over: a listing, which has lost what check needs,
 * and string matches in the languages of other tools. Neither may pass as sound.
 */
#include <regex.h>

#include "formats.h"
#include "signs.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"

/* The signs are short, and regexec() is not linear in a line's length. */
#define EXCERPT_MAX	200

#define QUOTE		"[\"']"
#define BLANK		"[[:blank:]]"
#define WORD_START	"(^|[^[:alnum:]_$.-])"
#define WORD_END	"([^[:alnum:]_-]|$)"
#define USE_SAVE	"; give check the output of iptables-save"

/**
 * struct sign - a line that shows what a file is
 * @key: text that the line has
 * @regex: what the text around @key matches
 * @needs: text that the file has somewhere, or NULL
 * @what: the syntax, or for a listing the whole message
 * @listing: it is part of a listing
 * @match: it is a string match
 */
struct sign {
	const char *key, *regex, *needs, *what;
	bool listing, match;
};

static const char iptables_listing[] =
	"this is a listing of iptables -L, which lacks the rules' options" USE_SAVE;
static const char nft_listing[] =
	"this is a listing of nft's rules, which does not show a string match's options" USE_SAVE;
static const char ebtables_listing[] =
	"this is a listing of ebtables -L; give check the output of ebtables-save";

static const struct sign signs[] = {
	{ "STRING match", "STRING match +(! +)?\"", NULL, iptables_listing, true, true },
	{ "Chain ", "^ *Chain [^ ]+ \\((policy |[0-9]+ references)", NULL, iptables_listing, true },
	{ "Bridge ", "^ *Bridge (table|chain): ", NULL, ebtables_listing, true },
	{ "xt match", "xt match \"?string", NULL, nft_listing, true, true },
	{ "table ", "^ *table (ip|ip6|inet|arp|bridge|netdev) [^ ]+ \\{", NULL, nft_listing, true },
	{ "\"nftables\"", "\"nftables\" *: *\\[", NULL, nft_listing, true },
	{ "mod", WORD_START "mod(ule)?" BLANK "+(\\(([^)]* )?)?string" WORD_END, NULL,
	  "ferm's syntax", false, true },
	{ "string", WORD_START "string(_hex)?" QUOTE "?" BLANK "*=>", "string_algo",
	  "Puppet's syntax", false, true },
	{ "string", WORD_START "string(_hex)?" QUOTE "?" BLANK "*=>", "firewall",
	  "Puppet's syntax", false, true },
	{ "string", WORD_START "string(_hex)?" QUOTE "?" BLANK "*:", "string_algo",
	  "Puppet's Hiera data", false, true },
	{ "match", WORD_START "match(es)?" QUOTE "?" BLANK "*[:=]>?[][:alnum:][ \"',]*string" WORD_END,
	  "tables", "YAML or a program's source", false, true },
	{ "string", "^" BLANK "*- +" QUOTE "?string" QUOTE "?" BLANK "*$", "tables",
	  "YAML", false, true },
	{ "string", "(-m|--match)" QUOTE "?, *" QUOTE "?string" WORD_END, NULL,
	  "a list of arguments", false, true },
	{ "atch(", "[mM]atch\\(([[:alnum:]_]+, *)?" QUOTE "string" QUOTE, "iptc",
	  "a program's source", false, true },
	{ "<string", "^" BLANK "*<string *>$", "<iptables-rules", "iptables-xml's output", false, true },
	{ "<rule ", "<rule .*(-m string|--string)", NULL, "a part of firewalld's XML", false, true },
	{ "<passthrough ", "<passthrough .*(-m string|--string)", NULL,
	  "a part of firewalld's XML", false, true },
	{ "\033[", "--algo|--(hex-)?string", NULL, "a line with colour codes", false, true },
};

/* Compiling takes longer than most files do, so it is done once, and only on need. */
static const regex_t *regex_of(size_t i)
{
	static regex_t regexes[ARRAY_SIZE(signs)];
	static bool compiled[ARRAY_SIZE(signs)];

	if (!compiled[i] && regcomp(&regexes[i], signs[i].regex, REG_EXTENDED | REG_NOSUB))
		return must(NULL);
	compiled[i] = true;
	return &regexes[i];
}

static bool line_shows(size_t i, const char *line, size_t len)
{
	const char *key = memmem(line, len, signs[i].key, strlen(signs[i].key)), *start;
	char excerpt[2 * EXCERPT_MAX + 1];

	if (!key)
		return false;
	start = key - min_t(size_t, key - line, EXCERPT_MAX);
	len = min_t(size_t, line + len - start, 2 * EXCERPT_MAX);
	memcpy(excerpt, start, len);
	excerpt[len] = '\0';
	return !regexec(regex_of(i), excerpt, 0, NULL, 0);
}

static const struct sign *find_sign(const bool *possible, const char *line, size_t len)
{
	size_t i;

	if (line[strspn(line, " \t")] == '#')
		return NULL;
	for (i = 0; i < ARRAY_SIZE(signs); i++)
		if (possible[i] && line_shows(i, line, len))
			return &signs[i];
	return NULL;
}

static void add_skipped(struct rule_set *set, unsigned int line, const struct sign *sign)
{
	struct rule rule = { .line = line };

	rule_report(&rule, LEVEL_SKIPPED, "other-syntax", NULL,
		    "cannot read a string match in %s; load the rules, and check the output of iptables-save",
		    sign->listing ? "a listing" : sign->what);
	rule_set_add(set, &rule);
}

/* Whether the "-m string" that ends at @after has its options, or ends a quoted text. */
static bool goes_on_as_match(const char *after, const char *end)
{
	size_t len = min_t(size_t, end - after, EXCERPT_MAX), blanks = 0;

	while (blanks < len && after[blanks] == ' ')
		blanks++;
	if (blanks < len && strchr("\"'`", after[blanks]))
		return true;
	return blanks && (memmem(after, len, "--algo", strlen("--algo")) ||
			  memmem(after, len, "-string", strlen("-string")));
}

/*
 * Adds a skipped rule if the text of @command, up to @end, has a string match that a
 * shell's reading did not show. In code, "=>" and "<<" pass for redirections, say.
 */
void report_code(struct rule_set *set, const struct command *command, const char *end)
{
	static const struct sign code = { .what = "a program's source" };
	unsigned int line = command->line;
	const char *at;

	if (is_search(command))
		return;
	for (at = command->start; at < end; at++) {
		const char *key = starts_with(at, "-m string") ? "-m string" : "--match string";

		line += *at == '\n';
		if (*at == '#' && (at == command->start || strchr(" \t\n", at[-1])))
			at += strcspn(at, "\n") - 1;
		else if (starts_with(at, key) && at + strlen(key) <= end &&
			 (!set->count || set->rules[set->count - 1].line < line) &&
			 goes_on_as_match(at + strlen(key), end))
			add_skipped(set, line, &code);
	}
}

static bool has_string_rule(const struct rule_set *set)
{
	size_t i;

	for (i = 0; i < set->count; i++)
		if (!set->rules[i].doubtful)
			return true;
	return false;
}

/* Adds a skipped rule for each such match in @text, or refuses it if it is only a listing. */
void report_unread(struct rule_set *set, const char *text)
{
	bool may_refuse = !has_string_rule(set), is_script = strstr(text, "<<");
	bool possible[ARRAY_SIZE(signs)];
	struct rule_set read = *set;
	unsigned int line;
	size_t next = 0, i;

	for (i = 0; i < ARRAY_SIZE(signs); i++)
		possible[i] = !signs[i].needs || strstr(text, signs[i].needs);
	*set = (struct rule_set){};
	for (line = 1; *text; line++) {
		size_t len = strcspn(text, "\n"), first = next;
		const struct sign *sign;

		while (next < read.count && read.rules[next].line <= line)
			rule_set_add(set, &read.rules[next++]);
		sign = next == first && !set->refusal ? find_sign(possible, text, len) : NULL;
		/* A script may hold nft's rules in a here-document, and is still a script. */
		if (sign && sign->listing && may_refuse && (sign->match || !is_script)) {
			set->refusal = must(strdup(sign->what));
			set->refusal_line = line;
		} else if (sign && sign->match) {
			add_skipped(set, line, sign);
		}
		text += len + !!text[len];
	}
	while (next < read.count)
		rule_set_add(set, &read.rules[next++]);
	free(read.rules);
}
