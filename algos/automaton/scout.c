// SPDX-License-Identifier: GPL-2.0
/*
 * Warms the caches for the builder, and changes nothing.
 *
 * In a large automaton each step of the builder is a cache miss, and the next
 * step depends on it.  But the states that a byte will visit are nearly those
 * that matching it against the automaton so far would, and that can start
 * anywhere.  So scouts match stretches of the coming text side by side, and
 * their misses overlap.
 */
#include <linux/prefetch.h>

#include "automaton.h"

/* A scout starts at the root, and needs about this many bytes to get as deep as the builder. */
#define RUN_UP	12

/* About as many as a CPU can have misses under way. */
#define SCOUTS	16
#define STRETCH	(SM_SCOUT_BYTES / SCOUTS)

struct scout {
	u32 state;
	u16 pos, end;
};

static void fetch_edges(const struct sm_automaton *sa, u32 state, u8 label)
{
	const struct sm_state *s = &sa->states[state];
	const u32 *block = sa->pool + s->edges;
	u32 degree = s->degree;

	prefetch(&sa->states[s->link]);
	if (degree > SM_LIST_MAX) {
		prefetch(block + label);
	} else if (degree > 1) {
		prefetch(block);
		prefetch(block + sm_list_label_words(degree) + degree - 1);
	}
}

static void advance(const struct sm_automaton *sa, struct scout *scout, u8 label)
{
	u32 next = sm_state_next(sa, scout->state, label), link = sm_state_link(sa, scout->state);

	if (next != SM_NO_EDGE || scout->state == SM_ROOT) {
		/* If the builder splits the target, it goes on to the edges of shorter suffixes. */
		fetch_edges(sa, link, label);
		scout->pos++;
	} else {
		next = link;
	}
	scout->state = next;
	prefetch(&sa->states[next]);
}

/* @text has SM_SCOUT_BYTES bytes.  A scout takes at most two steps for each of its own. */
void sm_automaton_scout(const struct sm_automaton *sa, const u8 *text)
{
	struct scout scouts[SCOUTS];
	unsigned int active = SCOUTS, i;

	for (i = 0; i < SCOUTS; i++)
		scouts[i] = (struct scout){ SM_ROOT, i ? i * STRETCH - RUN_UP : 0, (i + 1) * STRETCH };

	while (active) {
		for (i = 0; i < active; i++)
			fetch_edges(sa, scouts[i].state, text[scouts[i].pos]);
		for (i = active; i--;) {
			advance(sa, &scouts[i], text[scouts[i].pos]);
			if (scouts[i].pos == scouts[i].end)
				scouts[i] = scouts[--active];
		}
	}
}
