// SPDX-License-Identifier: GPL-2.0
/* Finds URLs and stars where a host name belongs, and wrong lengths before a TLS server name. */
#include "names.h"

/* A server name follows the lengths of its extension and of its list, its type, and its own. */
#define EXTENSION_LENGTH_AT	7
#define LIST_LENGTH_AT		5
#define NAME_LENGTH_AT		2

static unsigned int host_len(const u8 *at, const u8 *end)
{
	const u8 *start = at;

	while (at < end && (is_label_byte(*at) || *at == '.'))
		at++;
	return at - start;
}

/* A name with a dot, whose last label has two letters or more and nothing else. */
static bool is_host(const u8 *name, unsigned int len)
{
	unsigned int letters = 0;

	while (letters < len && isalpha(name[len - 1 - letters]))
		letters++;
	return letters >= 2 && letters + 1 < len && name[len - 1 - letters] == '.';
}

static void set_pattern(struct pattern *pattern, const u8 *bytes, unsigned int len)
{
	pattern->len = len;
	memcpy(pattern->bytes, bytes, len);
}

static unsigned int scheme_len(const struct pattern *pattern)
{
	unsigned int len = 0;

	while (len < pattern->len && (isalpha(pattern->bytes[len]) || pattern->bytes[len] == '*'))
		len++;
	return len + 3 <= pattern->len && !memcmp(pattern->bytes + len, "://", 3) ? len + 3 : 0;
}

/* Only a URL with no path can be mended: a rule for the host would take more than was meant. */
static bool find_url(struct name_flaw *flaw, const struct pattern *pattern)
{
	const u8 *host = pattern->bytes + scheme_len(pattern), *end = pattern->bytes + pattern->len;
	bool scheme = host > pattern->bytes;
	unsigned int len, rest;

	if (host < end && *host == '*')
		host++;
	len = host_len(host, end);
	rest = end - host - len;
	if (!scheme && !(is_host(host, len) && rest && host[len] == '/'))
		return false;
	flaw->kind = FLAW_URL;
	flaw->hostless = !is_host(host, len);
	if (!flaw->hostless && rest <= 2 && !memcmp(host + len, "/*", rest))
		set_pattern(&flaw->meant, host, len);
	return true;
}

/* Stars at the ends can be left out, since a pattern matches anywhere. */
static bool find_star(struct name_flaw *flaw, const struct pattern *pattern)
{
	const u8 *at, *start = pattern->bytes, *end = start + pattern->len;
	const u8 *star = memchr(start, '*', pattern->len);
	unsigned int letters = 0, others = 0;

	/* The star may be a number: a field after a zero, or the length 42. */
	if (!star || memchr(start, 0, pattern->len - 1) || host_len(star + 1, end) == '*')
		return false;
	for (at = start; at < end; at++) {
		if (*at >= ' ' && !is_label_byte(*at) && *at != '.' && *at != '*')
			return false;
		letters += !!isalpha(*at);
		others += *at < ' ';
	}
	if (letters + !!memchr(start, '.', pattern->len) < 2 || letters <= others)
		return false;
	/* DNS sends a zone's wildcard as a label of its own, though no client asks for it. */
	flaw->arguable = memmem(start, pattern->len, "\1*", 2);
	start += pattern->len > 2 && !memcmp(start, "\1*", 2);
	while (*start == '*')
		start++;
	while (end[-1] == '*')
		end--;
	flaw->kind = FLAW_STAR;
	if (!memchr(start, '*', end - start) && end[-1] >= ' ')
		set_pattern(&flaw->meant, start, end - start);
	return true;
}

/* Returns whether @pattern is a URL or has a wildcard; the mend is a dotted name. */
bool find_web_form(struct name_flaw *flaw, const struct pattern *pattern)
{
	*flaw = (struct name_flaw){};
	return find_url(flaw, pattern) || find_star(flaw, pattern);
}

/* Returns where a host name starts after a length, or 0. */
static unsigned int find_server_name(const struct pattern *pattern, unsigned int *len)
{
	const u8 *bytes = pattern->bytes, *end = bytes + pattern->len;
	unsigned int at;

	for (at = 1; at < pattern->len; at++) {
		u8 length = bytes[at - 1];

		if (at == 1 ? length >= ' ' : bytes[at - 2])
			continue;
		*len = host_len(bytes + at, end);
		/* The length of a long name looks like its first character. */
		if (!length && *len > 1 &&
		    (bytes[at] == *len - 1 || as_decimal(bytes[at]) == *len - 1))
			continue;
		if (*len && bytes[at] != '.' && (is_host(bytes + at, *len) || length == *len))
			return at;
	}
	return 0;
}

/* Sets the 16-bit length that lies @back bytes before @name, if the pattern has it. */
static void expect_length(struct name_flaw *flaw, unsigned int name, unsigned int back,
			  unsigned int len)
{
	u8 *low = flaw->meant.bytes + name - back + 1;

	len += back - NAME_LENGTH_AT;
	if (*low == len)
		return;
	if (!flaw->right) {
		flaw->written = *low;
		flaw->right = len;
	}
	*low = len;
}

static bool find_wrong_length(struct name_flaw *flaw, const struct pattern *pattern)
{
	unsigned int len, at = find_server_name(pattern, &len);
	const u8 *name = pattern->bytes + at;

	if (!at)
		return false;
	/* "www.example" is the start of a name, and the next extension may start with a letter. */
	if (name[-1] > len && as_decimal(name[-1]) != len && !strncasecmp(name, "www.", 4) &&
	    memrchr(name, '.', len) == name + 3)
		return false;
	if (name[-1] + 1 == len && !islower(name[len - 1]) && islower(name[len - 2]))
		len--;

	*flaw = (struct name_flaw){ .kind = FLAW_LENGTH, .meant = *pattern };
	expect_length(flaw, at, NAME_LENGTH_AT, len);
	if (at >= LIST_LENGTH_AT - 1 && name[-4] && !name[-3] && (at == 4 || !name[-5])) {
		expect_length(flaw, at, LIST_LENGTH_AT, len);
		if (at >= EXTENSION_LENGTH_AT && name[-6] && !name[-7])
			expect_length(flaw, at, EXTENSION_LENGTH_AT, len);
	}
	return flaw->right;
}

/* A certificate, which TLS 1.2 sends in the clear, has wildcard names and http:// URLs. */
static bool may_be_in_certificate(const struct pattern *pattern)
{
	return memmem(pattern->bytes, pattern->len, "*.", 2) ||
	       (pattern->len >= 7 && !memcmp(pattern->bytes, "http://", 7));
}

/* Returns whether @pattern is a name that no ClientHello holds in this form. */
bool find_tls_flaw(struct name_flaw *flaw, const struct pattern *pattern, bool from_server)
{
	unsigned int len;

	if (from_server)
		return !may_be_in_certificate(pattern) && find_web_form(flaw, pattern);
	*flaw = (struct name_flaw){ .kind = FLAW_LABELS };
	if (read_wire_name(&flaw->meant, pattern))
		return true;
	if (find_server_name(pattern, &len))
		return find_wrong_length(flaw, pattern);
	return find_web_form(flaw, pattern);
}
