// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/err.h>
#include <linux/string.h>

#include "name_oracle.h"

/* The text from where a search begins, and the match that ends first so far. */
struct model {
	const struct name_rig *rig;
	const u8 *text;
	unsigned int from, len;
	struct strmatch_match best;
};

static bool same_byte(const struct model *m, u8 ours, u8 theirs)
{
	return ours == theirs ||
	       (m->rig->search.flags & TS_IGNORECASE && toupper(ours) == toupper(theirs));
}

static bool same_bytes(const struct model *m, const void *ours, unsigned int len, unsigned int pos)
{
	const u8 *bytes = ours;
	unsigned int i;

	for (i = 0; i < len; i++)
		if (pos + i >= m->len || !same_byte(m, bytes[i], m->text[pos + i]))
			return false;
	return true;
}

/* Which of SELF and BELOW @name needs to cover the dotted name from @start to @end; or 0. */
static u8 scope_of_dotted(const struct model *m, const struct sm_name *name, unsigned int start,
			  unsigned int end)
{
	if (end - start < name->len || !same_bytes(m, name->text, name->len, end - name->len))
		return 0;
	if (end - start == name->len)
		return STRMATCH_HOST_SELF;
	return m->text[end - name->len - 1] == '.' ? STRMATCH_HOST_BELOW : 0;
}

/* The same for labels that lie between @start and the zero at @end; both where it is in doubt. */
static u8 scope_of_labels(const struct model *m, const struct sm_name *name, unsigned int start,
			  unsigned int end)
{
	unsigned int first = end - name->len - 1, at, len;

	if (end - start <= name->len)
		return 0;
	for (at = 0; at < name->len; at += len + 1) {
		for (len = 0; at + len < name->len && name->text[at + len] != '.'; len++)
			;
		if (m->text[first + at] != len || !same_bytes(m, name->text + at, len, first + at + 1))
			return 0;
	}
	for (len = 1; len <= SM_LABEL_MAX && start + len < first && m->text[first - len]; len++)
		if (m->text[first - len - 1] == len)
			return m->text[first - 1] >= '!' && m->text[first - 1] < 0x7f ?
			       STRMATCH_HOST_BELOW : SM_HOST_ALL;
	return STRMATCH_HOST_SELF;
}

/* @match is the whole field, whose name lies between @start and @end. */
static void judge_field(struct model *m, u8 field, struct strmatch_match match, unsigned int start,
			unsigned int end)
{
	const struct sm_name *decides = NULL, *name;
	bool labels = field == STRMATCH_FIELD_DNS;
	u8 scope;
	u32 i;

	if (!labels && end > start && m->text[end - 1] == '.')
		end--;
	for (i = 0; i < m->rig->count; i++) {
		name = name_at(m->rig, i);
		if (name->field != field)
			continue;
		scope = (labels ? scope_of_labels : scope_of_dotted)(m, name, start, end);
		if (!(name->flags & scope) || (name->flags & STRMATCH_HOST_EXCEPT && ~name->flags & scope))
			continue;
		if (!decides || name->len > decides->len ||
		    (name->len == decides->len && name->flags & STRMATCH_HOST_EXCEPT)) {
			decides = name;
			match.pattern = i;
		}
	}
	if (!decides || decides->flags & STRMATCH_HOST_EXCEPT || match.end >= m->best.end)
		return;
	if (labels || decides->len < end - start)
		match.start = end - decides->len - 1;
	m->best = match;
}

static void try_dns(struct model *m, unsigned int pos)
{
	if (!m->text[pos])
		judge_field(m, STRMATCH_FIELD_DNS, (struct strmatch_match){ .end = pos + 1 },
			    pos - min_t(unsigned int, pos - m->from, SM_FIELD_MAX), pos);
}

static void try_tls(struct model *m, unsigned int pos)
{
	unsigned int start = pos + 3, end, i;

	if (start > m->len || m->text[pos] || m->text[pos + 1])
		return;
	end = start + m->text[pos + 2];
	for (i = start; i < end; i++)
		if (i >= m->len || m->text[i] <= ' ')
			return;
	judge_field(m, STRMATCH_FIELD_TLS, (struct strmatch_match){ 0, pos, end }, start, end);
}

static bool is_any(const struct model *m, unsigned int pos, const char *bytes)
{
	return pos < m->len && m->text[pos] && strchr(bytes, m->text[pos]);
}

static void try_http(struct model *m, unsigned int pos)
{
	unsigned int start = pos + strlen("\nHost:"), end, last;

	if (!same_bytes(m, "\nHost:", start - pos, pos))
		return;
	while (is_any(m, start, " \t"))
		start++;
	for (end = start; end < m->len && m->text[end] > ' ' && m->text[end] != ':'; end++)
		;
	for (last = end; is_any(m, last, " \t"); last++)
		;
	if (end - start <= U8_MAX && (is_any(m, end, ":") || is_any(m, last, "\r\n")))
		judge_field(m, STRMATCH_FIELD_HTTP, (struct strmatch_match){ 0, pos, last + 1 }, start,
			    end);
}

static unsigned int naive_winner(const struct name_rig *rig, unsigned int from,
				 struct sm_winner *winner)
{
	const struct search *s = &rig->search;
	struct model m = { rig, s->text, from, s->text_len, .best.end = UINT_MAX };
	struct strmatch_match pattern = { .end = UINT_MAX };
	unsigned int pos;

	for (pos = from; pos < min(m.len, m.best.end) && !rig->unmodelled; pos++) {
		try_dns(&m, pos);
		try_tls(&m, pos);
		try_http(&m, pos);
	}
	if (s->set)
		pattern = naive_find_any(s, from);
	winner->is_name = m.best.end < pattern.end ||
			  (m.best.end == pattern.end && m.best.start <= pattern.start);
	winner->index = winner->is_name ? m.best.pattern : pattern.pattern;
	return min(m.best.end, pattern.end);
}

static unsigned int model_find(const struct search *s, unsigned int from)
{
	struct sm_winner winner;

	return naive_winner(container_of(s, struct name_rig, search), from, &winner);
}

static unsigned int rig_find(struct ts_config *conf, struct ts_state *state)
{
	struct name_rig *rig = container_of(conf, struct name_rig, conf);
	unsigned int from = state->offset, end;
	struct sm_winner got, expected;

	end = sm_names_find(rig->table, rig->patterns, rig->search.flags & TS_IGNORECASE, conf,
			    state, &got);
	if (end != UINT_MAX && end == naive_winner(rig, from, &expected))
		rig->wrong_winner |= got.index != expected.index || got.is_name != expected.is_name;
	return end;
}

bool name_rig_add(struct name_rig *rig, u8 field, u8 flags, const void *text, u8 len)
{
	struct sm_name *name = name_at(rig, rig->count);

	*name = (struct sm_name){ field, flags, len };
	memcpy(name->text, text, len);
	if (!sm_name_is_sound(name))
		return false;
	rig->offsets[rig->count] = rig->count * NAME_ROOM;
	rig->count++;
	return true;
}

void name_rig_release(struct name_rig *rig)
{
	sm_names_free(rig->table);
	sm_set_free(rig->patterns);
	rig->table = NULL;
	rig->patterns = NULL;
}

int name_rig_build(struct name_rig *rig)
{
	static struct ts_ops ops = { .find = rig_find };
	struct search *s = &rig->search;

	name_rig_release(rig);
	rig->conf.ops = &ops;
	s->model = model_find;
	rig->table = sm_names_build(rig->records, rig->offsets, rig->count, false, GFP_KERNEL);
	if (s->set)
		rig->patterns = sm_set_build(s->set, s->set_count, s->flags & TS_IGNORECASE, false,
					     GFP_KERNEL);
	return PTR_ERR_OR_ZERO(rig->table) ?: PTR_ERR_OR_ZERO(rig->patterns);
}

struct verdict name_rig_judge(struct name_rig *rig)
{
	struct verdict v;

	rig->wrong_winner = false;
	v = judge_search(&rig->conf, &rig->search);
	if (!v.fault && rig->wrong_winner)
		v.fault = "it names the wrong entry";
	return v;
}
