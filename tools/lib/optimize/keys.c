// SPDX-License-Identifier: GPL-2.0
/*
 * A rule's key is the pattern that stands for it in a gate. Any that it needs
 * would keep the verdicts; a rare one keeps ordinary packets out. Passing a gate
 * in vain costs some 50 searches, so a key should be in under 2% of the packets.
 */
#include <linux/ctype.h>

#include "keys.h"
#include "tools/lib/pattern/pattern.h"

/* What a byte adds to a pattern's rarity. A zero adds nothing. */
#define REPEATED_BYTE	1
#define TEXT_BYTE	3
#define BINARY_BYTE	4

/* Four letters, or three other bytes. Past twelve letters, length tells no more. */
#define RARE_ENOUGH	(4 * TEXT_BYTE)
#define RARITY_MAX	(12 * TEXT_BYTE)

/* What each doubling of the rules that share a pattern takes off: it is likely a keyword. */
#define SHARING_COST	(2 * TEXT_BYTE)

/* Any part of this is in much of the traffic that has it at all. */
static const char common_text[] =
	"get / http/1.1\r\nhost: www.\r\nuser-agent: mozilla/5.0 (windows nt 10.0; win64; x64) "
	"\r\naccept: text/html,application/xhtml+xml\r\naccept-language: en-us\r\n"
	"accept-encoding: gzip, deflate\r\nreferer: http://www.\r\nconnection: keep-alive\r\n"
	"cookie: \r\n\r\npost /index.html http/1.0\r\ncontent-type: text/html; charset=utf-8\r\n"
	"content-length: \r\nhttp/1.1 200 ok\r\nserver: \r\ndate: \r\ncache-control: \r\n"
	"<!doctype html><html><head><script src=\"https://www.</script></div><a href=\".php?id="
	".com/.net/.org/\003com\003net\003org\003www sip/2.0\r\nvia: sip/2.0/udp \r\nfrom: <sip:";

static unsigned int rarity(const struct search *search)
{
	unsigned int sum = 0, i;
	u8 lower[PATTERN_MAX];

	for (i = 0; i < search->len; i++) {
		u8 byte = search->bytes[i];

		lower[i] = tolower(byte);
		if (!byte)
			continue;
		if (i > 1 && byte == search->bytes[i - 1] && byte == search->bytes[i - 2])
			sum += REPEATED_BYTE;
		else
			sum += byte >= '\t' && byte <= '~' ? TEXT_BYTE : BINARY_BYTE;
	}
	if (memmem(common_text, strlen(common_text), lower, search->len))
		return 0;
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
