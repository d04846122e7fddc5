// SPDX-License-Identifier: GPL-2.0
/*
 * Tells a template's placeholders from text. Rules against injection attacks
 * look for the same brackets, as in "{{7*7}}", "${jndi:" or "<script>", so a
 * placeholder must be closed and must look like a name or an expression.
 */
#include <ctype.h>

#include "placeholder.h"
#include "tools/lib/compare.h"

#define PLACEHOLDER_MAX	256
#define CAPITALS	"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
#define NAME		CAPITALS "abcdefghijklmnopqrstuvwxyz"

/* With no @letters, the brackets may hold any expression. */
struct brackets {
	const char *open, *close, *letters;
};

static const struct brackets clear_forms[] = {
	{ "{{", "}}" },		/* Jinja, Go, Mustache */
	{ "{%", "%}" },
	{ "<%=", "%>" },	/* ERB, EPP */
	{ "<%-", "%>" },
	{ "<% ", "%>" },
	{ "[% ", "%]" },	/* Template Toolkit */
	{}
};

static const struct brackets other_forms[] = {
	{ "#{", "}", NAME ".@:[]'" },	/* Ruby */
	{ "%{", "}", NAME ".:" },	/* Hiera, RPM */
	{ "%(", ")s", NAME },		/* Python, fail2ban */
	{ "%(", ")d", NAME },
	{ "{", "}", NAME "." },
	{ "@@", "@@", CAPITALS },	/* sed, Autoconf */
	{ "@", "@", CAPITALS },
	{ "%%", "%%", CAPITALS },
	{ "<F-", ">", NAME "-" },	/* fail2ban */
	{}
};

static const struct brackets unquoted_forms[] = {
	{ "<", ">", NAME "-" },		/* fail2ban, manuals */
	{}
};

static const struct brackets no_shell_forms[] = {
	{ "${", "}", NAME "." },	/* envsubst, Terraform */
	{}
};

static size_t expression_len(const char *at, const char *close)
{
	const char *first = at + strspn(at, " -+~");
	size_t len;

	if (!isalpha((u8)*first) && !(*first && strchr("_.$@('\"", *first)))
		return 0;
	for (len = 0; len < PLACEHOLDER_MAX && at[len] && at[len] != '\n'; len++)
		if (starts_with(at + len, close))
			return len;
	return 0;
}

static size_t bracketed_len(const char *at, const struct brackets *form)
{
	for (; form->open; form++) {
		const char *inside;
		size_t len;

		if (!starts_with(at, form->open))
			continue;
		inside = at + strlen(form->open);
		if (form->letters)
			len = isdigit((u8)*inside) ? 0 : strspn(inside, form->letters);
		else
			len = expression_len(inside, form->close);
		if (len && starts_with(inside + len, form->close))
			return inside + len + strlen(form->close) - at;
	}
	return 0;
}

/* Returns the length of the placeholder that starts at @at, or 0. */
size_t placeholder_len(const char *at, struct placeholder_site site)
{
	size_t len;

	if (site.kinds == PLACEHOLDERS_NONE || !*at || !strchr("{<[#%@$", *at))
		return 0;
	len = bracketed_len(at, clear_forms);
	if (len || site.kinds == PLACEHOLDERS_CLEAR)
		return len;

	if (starts_with(at, "<ip>"))
		return strlen("<ip>");
	if (!site.quoted && starts_with(at, "{}"))	/* xargs, find */
		return strlen("{}");
	/* Attackers write ${IFS} for a blank. */
	if (site.no_shell && *at == '$' && !starts_with(at, "${IFS}")) {
		if (!site.quoted && isalpha((u8)at[1]))
			return 1 + strspn(at + 1, NAME);
		return bracketed_len(at, no_shell_forms);
	}
	len = bracketed_len(at, other_forms);
	return len || site.quoted ? len : bracketed_len(at, unquoted_forms);
}
