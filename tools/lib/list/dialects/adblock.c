// SPDX-License-Identifier: GPL-2.0
/*
 * Adblock filters, as AdGuard's DNS filtering reads them: [@@]PATTERN[$OPTION,...]. A pattern
 * is a piece of text. It stands for a name only if marks pin down both of the name's ends.
 */
#include "dialect.h"

/* The first that fits counts. */
static const struct {
	const char *mark;
	u8 scope;
} starts[] = {
	{ "||*.", BELOW }, { "||.", SELF | BELOW }, { "||", SELF | BELOW }, { "|", SELF },
	{ "://*.", BELOW }, { "://", SELF }, { "*.", BELOW }, { ".", BELOW },
};

static const char *const ends[] = { "", "^", "^|", "|" };

/**
 * struct filter - a line of an Adblock list
 * @except: EXCEPT for one with @@, or 0
 * @pattern: what follows that, up to the options
 * @important: it has that option
 * @badfilter: and that
 * @start: the index of its first mark in starts[], or the size of that
 * @end: and of its last one in ends[]
 * @name: what lies between them
 * @len: the length of @name
 */
struct filter {
	u8 except;
	char *pattern;
	bool important, badfilter;
	unsigned int start, end;
	char *name;
	size_t len;
};

bool is_adblock_header(const char *line)
{
	return *line == '[' && (!strncasecmp(line, "[Adblock", strlen("[Adblock")) ||
				!strncasecmp(line, "[uBlock", strlen("[uBlock")) ||
				!strncasecmp(line, "[AdGuard", strlen("[AdGuard")));
}

void adblock_survey(struct signs *signs, const char *line)
{
	signs->adblock_header |= is_adblock_header(line);
	signs->adblock |= signs->adblock_header || after(line, "||");
}

/* example.com##.banner hides a part of a page: it is no name with a comment. */
bool adblock_hides_elements(const struct name_reader *reader, const char *line)
{
	const char *mark = line + strcspn(line, "#" BLANKS);
	size_t len;

	if (*mark != '#' || *line == '!' || *line == ';' || (mark == line && !reader->signs.adblock))
		return false;
	len = 1 + strspn(mark + 1, "@?$%");
	if (mark[len] != '#')
		return false;
	/* At the start of a line, ## and ### also open headings. */
	len += strspn(mark + len, "#");
	return mark != line || !strchr(BLANKS, mark[len]);
}

/* Returns false if an option asks for what only a browser or a resolver knows. */
static bool read_options(struct filter *filter)
{
	char *options = strchr(filter->pattern, '$');

	if (options)
		*options++ = '\0';
	while (options) {
		const char *option = strsep(&options, ",");

		if (!strcmp(option, "important"))
			filter->important = true;
		else if (!strcmp(option, "badfilter"))
			filter->badfilter = true;
		else
			return false;
	}
	return true;
}

static void read_marks(struct filter *filter)
{
	filter->name = filter->pattern;
	for (; filter->start < ARRAY_SIZE(starts); filter->start++) {
		if (after(filter->pattern, starts[filter->start].mark)) {
			filter->name += strlen(starts[filter->start].mark);
			break;
		}
	}
	filter->len = name_span(filter->name);
	while (filter->end < ARRAY_SIZE(ends) &&
	       strcmp(filter->name + filter->len, ends[filter->end]))
		filter->end++;
}

static bool is_regex(const char *pattern)
{
	const char *last = strrchr(pattern, '/');

	return *pattern == '/' && last > pattern && (!last[1] || last[1] == '$');
}

/* Returns why the filter is no name, or SKIP_END. @name is cut off behind its end. */
static enum skip_cause find_flaw(const struct filter *filter)
{
	const char *name = filter->name;
	bool is_open = !*ends[filter->end];
	struct name parsed;

	if (!filter->len)
		return SKIP_NO_NAME;
	if (!name[strspn(name, DIGITS ".")])
		return SKIP_ADDRESS;
	if (filter->start == ARRAY_SIZE(starts) ||
	    (is_open && !(starts[filter->start].scope & SELF)))
		return SKIP_KEYWORD;
	/* DNS filters write ||name for ||name^, but ||ads is the start of many names. */
	if (name[filter->len - 1] == '.' ||
	    (is_open && (!after(filter->pattern, "||") || !strchr(name, '.') ||
			 strchr("-_", name[filter->len - 1]))))
		return SKIP_FIRST_LABEL;
	return *name == '.' || name_parse(&parsed, name) ? SKIP_NO_NAME : SKIP_END;
}

static struct origin origin_of(const struct filter *filter)
{
	static const enum rank ranks[2][2] = {
		{ RANK_PLAIN, RANK_IMPORTANT }, { RANK_ALLOW, RANK_ALLOW_ALL },
	};
	unsigned int marks = filter->start * ARRAY_SIZE(ends) + filter->end;

	return (struct origin){
		.rank = filter->badfilter ? RANK_BADFILTER :
					    ranks[!!filter->except][filter->important],
		.spelling = 1 + (marks << 2 | !!filter->except << 1 | filter->important),
	};
}

/* Whether Adblock would take @text for a part of a URL, though it might pass for a name. */
static bool is_url_part(const struct signs *signs, const char *text)
{
	if (signs->adblock_header)
		return strchr("*._-", text[0]) || strchr("._-", text[strlen(text) - 1]) ||
		       !strchr(text, '.');
	return signs->adblock && strchr(".-", text[0]);
}

static bool is_plain_name(const struct signs *signs, const char *text)
{
	struct name name;

	return !is_url_part(signs, text) && !strpbrk(text, "|^@") && !name_parse(&name, text) &&
	       !(name.flags && is_address(name.ascii));
}

/* @@ before a line of a plain list makes an exception of just what that line covers. */
static bool read_plain_exception(struct name_reader *reader, const struct filter *filter)
{
	bool is_bare = filter->name == filter->pattern;

	if (is_address(filter->pattern))
		return reader_add(reader, filter->pattern, SELF | EXCEPT, RANK_ALLOW);
	return reader_add_spelled(reader, filter->pattern,
				  EXCEPT | (!is_bare || reader->options->subdomains ? SELF | BELOW : 0),
				  origin_of(filter));
}

static bool read_filter(struct name_reader *reader, char *line)
{
	struct filter filter = { .pattern = after(line, "@@") ?: line };
	enum skip_cause cause;
	char mark;

	filter.except = filter.pattern != line ? EXCEPT : 0;
	if (is_regex(filter.pattern))
		return reader_skip(reader, SKIP_REGEX, filter.except);
	if (!read_options(&filter))
		return reader_skip(reader, SKIP_OPTIONS, filter.except);
	read_marks(&filter);
	if (filter.end == ARRAY_SIZE(ends)) {
		cause = strpbrk(filter.name, "/?&=:") ? SKIP_URL :
			strchr(filter.name, '*') ? SKIP_WILDCARD : SKIP_NO_NAME;
		return reader_skip(reader, cause, filter.except);
	}
	if (filter.except && is_plain_name(&reader->signs, filter.pattern))
		return read_plain_exception(reader, &filter);

	mark = filter.name[filter.len];
	filter.name[filter.len] = '\0';
	cause = find_flaw(&filter);
	/* |192.0.2.1^ is how a set spells an address in a Host line. */
	if (cause == SKIP_ADDRESS && mark && filter.name == after(filter.pattern, "|") &&
	    is_address(filter.name) && reader->options->kind == KIND_HTTP)
		cause = SKIP_END;
	if (cause != SKIP_END)
		return reader_skip(reader, cause, filter.except);

	/* The usual spelling is one that a set keeps. */
	if (mark == '^' && after(filter.pattern, "||"))
		memcpy(filter.name + filter.len, "^", sizeof("^"));
	else
		line = filter.name;
	return reader_add_spelled(reader, line, starts[filter.start].scope | filter.except,
				  origin_of(&filter));
}

static void cut_filter(const struct name_reader *reader, char *line)
{
	cut_comment(line);
	if (!reader->signs.adblock)
		line[strcspn(line, "#")] = '\0';
}

/* Takes the lines that can only be filters. */
bool adblock_read(struct name_reader *reader, char *line)
{
	bool has_start = strchr("|.", *line) || after(line, "*.") || after(line, "://");
	const char *end = line + 1 + strcspn(line + 1, "^|#" BLANKS);

	if (!after(line, "||") && !after(line, "@@") && !(has_start && *end && strchr("^|", *end)))
		return false;
	cut_filter(reader, line);
	return read_filter(reader, line);
}

/* In an Adblock list, takes what no other dialect has, unless that is a name or a slip. */
bool adblock_read_rest(struct name_reader *reader, char *line)
{
	const struct signs *signs = &reader->signs;
	size_t len = len_before_comment(line);
	char cut = line[len];

	if (!signs->adblock)
		return false;
	line[len] = '\0';
	if (!is_plain_name(signs, line) && !is_address_form(line) &&
	    (signs->adblock_header || is_url_part(signs, line) || strpbrk(line, "|^$/*?&=")))
		return read_filter(reader, line);
	line[len] = cut;
	return false;
}
