// SPDX-License-Identifier: GPL-2.0
/* Formats in which lists are published too, and that are not read. */
#include <fnmatch.h>

#include "dialect.h"

#define NOT_READ(what)	"this is " what ", which is not read; get the list as names, hosts or Adblock"
#define WEB_PAGE	"this is a web page (HTML), and no list; was the raw file meant?"
#define SERVER_ERROR	"this is a server's error message, and no list"
#define WHOLE_CONFIGURATION \
	"this is a whole configuration of Clash or Surge; only their rule sets are read"

/* The first that fits counts. */
static const struct {
	const char *line;
	const char *error;
} formats[] = {
	{ "<[?]xml*", NOT_READ("XML") },
	{ "<[!a-z]*>*", WEB_PAGE },
	{ "<[a-z]*", WEB_PAGE },
	{ "[45][0-9][0-9]: *", SERVER_ERROR },
	{ "[45][0-9][0-9] [a-z]*", SERVER_ERROR },
	{ "{*+block*", NOT_READ("a Privoxy action file") },
	{ "{*", NOT_READ("JSON") },
	{ "\\[", NOT_READ("JSON") },
	{ "\\[[]{\" ]*", NOT_READ("JSON") },
	{ "\\[AutoProxy*", NOT_READ("an AutoProxy list") },
	{ "\\[General]", WHOLE_CONFIGURATION },
	{ "port: [0-9]*", WHOLE_CONFIGURATION },
	{ "mixed-port: [0-9]*", WHOLE_CONFIGURATION },
	{ "socks-port: [0-9]*", WHOLE_CONFIGURATION },
	{ "redir-port: [0-9]*", WHOLE_CONFIGURATION },
	{ "tproxy-port: [0-9]*", WHOLE_CONFIGURATION },
	{ "- *.*", "this is YAML, which is read only under a line 'payload:'" },
	{ "[*]://*", NOT_READ("a browser's match pattern") },
	{ "[*] *.* * block", NOT_READ("a rule for uMatrix or uBlock's dynamic filtering") },
	{ "neg {*", NOT_READ("pdnsd's format") },
	{ "return*{*", NOT_READ("a Lua script") },
	{ "W0F1dG9Qcm94*", NOT_READ("an AutoProxy list in Base64") },
	{ "msFilterList*", NOT_READ("a Tracking Protection List") },
	{ "-d *.*", NOT_READ("a Tracking Protection List") },
	{ "address /*", NOT_READ("SmartDNS's format") },
	{ "nameserver /*", NOT_READ("SmartDNS's format") },
	{ "/ip *", NOT_READ("a RouterOS script") },
	{ "add *=*", NOT_READ("a RouterOS script") },
	{ "alert * -> *", NOT_READ("a rule for Snort or Suricata") },
	{ "drop * -> *", NOT_READ("a rule for Snort or Suricata") },
	{ "function *(*", NOT_READ("a script, such as a PAC file") },
	{ "var *=*", NOT_READ("a script, such as a PAC file") },
	{ "version https://git-lfs*", "this is a Git LFS pointer, and not the list that it points to" },
	{ "strmatch-sets [0-9]*", "this is a file of saved sets; 'strmatch set restore' reads it" },
};

/* Returns the error for a line that gives such a format away, or NULL. Its comment does not. */
const char *foreign_format(char *line)
{
	size_t len = len_before_any_comment(line), i;
	const char *error = NULL;
	char cut = line[len];

	line[len] = '\0';
	for (i = 0; i < ARRAY_SIZE(formats) && !error; i++)
		if (!fnmatch(formats[i].line, line, FNM_CASEFOLD))
			error = formats[i].error;
	line[len] = cut;
	return error;
}
