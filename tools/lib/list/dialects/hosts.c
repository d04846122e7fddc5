// SPDX-License-Identifier: GPL-2.0
/* A hosts file: 0.0.0.0 a.example b.example */
#include "dialect.h"

/* What every hosts file has, and nobody means to block. */
bool is_local_name(const char *name)
{
	static const char *const local_names[] = {
		"localhost", "localhost.localdomain", "localhost4", "localhost4.localdomain4",
		"localhost6", "localhost6.localdomain6", "local", "broadcasthost", "ip6-localhost",
		"ip6-loopback", "ip6-localnet", "ip6-mcastprefix", "ip6-allnodes", "ip6-allrouters",
		"ip6-allhosts", NULL
	};
	struct name parsed;

	return strchr("lLbBiI", *name) && !name_parse(&parsed, name) &&
	       is_one_of(parsed.ascii, local_names);
}

/* Returns the part of a hosts line after its address, or NULL. Some lists write 0.0.0.0 as 0. */
static char *hosts_names(char *line)
{
	char *end = line + strcspn(line, BLANKS), blank = *end;
	bool found;

	if (strchr(COMMENT_MARKS, *skip_blanks(end)))
		return NULL;
	*end = '\0';
	found = is_address(line) || !strcmp(line, "0");
	*end = blank;
	return found ? end : NULL;
}

bool hosts_read(struct name_reader *reader, char *line)
{
	char *names = hosts_names(line), *word;

	if (!names)
		return false;
	cut_comment(line);
	names[strcspn(names, "#")] = '\0';
	while ((word = next_word(&names))) {
		/* 0.0.0.0 0.0.0.0 is part of a common header. */
		if (is_address(word) && word[strspn(word, "0.:")])
			reader_skip(reader, SKIP_ADDRESS, 0);
		else if (!is_address(word) && !is_local_name(word))
			reader_add_plain(reader, word);
	}
	return true;
}

bool is_hosts_line(char *line)
{
	char *names = hosts_names(line), first[NAME_ROOM];
	struct name name;

	if (!names)
		return false;
	names = skip_blanks(names);
	snprintf(first, sizeof(first), "%.*s", (int)strcspn(names, "#" BLANKS), names);
	return !name_parse(&name, first) && (strchr(name.ascii, '.') || is_local_name(name.ascii));
}
