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
#include <linux/slab.h>

#include "algos/automaton/automaton.h"
#include "matcher.h"
#include "word.h"

/* An edge is one word: its label above its target, so that edges sort by label. */
#define TARGET_BITS	24
#define TARGET_MASK	((1U << TARGET_BITS) - 1)

/* Up to this many edges are quicker to try in turn than to bisect. */
#define FEW_EDGES	4

/*
 * The builder's layout leaves room to grow.  A search gets a packed copy, in
 * which a state is named by its offset in words and its edges share its cache
 * line: at most 28 bytes for each byte of the pattern.
 */
struct node {
	u32 link;
	u16 link_len;
	u16 degree;
	u32 edges[];
};

struct dawg {
	struct sm_matcher matcher;
	u32 *nodes;
	u32 last;
};

static const struct dawg *to_dawg(const struct sm_matcher *m)
{
	return container_of(m, struct dawg, matcher);
}

/* Returns the target of the edge whose label is in the top byte of @key, or SM_NO_EDGE. */
static __always_inline u32 follow_edge(const struct node *node, u32 key)
{
	const u32 *edge = node->edges;
	unsigned int left = node->degree;

	sm_count(1);
	while (unlikely(left > FEW_EDGES)) {
		unsigned int half = left / 2;

		edge += edge[half] <= (key | TARGET_MASK) ? half : 0;
		left -= half;
	}
	for (; left; left--, edge++)
		if ((*edge ^ key) <= TARGET_MASK)
			return *edge ^ key;
	return SM_NO_EDGE;
}

/*
 * At the root no match is under way, and the next one begins with the pattern's
 * first two bytes.  Returns a position below @len that is not past it.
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
	for (; len - pos > 1 && m->fold[text[pos]] != m->folded[0]; pos++)
		sm_count_filtered(1);
	return pos;
}

static unsigned int dawg_feed(const struct sm_matcher *m, struct sm_carry *carry,
			      const u8 *text, unsigned int len)
{
	const u32 *nodes = to_dawg(m)->nodes;
	u32 state = carry->node, matched = carry->matched;
	unsigned int pos = 0, end = SM_NONE;

	while (pos < len) {
		u32 key, next;

		if (unlikely(state == SM_ROOT))
			pos = skip_to_start(m, text, pos, len);
		key = (u32)m->fold[text[pos++]] << TARGET_BITS;

		for (;;) {
			const struct node *node = (const struct node *)(nodes + state);

			next = follow_edge(node, key);
			if (next != SM_NO_EDGE || state == SM_ROOT)
				break;
			state = node->link;
			matched = node->link_len;
		}
		state = next;
		if (state != SM_ROOT && unlikely(++matched == m->len)) {
			end = pos;
			break;
		}
	}
	*carry = (struct sm_carry){ .node = state, .matched = matched };
	return end;
}

static struct sm_carry dawg_after_match(const struct sm_matcher *m)
{
	return (struct sm_carry){ .node = to_dawg(m)->last, .matched = m->len };
}

static void pack_state(struct node *node, const struct sm_automaton *sa, u32 state,
		       const u32 *offsets)
{
	u32 link = sm_state_link(sa, state);
	struct sm_edge edge;

	node->link = offsets[link];
	node->link_len = sm_state_len(sa, link);
	node->degree = 0;
	sm_for_each_edge(sa, state, &edge) {
		u32 word = (u32)edge.label << TARGET_BITS | offsets[edge.target];
		unsigned int slot = node->degree++;

		/* Insertion is cheap: more than SM_LIST_MAX edges come in order. */
		for (; slot && node->edges[slot - 1] > word; slot--)
			node->edges[slot] = node->edges[slot - 1];
		node->edges[slot] = word;
	}
}

/* Returns the packed states and sets @last, or returns NULL. */
static u32 *pack(const struct sm_automaton *sa, u32 *last, gfp_t gfp)
{
	u32 *offsets = sm_alloc_large(sa->state_count * sizeof(u32), gfp);
	u32 *nodes, state, words = 0;

	if (!offsets)
		return NULL;
	for (state = 0; state < sa->state_count; state++) {
		offsets[state] = words;
		words += sizeof(struct node) / sizeof(u32) + sm_state_degree(sa, state);
	}
	*last = offsets[sm_last_state(sa)];

	nodes = sm_alloc_large(words * sizeof(u32), gfp);
	for (state = 0; nodes && state < sa->state_count; state++)
		pack_state((struct node *)(nodes + offsets[state]), sa, state, offsets);
	kvfree(offsets);
	return nodes;
}

static struct sm_matcher *dawg_prepare(const struct sm_request *req)
{
	const u8 *fold = sm_fold_table(req->icase);
	struct sm_automaton sa;
	struct dawg *dawg;
	u32 *nodes, last, i;

	if (sm_automaton_init(&sa, req->len, req->gfp))
		return NULL;
	for (i = 0; i < req->len; i++)
		sm_automaton_append(&sa, &fold[req->pattern[i]], 1);
	nodes = pack(&sa, &last, req->gfp);
	sm_automaton_free(&sa);
	if (!nodes)
		return NULL;

	dawg = sm_matcher_alloc(&sm_dawg, req, sizeof(*dawg));
	if (!dawg) {
		kvfree(nodes);
		return NULL;
	}
	dawg->nodes = nodes;
	dawg->last = last;
	return &dawg->matcher;
}

static void dawg_release(struct sm_matcher *m)
{
	kvfree(to_dawg(m)->nodes);
}

const struct sm_algo sm_dawg = {
	.max_len	= U16_MAX,
	.prepare	= dawg_prepare,
	.release	= dawg_release,
	.feed		= dawg_feed,
	.after_match	= dawg_after_match,
};
