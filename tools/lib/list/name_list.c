// SPDX-License-Identifier: GPL-2.0
/*
 * The forms in which lists of names are published. Each line shows its own, so
 * files that were joined can be read:
 *
 *	example.com			plain
 *	0.0.0.0 a.example b.example	hosts
 *	address=/a.example/b.example/	dnsmasq
 *	||example.com^			Adblock
 */
#include <strings.h>

#include "name.h"
#include "name_list.h"
#include "tools/lib/compare.h"
#include "tools/lib/text/text.h"

#define BLANKS		" \t\f\v"
#define COMMENT_MARKS	"#!;"

/* What every hosts file has, and nobody means to block. */
static const char *const local_names[] = {
	"localhost", "localhost.localdomain", "localhost4", "localhost4.localdomain4",
	"localhost6", "localhost6.localdomain6", "local", "broadcasthost", "ip6-localhost",
	"ip6-loopback", "ip6-localnet", "ip6-mcastprefix", "ip6-allnodes", "ip6-allrouters",
	"ip6-allhosts", NULL
};

/* Returns the next line without the blanks at its ends, for the caller to free. */
static char *take_line(const char **at)
{
	size_t len = strcspn(*at, "\n"), start;
	char *line = must(strndup(*at, len)), *in;

	*at += len + ((*at)[len] == '\n');
	for (in = line; *in; in++)
		if (in[0] == NO_BREAK_SPACE[0] && in[1] == NO_BREAK_SPACE[1])
			memset(in, ' ', strlen(NO_BREAK_SPACE));
	while (len && strchr(BLANKS, line[len - 1]))
		line[--len] = '\0';
	start = strspn(line, BLANKS);
	return memmove(line, line + start, len - start + 1);
}

static bool is_adblock_header(const char *line)
{
	return !strncasecmp(line, "[Adblock", strlen("[Adblock")) ||
	       !strncasecmp(line, "[uBlock", strlen("[uBlock")) ||
	       !strncasecmp(line, "[AdGuard", strlen("[AdGuard"));
}

static bool is_comment(const char *line)
{
	return !*line || strchr(COMMENT_MARKS, *line) || is_adblock_header(line);
}

/* example.com##.banner hides a part of a page: it is no name with a comment. */
static bool hides_elements(const char *line)
{
	const char *mark = line + strcspn(line, "#" BLANKS);
	size_t len;

	if (*mark != '#')
		return false;
	len = 1 + strspn(mark + 1, "@?$%");
	if (mark[len] != '#')
		return false;
	/* At the start of a line, ## and ### also open headings. */
	len += strspn(mark + len, "#");
	return mark != line || !strchr(BLANKS, mark[len]);
}

static bool first_word_is(const char *line, const char *end, const char *word)
{
	return end - line == strlen(word) && starts_with(line, word);
}

/* Returns the part of a dnsmasq line after its first slash, or NULL. */
static char *dnsmasq_names(char *line)
{
	char *at = line + strcspn(line, "=" BLANKS);

	if (!first_word_is(line, at, "address") && !first_word_is(line, at, "local") &&
	    !first_word_is(line, at, "server"))
		return NULL;
	at += strspn(at, BLANKS);
	if (*at != '=')
		return NULL;
	at += 1 + strspn(at + 1, "\"" BLANKS);
	return *at == '/' ? at + 1 : NULL;
}

/* Returns the part of a hosts line after its address, or NULL. Some lists write 0.0.0.0 as 0. */
static char *hosts_names(char *line)
{
	char *end = line + strcspn(line, BLANKS), blank = *end;
	bool found;

	if (!blank)
		return NULL;
	*end = '\0';
	found = is_address(line) || !strcmp(line, "0");
	*end = blank;
	return found ? end : NULL;
}

static const char *add(struct name_list *place, struct list *list, const char *text)
{
	return list_add(list, place->kind, text);
}

static const char *read_hosts(struct name_list *place, struct list *list, char *names)
{
	const char *error = NULL;
	struct name name;
	char *word;

	names[strcspn(names, "#")] = '\0';
	while (!error && (word = strsep(&names, BLANKS)))
		if (*word && !is_address(word) &&
		    (name_parse(&name, word) || !is_one_of(name.ascii, local_names)))
			error = add(place, list, word);
	return error;
}

/* What follows the last slash is the answer that dnsmasq gives, or the server that it asks. */
static const char *read_dnsmasq(struct name_list *place, struct list *list, const char *line,
				char *names)
{
	const char *error = NULL;
	char *end = strrchr(names, '/');

	if (!end)
		return "a dnsmasq line needs a slash after its name";
	if (!starts_with(line, "address") && end[1] && end[1] != '"')
		return "this dnsmasq line forwards its names, and does not block them";
	*end = '\0';
	while (!error && names)
		error = add(place, list, strsep(&names, "/"));
	return error;
}

/* A comment at the end of a line follows a blank. */
static void cut_comment(char *line)
{
	char *end, *next = line;

	do {
		end = next + strcspn(next, BLANKS);
		next = end + strspn(end, BLANKS);
	} while (!strchr(COMMENT_MARKS, *next));
	*end = '\0';
}

/* Whether Adblock would take @line for a part of a URL, though it might pass for a name. */
static bool is_url_part(const struct name_list *place, const char *line)
{
	if (place->adblock == ADBLOCK_DECLARED)
		return strchr("*._-", line[0]) || strchr("._-", line[strlen(line) - 1]) ||
		       !strchr(line, '.');
	return place->adblock == ADBLOCK_SOME && strchr(".-", line[0]);
}

/* Whether a line that is no name is meant for Adblock. */
static bool is_filter(const struct name_list *place, const char *line)
{
	return place->adblock == ADBLOCK_DECLARED || starts_with(line, "@@") ||
	       (place->adblock == ADBLOCK_SOME && strpbrk(line, "|^$/*?&="));
}

static void read_line(struct name_list *place, struct list *list, char *line)
{
	char *names;

	if (hides_elements(line) && (*line != '#' || place->adblock)) {
		place->skipped = *line != '!' && *line != ';';
		return;
	}
	if (is_comment(line))
		return;
	cut_comment(line);

	names = hosts_names(line);
	if (names) {
		place->error = read_hosts(place, list, names);
		return;
	}
	names = dnsmasq_names(line);
	if (names) {
		place->error = read_dnsmasq(place, list, line, names);
		return;
	}

	if (!place->adblock)
		line[strcspn(line, "#")] = '\0';
	place->skipped = is_url_part(place, line) || starts_with(line, "@@");
	if (!place->skipped)
		place->error = add(place, list, line);
	if (place->error && !list->full && is_filter(place, line)) {
		place->error = NULL;
		place->skipped = true;
	}
}

void name_list_start(struct name_list *place, const char *text, enum list_kind kind)
{
	*place = (struct name_list){ .at = text, .kind = kind };
	while (*text && place->adblock != ADBLOCK_DECLARED) {
		char *line = take_line(&text);

		if (is_adblock_header(line))
			place->adblock = ADBLOCK_DECLARED;
		else if (starts_with(line, "||"))
			place->adblock = ADBLOCK_SOME;
		free(line);
	}
}

/* Adds the names of the next line to @list. Returns false at the end of the text. */
bool name_list_next(struct name_list *place, struct list *list)
{
	char *line;

	if (!*place->at)
		return false;
	line = take_line(&place->at);
	place->line++;
	place->error = NULL;
	place->skipped = false;
	read_line(place, list, line);
	free(line);
	return true;
}

static bool is_hosts_line(char *line)
{
	char *names = hosts_names(line);
	struct name name;

	if (!names)
		return false;
	names += strspn(names, BLANKS);
	names[strcspn(names, "#" BLANKS)] = '\0';
	return !name_parse(&name, names) &&
	       (strchr(name.ascii, '.') || is_one_of(name.ascii, local_names));
}

/*
 * Returns what a file that was given as patterns seems to be, or NULL. One line
 * that looks like a hosts file's may be a pattern; half of all lines are not.
 */
const char *name_list_form(const char *text)
{
	size_t lines = 0, hosts = 0, dnsmasq = 0;
	bool adblock = false;

	while (*text && !adblock) {
		char *line = take_line(&text);

		adblock = is_adblock_header(line) || (starts_with(line, "||") && strchr(line, '^'));
		lines += !is_comment(line);
		dnsmasq += !!dnsmasq_names(line);
		hosts += is_hosts_line(line);
		free(line);
	}
	if (adblock)
		return "an Adblock list";
	if (!lines || 2 * (hosts + dnsmasq) < lines)
		return NULL;
	return hosts >= dnsmasq ? "a hosts file" : "a dnsmasq file";
}
