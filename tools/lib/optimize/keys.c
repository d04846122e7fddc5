// SPDX-License-Identifier: GPL-2.0
/*
 * A rule's key is the pattern that stands for it in a gate. Any that it needs
 * would keep the verdicts; a rare one keeps ordinary packets out. Passing a gate
 * in vain costs some 50 searches, so a key should be in under 2% of the packets.
 */
#include <linux/ctype.h>

#include "keys.h"
#include "tools/lib/pattern/pattern.h"

/* What a byte adds to the rarity of a pattern that is text, or is not. A zero adds nothing. */
#define REPEATED_BYTE	1
#define TEXT_BYTE	3
#define BINARY_BYTE	4

/* Four letters, or three other bytes. Past twelve letters, length tells no more. */
#define RARE_ENOUGH	(4 * TEXT_BYTE)
#define RARITY_MAX	(12 * TEXT_BYTE)

/* In a narrow window three letters do, or two other bytes. */
#define NARROW_WINDOW	32
#define RARE_IF_NARROW	(2 * BINARY_BYTE)

/* What each doubling of the rules that share a pattern takes off: it is likely a keyword. */
#define SHARING_COST	(3 * TEXT_BYTE)

/* Any part of these is in much of their protocol's traffic. */
static const char *const common_texts[] = {
	"get / http/1.1\r\nhost: www.\r\nuser-agent: mozilla/5.0 (windows nt 10.0; win64; x64)",
	"\r\naccept: text/html,application/xhtml+xml\r\naccept-language: en-us",
	"\r\naccept-encoding: gzip, deflate\r\nreferer: http://www.\r\ncookie: ",
	"\r\nconnection: keep-alive\r\n\r\npost /index.html http/1.0\r\ncontent-length: ",
	"http/1.1 200 ok\r\nserver: \r\ndate: \r\ncache-control: ",
	"\r\ncontent-type: text/html; charset=utf-8\r\n",
	"<!doctype html><html><head><script src=\"https://www.</script></div><a href=\"",
	".php?id=.com/.net/.org/\003com\003net\003org\003www",
	" sip/2.0\r\nvia: sip/2.0/udp \r\nfrom: <sip:",
};

static unsigned int rarity(const struct search *search)
{
	unsigned int weight = TEXT_BYTE, sum = 0, i;
	const u8 *bytes = search->bytes;
	u8 lower[PATTERN_MAX];

	for (i = 0; i < search->len; i++) {
		lower[i] = tolower(bytes[i]);
		if (bytes[i] > '~' || (bytes[i] < ' ' && !strchr("\t\r\n", bytes[i])))
			weight = BINARY_BYTE;
	}
	for (i = 0; i < ARRAY_SIZE(common_texts); i++)
		if (memmem(common_texts[i], strlen(common_texts[i]), lower, search->len))
			return 0;
	for (i = 0; i < search->len; i++) {
		bool repeats = i > 1 && bytes[i] == bytes[i - 1] && bytes[i] == bytes[i - 2];

		if (bytes[i])
			sum += repeats ? REPEATED_BYTE : weight;
	}
	return min(sum, RARITY_MAX);
}

static bool has_choice(const struct run *run)
{
	return run->count == 1 && run->rules[0]->leading > 1;
}

void count_uses(struct dictionary *uses, const struct run *run)
{
	const struct rule_line *rule = run->rules[0];
	unsigned int i;

	for (i = 0; has_choice(run) && i < rule->leading; i++)
		++*dictionary_at(uses, rule->searches[i].bytes, rule->searches[i].len);
}

unsigned int choose_key(struct dictionary *uses, const struct run *run)
{
	const struct rule_line *rule = run->rules[0];
	unsigned int key = NO_KEY;
	int best = INT_MIN;
	size_t i;

	if (!has_choice(run)) {
		key = run->count > 1 ? run->varying : 0;
		for (i = 0; i < run->count; i++)
			if (rarity(&run->rules[i]->searches[key]) < RARE_ENOUGH)
				return NO_KEY;
		return key;
	}

	for (i = 0; i < rule->leading; i++) {
		const struct search *search = &rule->searches[i];
		int score = search->invert ? 0 : rarity(search);

		if (score < RARE_ENOUGH)
			continue;
		score -= SHARING_COST * fls(*dictionary_at(uses, search->bytes, search->len));
		if (score > best) {
			best = score;
			key = i;
		}
	}
	return key;
}

unsigned int choose_narrow_key(const struct run *run)
{
	const struct rule_line *rule = run->rules[0];
	unsigned int i;

	for (i = 0; run->count == 1 && i < rule->leading; i++) {
		const struct search *search = &rule->searches[i];

		if (!search->invert && search->to - search->from <= NARROW_WINDOW &&
		    rarity(search) >= RARE_IF_NARROW)
			return i;
	}
	return NO_KEY;
}
