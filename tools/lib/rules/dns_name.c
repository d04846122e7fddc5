// SPDX-License-Identifier: GPL-2.0
/*
 * Finds what keeps a pattern from matching a name in a DNS message. A sound
 * pattern may start or end within a label, or be no name at all: a header, an
 * address, a TXT record. So a flaw is reported only among plain labels.
 */
#include "names.h"
#include "tools/lib/pattern/intent.h"
#include "tools/lib/text/text.h"

#define LABEL_MAX	63
#define NO_LENGTH	-1
#define DOT		-2

/**
 * struct label - a run of letters, digits and hyphens
 * @length: the byte before it, or %DOT, or %NO_LENGTH at the pattern's start
 * @start: where it starts
 * @len: its true length
 */
struct label {
	int length;
	unsigned int start, len;
};

/* The first name in a pattern: it starts at @start, and its labels end at @end. */
struct wire_name {
	const struct pattern *pattern;
	struct label labels[PATTERN_MAX];
	unsigned int count, start, end;
};

static unsigned int run_at(const struct pattern *pattern, unsigned int at)
{
	unsigned int end = at;

	while (end < pattern->len && is_label_byte(pattern->bytes[end]))
		end++;
	return end - at;
}

/* The lengths from 45 to 57 look like a label's own hyphens and digits. */
static bool is_hidden_length(const struct pattern *pattern, unsigned int at, bool may_go_on)
{
	unsigned int byte = pattern->bytes[at], rest = run_at(pattern, at + 1);

	if (!rest)
		return false;
	return rest == as_decimal(byte) ||
	       (byte <= LABEL_MAX && (rest == byte || (may_go_on && rest > byte)));
}

/* Reads the label whose length, or dot, is at @at. */
static bool read_label(struct label *label, const struct pattern *pattern, unsigned int at)
{
	unsigned int byte = pattern->bytes[at], run = run_at(pattern, at + 1);
	unsigned int ends[] = { byte, as_decimal(byte) }, i;

	if (!run || (byte > LABEL_MAX && run != as_decimal(byte)) || (!byte && run < 2))
		return false;
	*label = (struct label){ byte == '.' && run != byte ? DOT : byte, at + 1, run };
	for (i = 0; i < ARRAY_SIZE(ends) && label->len == run && label->length != DOT; i++)
		if (ends[i] && ends[i] < run && is_hidden_length(pattern, at + 1 + ends[i], true))
			label->len = ends[i];
	return true;
}

/* A name starts the pattern, or follows the zero that ends a header or the class before it. */
static unsigned int find_start(const struct pattern *pattern)
{
	const u8 *bytes = pattern->bytes;
	unsigned int at;

	if (is_label_byte(bytes[0]))
		return 0;
	for (at = 0; at + 1 < pattern->len; at++)
		if (is_label_byte(bytes[at + 1]) && (!at || bytes[at - 1] <= 1) &&
		    (bytes[at] || !is_hidden_length(pattern, at + 1, false)) &&
		    (!at || run_at(pattern, at + 1) > 1 || bytes[at] == 1))
			return at;
	for (at = 1; at + 1 < pattern->len; at++)
		if (!bytes[at - 1] && is_hidden_length(pattern, at, false))
			return at;
	return pattern->len;
}

static void read_name(struct wire_name *name, const struct pattern *pattern)
{
	unsigned int at = find_start(pattern), run = run_at(pattern, at);

	name->pattern = pattern;
	name->start = at;
	name->count = 0;
	if (!at && run && (run == pattern->len || !is_hidden_length(pattern, 0, false))) {
		name->labels[name->count++] = (struct label){ NO_LENGTH, 0, run };
		at = run;
	}
	while (at < pattern->len && name->count < ARRAY_SIZE(name->labels) &&
	       read_label(&name->labels[name->count], pattern, at))
		at += 1 + name->labels[name->count++].len;
	name->end = at;
}

static bool is_right(const struct label *label)
{
	return label->length == label->len;
}

static bool is_decimal(const struct label *label)
{
	return label->length > 0 && as_decimal(label->length) == label->len;
}

static bool is_word(const struct wire_name *name, const struct label *label, const char *word)
{
	return label->len == strlen(word) &&
	       !strncasecmp((const char *)name->pattern->bytes + label->start, word, label->len);
}

static bool is_common_top_level(const struct wire_name *name, const struct label *label)
{
	return is_word(name, label, "com") || is_word(name, label, "net") ||
	       is_word(name, label, "org");
}

/* The pattern may end within its last label. */
static bool may_be_cut(const struct wire_name *name, const struct label *label)
{
	return label->length > (int)label->len && !is_decimal(label) &&
	       label->start + label->len == name->pattern->len;
}

/* A string of a TXT record has one length for all its text, blanks and signs included. */
static bool is_text(const struct pattern *pattern, const struct label *label, bool first)
{
	unsigned int at, end = label->start + label->length;
	bool signs = false;

	if (is_decimal(label) || (label->length <= 0 && !first))
		return false;
	if (label->length <= 0)
		end = pattern->len;
	for (at = label->start; at < min(end, pattern->len); at++) {
		u8 byte = pattern->bytes[at];

		if (!isprint(byte))
			return signs && label->length > 0;
		signs |= !is_label_byte(byte) && byte != '.';
	}
	return signs;
}

/* Tells labels from text, and from bytes that happen to be letters, as in an address. */
static bool has_plain_labels(const struct wire_name *name)
{
	const struct pattern *pattern = name->pattern;
	bool open = name->end == pattern->len;
	u8 after = open ? 0 : pattern->bytes[name->end];
	unsigned int letters = 0, i;

	for (i = 0; i < name->count; i++)
		if (is_text(pattern, &name->labels[i], !i))
			return false;
	if (name->count == 1 && name->labels[0].length == '\n' && (after == '\n' || after == '\r'))
		return false;
	for (i = name->start; i < name->end; i++)
		letters += !!isalpha(pattern->bytes[i]);
	if (letters == 2)
		return !name->start && name->end == 3 && pattern->len == 4 && !after;
	return letters > 2 && (after <= LABEL_MAX || after >= 0xc0);
}

static bool has_final_dot(const struct wire_name *name)
{
	const struct pattern *pattern = name->pattern;

	return name->end < pattern->len && pattern->bytes[name->end] == '.' &&
	       (name->end + 1 == pattern->len || !pattern->bytes[name->end + 1]);
}

static void append(struct pattern *to, const u8 *bytes, unsigned int len)
{
	len = min_t(unsigned int, len, sizeof(to->bytes) - to->len);
	memcpy(to->bytes + to->len, bytes, len);
	to->len += len;
}

static void mend_name(struct pattern *meant, const struct wire_name *name)
{
	const struct pattern *pattern = name->pattern;
	const struct label *last = &name->labels[name->count - 1], *label;
	bool final_dot = has_final_dot(name);
	unsigned int end = name->end + final_dot;

	meant->len = 0;
	append(meant, pattern->bytes, name->start);
	for (label = name->labels; label <= last; label++) {
		u8 length = label->len;

		/* "|03|wwwexample" lacks a length, and "|00|" may be the header's. */
		if (label->len > LABEL_MAX || (!label->length && label == name->labels) ||
		    (label->length == 3 && label->len > 4 &&
		     !strncasecmp((const char *)pattern->bytes + label->start, "www", 3))) {
			meant->len = 0;
			return;
		}
		if (label == last && may_be_cut(name, label) && !is_common_top_level(name, label))
			length = label->length;
		if (label->length != NO_LENGTH || label == last || label[1].length == DOT)
			append(meant, &length, 1);
		append(meant, pattern->bytes + label->start, label->len);
	}
	if (end == pattern->len && name->count > 1 && (final_dot || last->length == DOT))
		append(meant, (const u8 *)"", 1);
	append(meant, pattern->bytes + end, pattern->len - end);
}

/* Other protocols put lengths before words too, so off port 53 it takes more to be a name. */
static bool is_distinct(const struct wire_name *name)
{
	const struct pattern *pattern = name->pattern;
	const struct label *first = name->labels, *last = first + name->count - 1, *label;
	bool closed = name->end < pattern->len && !pattern->bytes[name->end];
	unsigned int right = 0, decimal = 0;

	if (name->end < pattern->len && !closed)
		return false;
	for (label = first; label <= last; label++) {
		if (!label->length || (label->length >= ' ' && !is_right(label) && !is_decimal(label)))
			return false;
		right += is_right(label) && label->length != '\n' && label->length != '\t';
		decimal += is_decimal(label) && label->length != ' ';
	}
	if (name->count == 1)
		return decimal && (closed || (!name->start && first->length < ' '));
	if (decimal)
		return decimal + right > 1 || closed;
	if (is_common_top_level(name, last))
		return right || (closed && first->length > 0 && last->length > 0);
	return right && (closed || (first->length > 0 && last->length == DOT));
}

static bool find_label_flaw(struct name_flaw *flaw, const struct wire_name *name)
{
	const struct label *last = name->labels + name->count - 1, *label, *wrong = NULL;
	bool dots = has_final_dot(name) && is_right(last);

	for (label = name->labels; label <= last; label++) {
		dots |= label->length == DOT;
		if (wrong || label->length < 0 || is_right(label))
			continue;
		if (!may_be_cut(name, label)) {
			wrong = label;
		} else if (label > name->labels && is_common_top_level(name, label) &&
			   !is_word(name, label - 1, "www")) {
			wrong = label;
			flaw->arguable = !dots;
		}
	}
	if (dots) {
		flaw->kind = FLAW_DOTS;
	} else if (wrong && (wrong->length || (name->count > 1 && is_common_top_level(name, last)))) {
		flaw->kind = FLAW_LENGTH;
		flaw->written = wrong->length;
		flaw->right = wrong->len;
	} else {
		return false;
	}
	flaw->distinct = is_distinct(name);
	mend_name(&flaw->meant, name);
	return true;
}

/* Gives the dotted form, if all of @pattern is two or more sound labels. */
bool read_wire_name(struct pattern *dotted, const struct pattern *pattern)
{
	struct wire_name name;
	unsigned int i;

	read_name(&name, pattern);
	if (name.count < 2 || name.start || name.end + !pattern->bytes[pattern->len - 1] != pattern->len)
		return false;
	dotted->len = 0;
	for (i = 0; i < name.count; i++) {
		if (!is_right(&name.labels[i]))
			return false;
		append(dotted, (const u8 *)".", !!i);
		append(dotted, pattern->bytes + name.labels[i].start, name.labels[i].len);
	}
	return is_common_top_level(&name, &name.labels[i - 1]) || name.end < pattern->len;
}

static bool is_ipv4_address(const struct pattern *pattern)
{
	unsigned int i;

	for (i = 0; i < pattern->len; i++)
		if (!isdigit(pattern->bytes[i]) && pattern->bytes[i] != '.')
			return false;
	return true;
}

/* DNS sends such a name in its xn-- form. */
static bool is_dotted_unicode(const struct pattern *pattern)
{
	struct pattern ascii = { 0 }, meant;
	u8 text[ALPHABET_MAX + 1] = {};
	unsigned int at, len;

	memcpy(text, pattern->bytes, pattern->len);
	for (at = 0; at < pattern->len; at += len) {
		len = utf8_len(text + at);
		if (!len)
			return false;
		ascii.bytes[ascii.len++] = len > 1 ? 'u' : text[at];
	}
	return ascii.len > strlen("a.bc") && intent_of_dns_name(&meant, &ascii);
}

static bool is_sound_name(const struct wire_name *name)
{
	unsigned int i;

	for (i = 0; i < name->count; i++)
		if (!is_right(&name->labels[i]) && (i || name->labels[i].length != NO_LENGTH))
			return false;
	return name->count && is_right(&name->labels[name->count - 1]) && !name->start &&
	       (name->end == name->pattern->len || !name->pattern->bytes[name->end]);
}

/* Turns the host of a URL, or the name beside a star, into labels. */
static void mend_web_form(struct name_flaw *flaw)
{
	struct pattern host = flaw->meant;
	struct name_flaw rest;

	if (host.len && find_dns_flaw(&rest, &host))
		flaw->meant = rest.meant;
}

/* Returns whether @pattern is a name that no DNS message holds in this form. */
bool find_dns_flaw(struct name_flaw *flaw, const struct pattern *pattern)
{
	struct wire_name name;

	*flaw = (struct name_flaw){ .kind = FLAW_DOTS };
	read_name(&name, pattern);
	/* The lengths 42 and 46 are a star and a dot. */
	if (is_sound_name(&name))
		return false;
	if (intent_of_dns_name(&flaw->meant, pattern)) {
		if (is_ipv4_address(pattern))
			flaw->meant.len = 0;
		return true;
	}
	flaw->meant.len = 0;
	if (is_dotted_unicode(pattern))
		return true;
	if (find_web_form(flaw, pattern) && !flaw->hostless) {
		mend_web_form(flaw);
		return true;
	}
	*flaw = (struct name_flaw){};
	return name.count && has_plain_labels(&name) && find_label_flaw(flaw, &name);
}
