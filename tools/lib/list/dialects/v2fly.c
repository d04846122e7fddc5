// SPDX-License-Identifier: GPL-2.0
/*
 * The lists of v2fly's domain-list-community: [TYPE:]VALUE [@ATTRIBUTE]... The type "domain",
 * which is the default, covers the names under the value, and "full" does not.
 */
#include "dialect.h"

static const struct type {
	const char *prefix;
	u8 scope;
	enum skip_cause cause;
} types[] = {
	{ "domain:", SELF | BELOW }, { "full:", SELF }, { "keyword:", 0, SKIP_KEYWORD },
	{ "regexp:", 0, SKIP_REGEX }, { "regex:", 0, SKIP_REGEX }, { "include:", 0, SKIP_INCLUDE },
	{ "geosite:", 0, SKIP_INCLUDE },
};

static const struct type *type_of(const char *line)
{
	const struct type *type;

	for (type = types; type < types + ARRAY_SIZE(types); type++)
		if (after(line, type->prefix))
			return type;
	return NULL;
}

/* Attributes and affiliations only sort names into further lists. */
static bool is_attribute(const char *word)
{
	return (*word == '@' || *word == '&') && (isalpha((u8)word[1]) || word[1] == '!');
}

static bool has_attribute(const char *line)
{
	const char *end = line + name_span(line);

	return is_blank(*end) && is_attribute(skip_blanks(end));
}

/* unbound has an include: too, with a blank or a quote after it. */
void v2fly_survey(struct signs *signs, const char *line)
{
	const struct type *type = strchr(line, ':') ? type_of(line) : NULL;

	signs->v2fly |= type ? !strchr(BLANKS "\"", line[strlen(type->prefix)]) :
			       strchr(line, '@') && has_attribute(line);
}

bool v2fly_read(struct name_reader *reader, char *line)
{
	const struct type *type = type_of(line);
	char *name, *word;

	if (!type && !has_attribute(line))
		return false;
	if (type && !type->scope)
		return reader_skip(reader, type->cause, 0);

	line += type ? strlen(type->prefix) : 0;
	line[strcspn(line, "#")] = '\0';
	name = next_word(&line) ?: line;
	while ((word = next_word(&line)))
		if (!is_attribute(word))
			return reader_bad(reader, "only attributes, such as @ads, may follow this name");
	/* The exported lists have name:@ads,@cn. */
	word = strstr(name, ":@");
	if (word)
		*word = '\0';
	return reader_add(reader, name, type ? type->scope : SELF | BELOW, RANK_PLAIN);
}
