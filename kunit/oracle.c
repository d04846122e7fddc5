// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "kernel/any.h"
#include "oracle.h"

/* Hands out blocks as skb_seq_read() does: one that is left behind is gone. */
struct reader {
	struct ts_state state;
	const struct search *search;
	unsigned int start, end, count;
	u8 *copy;
	const char *fault;
};

static bool occurs_at(const struct search *s, const u8 *pattern, unsigned int len, unsigned int pos)
{
	bool icase = s->flags & TS_IGNORECASE;
	unsigned int i;

	for (i = 0; i < len; i++) {
		u8 ours = pattern[i], theirs = s->text[pos + i];

		if (ours != theirs && (!icase || toupper(ours) != toupper(theirs)))
			return false;
	}
	return true;
}

struct strmatch_match naive_find_any(const struct search *s, unsigned int from)
{
	struct strmatch_match best = { .end = UINT_MAX };
	unsigned int end, i, len;

	for (end = from + 1; end <= s->text_len && best.end == UINT_MAX; end++) {
		for (i = 0; i < s->set_count; i++) {
			len = s->set[i].len;
			if (len <= end - from && occurs_at(s, s->set[i].bytes, len, end - len) &&
			    (best.end == UINT_MAX || end - len < best.start))
				best = (struct strmatch_match){ i, end - len, end };
		}
	}
	return best;
}

/* What textsearch should answer: a pattern's start, or the end of a set's match. */
unsigned int naive_find(const struct search *s, unsigned int from)
{
	unsigned int pos;

	if (s->model)
		return s->model(s, from);
	if (s->set)
		return naive_find_any(s, from).end;
	for (pos = from; pos + s->pattern_len <= s->text_len; pos++)
		if (occurs_at(s, s->pattern, s->pattern_len, pos))
			return pos;
	return UINT_MAX;
}

static unsigned int next_block(unsigned int consumed, const u8 **block, struct ts_config *conf,
			       struct ts_state *state)
{
	struct reader *r = container_of(state, struct reader, state);
	const struct search *s = r->search;

	kfree(r->copy);
	r->copy = NULL;
	if (consumed < r->start) {
		r->fault = "it asked for a block that it had left";
		return 0;
	}
	while (consumed >= r->end) {
		unsigned int size = s->block_count ? s->blocks[r->count++ % s->block_count] : 0;

		r->start = r->end;
		if (r->start == s->text_len)
			return 0;
		r->end += min(size ?: UINT_MAX, s->text_len - r->start);
	}

	*block = s->text + consumed;
	if (s->isolate) {
		r->copy = kmalloc(r->end - consumed, GFP_ATOMIC);
		if (r->copy)
			*block = memcpy(r->copy, *block, r->end - consumed);
	}
	return r->end - consumed;
}

/* The first match of a set again, for its pattern and its start. */
static bool names_right_pattern(struct ts_config *conf, const struct search *s)
{
	struct strmatch_match expected = naive_find_any(s, 0), got = {};
	struct reader r = { .search = s };

	sm_any_find(conf, conf, &r.state, &got);
	kfree(r.copy);
	return !memcmp(&got, &expected, sizeof(got));
}

/* Takes every match from @conf, as a caller of textsearch_next() does. */
struct verdict judge_search(struct ts_config *conf, const struct search *s)
{
	unsigned int step = s->flags & STRMATCH_OVERLAP ? 1 : s->pattern_len;
	struct reader r = { .search = s };
	struct verdict v = {};

	conf->get_next_block = next_block;
	conf->finish = NULL;
	v.got = textsearch_find(conf, &r.state);
	v.expected = naive_find(s, 0);

	while (!r.fault) {
		if (v.got != v.expected)
			r.fault = "the answer is wrong";
		else if (memchr_inv(r.state.cb, 0, sizeof(r.state.cb)))
			r.fault = "it wrote to the caller's ts_state.cb";
		else if (v.got == UINT_MAX)
			break;
		else if (r.state.offset != v.got + s->pattern_len)
			r.fault = "state->offset is not the match's end";
		else if (r.start >= r.state.offset)
			r.fault = "it fetched a block beyond the match";
		if (r.fault)
			break;
		v.matches++;
		v.expected = naive_find(s, v.got + step);
		v.got = textsearch_next(conf, &r.state);
	}
	kfree(r.copy);
	v.fault = r.fault;
	if (!v.fault && s->set && !s->model && v.matches && !names_right_pattern(conf, s))
		v.fault = "it names the wrong pattern";
	return v;
}
