// SPDX-License-Identifier: GPL-2.0
/*
 * Forward matching on the pattern's suffix automaton, also called its directed
 * acyclic word graph (Crochemore, "Transducers and repetitions", 1986).
 *
 * The search keeps the longest piece of the pattern that ends the text so far,
 * as a state and a length.  Where no edge fits the next byte, suffix links
 * shorten the piece until one does.  A piece as long as the pattern is a match.
 * A byte adds at most one to the length and a link takes at least one off, so
 * n bytes take at most 2n steps.
 *
 * No byte is needed again once it is passed, so no seam is kept between blocks.
 * Pick it for patterns of more than 255 bytes; fast does that by itself.
 */
#include <linux/kernel.h>

#include "automaton.h"
#include "matcher.h"
#include "word.h"

struct dawg {
	struct sm_matcher matcher;
	struct sm_automaton sa;
};

static const struct dawg *to_dawg(const struct sm_matcher *m)
{
	return container_of(m, struct dawg, matcher);
}

/*
 * At the root no match is under way, and the next one begins with the pattern's
 * first two bytes.  Returns a position from @pos to @len that is not past it.
 */
static unsigned int skip_to_start(const struct sm_matcher *m, const u8 *text, unsigned int pos,
				  unsigned int len)
{
	unsigned int second = m->len > 1;

	for (; len - pos > SM_WORD; pos += SM_WORD) {
		unsigned long marks = sm_zero_bytes(sm_probe_word(m->start[0], text + pos) |
						    sm_probe_word(m->start[1], text + pos + second));

		if (marks)
			return pos + sm_first_mark(marks);
	}
	return pos;
}

static unsigned int dawg_feed(const struct sm_matcher *m, struct sm_carry *carry,
			      const u8 *text, unsigned int len)
{
	const struct sm_automaton sa = to_dawg(m)->sa;
	u32 state = carry->node, matched = carry->matched;
	unsigned int pos = 0, end = SM_NONE;

	while (pos < len) {
		u32 next;
		u8 byte;

		if (state == SM_ROOT)
			pos = skip_to_start(m, text, pos, len);
		byte = m->fold[text[pos++]];
		for (;;) {
			sm_count(1);
			if (state < sa.text_len && m->folded[state] == byte) {
				next = state + 1;
				break;
			}
			next = sm_state_next(&sa, state, byte);
			if (next != SM_NO_EDGE || state == SM_ROOT)
				break;
			state = sm_state_link(&sa, state);
			matched = sm_state_len(&sa, state);
		}
		state = next;
		if (state != SM_ROOT && ++matched == sa.text_len) {
			end = pos;
			break;
		}
	}
	*carry = (struct sm_carry){ .node = state, .matched = matched };
	return end;
}

static struct sm_carry dawg_after_match(const struct sm_matcher *m)
{
	return (struct sm_carry){ .node = sm_last_state(&to_dawg(m)->sa), .matched = m->len };
}

static struct sm_matcher *dawg_prepare(const struct sm_request *req)
{
	struct sm_automaton sa;
	struct dawg *dawg;

	if (sm_automaton_init(&sa, req->len, req->gfp))
		return NULL;

	dawg = sm_matcher_alloc(&sm_dawg, req, sizeof(*dawg));
	if (!dawg) {
		sm_automaton_free(&sa);
		return NULL;
	}
	sm_automaton_append(&sa, dawg->matcher.folded, req->len);
	dawg->sa = sa;
	dawg->matcher.start[0] = sm_byte_probe(&dawg->matcher, 0);
	dawg->matcher.start[1] = sm_byte_probe(&dawg->matcher, req->len > 1);
	return &dawg->matcher;
}

static void dawg_release(struct sm_matcher *m)
{
	sm_automaton_free(&container_of(m, struct dawg, matcher)->sa);
}

const struct sm_algo sm_dawg = {
	.max_len	= U16_MAX,
	.prepare	= dawg_prepare,
	.release	= dawg_release,
	.feed		= dawg_feed,
	.after_match	= dawg_after_match,
};
