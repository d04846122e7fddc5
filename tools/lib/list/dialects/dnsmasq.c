// SPDX-License-Identifier: GPL-2.0
/*
 * dnsmasq's OPTION=/a.example/b.example/VALUE, where the value is an answer, a server to ask
 * or a set to fill. A name covers those under it, and the longest decides.
 */
#include "dialect.h"

/* Returns the value of @option, if @line sets it. */
static char *value_of(const char *line, const char *option)
{
	const char *at = after(line, option);

	if (!at)
		return NULL;
	at = skip_blanks(at);
	return *at == '=' ? (char *)at + 1 + strspn(at + 1, "\"" BLANKS) : NULL;
}

static char *server_value(const char *line)
{
	return value_of(line, "server") ?: value_of(line, "local");
}

static char *set_value(const char *line)
{
	return value_of(line, "ipset") ?: value_of(line, "nftset");
}

void dnsmasq_survey(struct signs *signs, const char *line)
{
	signs->dnsmasq_sets |= !!set_value(line);
}

/* Returns the part of the line after its first slash, or NULL. */
static char *dnsmasq_names(const char *line)
{
	char *value = value_of(line, "address") ?: server_value(line) ?: set_value(line);

	return value ? after(value, "/") : NULL;
}

bool is_dnsmasq_line(char *line)
{
	return dnsmasq_names(line);
}

/* .name is the same as name, *.name lacks the name itself, and # is every name. */
static void read_domain(struct name_reader *reader, const char *domain, u8 except, enum rank rank)
{
	const char *parent = after(domain, "*.") ?: after(domain, ".");

	if (!strcmp(domain, "#"))
		reader_skip(reader, SKIP_WILDCARD, except);
	else if (parent && *parent && !strchr(parent, '*') && !is_address(parent))
		reader_add_spelled(reader, domain, (*domain == '.' ? SELF : 0) | BELOW | except,
				   (struct origin){ .rank = rank });
	else
		reader_add(reader, domain, SELF | BELOW | except, rank);
}

bool dnsmasq_read(struct name_reader *reader, char *line)
{
	char *names = dnsmasq_names(line), *end;
	u8 except = 0;

	if (!names)
		return value_of(line, "bogus-nxdomain") && reader_skip(reader, SKIP_ADDRESS, 0);
	cut_comment(line);
	end = strrchr(names, '/');
	if (!end)
		return reader_bad(reader, "a dnsmasq line needs a slash after its name");
	*end++ = '\0';
	end[strcspn(end, "\"")] = '\0';

	/* Lists that fill a set often pick a server for each name too. # is the usual ones. */
	if (server_value(line) && *end && reader->signs.dnsmasq_sets && strcmp(end, "#"))
		return reader_skip(reader, SKIP_OTHER_RULE, 0);
	if (server_value(line) && !strcmp(end, "#"))
		except = EXCEPT;
	else if (server_value(line) && *end)
		return reader_bad(reader,
				  "this dnsmasq line forwards its names, and does not block them");
	while (names)
		read_domain(reader, strsep(&names, "/"), except,
			    *end && !except ? RANK_DNSMASQ_ANSWER : RANK_DNSMASQ);
	return true;
}
