// SPDX-License-Identifier: GPL-2.0
/* Tells of each way in which the new rules may differ, and of all that a run removed. */
#include "optimize.h"
#include "tools/lib/message.h"
#include "tools/lib/optimize/memory_file.h"

typedef void (*note_visitor)(const char *code, char *text);

static bool has_chain(const struct saved_rules *rules, const char *name)
{
	size_t i;

	for (i = 0; i < rules->count; i++)
		if (dictionary_find(&rules->tables[i].index, name))
			return true;
	return false;
}

static void note_input(const struct outcome *outcome, note_visitor visit)
{
	const struct saved_rules *rules = &outcome->rewrite.input;
	const struct uncalled *uncalled = &outcome->rewrite.uncalled;
	const char *const *name;

	if (rules->lone_heading)
		visit("heading", format_text("no table follows the heading of iptables-save on line %u; see that none is missing",
					     rules->lone_heading));
	for (name = outcome->leave; name && *name; name++)
		if (!has_chain(rules, *name))
			visit("no-chain", format_text("--leave: the rules have no chain '%s'", *name));
	if (uncalled->dropped)
		visit("dropped", format_text("dropped %zu chain%s of an earlier run that nothing calls any more",
					     uncalled->dropped, plural(uncalled->dropped)));
	if (uncalled->kept)
		visit("uncalled", format_text("kept %zu chain%s of an earlier run that nothing seems to call; 'iptables -L' shows them with 0 references",
					      uncalled->kept, plural(uncalled->kept)));
}

static void note_rules(const struct rewrite *rewrite, note_visitor visit)
{
	size_t bm = rewrite->bm_count, windows = rewrite->tally.merged_windows;
	size_t changed = rewrite->tally.changed;

	if (bm)
		visit("bm", format_text("%zu rule%s used bm, which misses some matches, such as those across a packet's fragments; the new rules find those too",
					bm, plural(bm)));
	if (windows)
		visit("to", format_text("%zu merged rules have --to. On kernels such as Linux 5.10 it bounds only a match's start, while a set always bounds the end: there, use --keep-counters",
					windows));
	if (changed)
		visit("delete", format_text("iptables -D and -C will miss the %zu rewritten rule%s; if a program deletes or checks rules in a chain, name it with --leave",
					    changed, plural(changed)));
}

static void note_sets(const struct sets_file *file, note_visitor visit)
{
	struct memory_file text;
	size_t i;

	if (file->removed.count) {
		fprintf(memory_file_open(&text),
			"removed from %s what only an earlier form of these rules used:", file->path);
		for (i = 0; i < file->removed.count; i++)
			fprintf(text.file, " %s", file->removed.sets[i].name);
		visit("removed", memory_file_close(&text));
	}
	if (file->for_others)
		visit("shared", format_text("%s keeps %zu set%s of other runs, which these rules do not use",
					    file->path, file->for_others, plural(file->for_others)));
	if (file->unpacked)
		visit("unpacked", format_text("%s was compressed, and is plain text now", file->path));
}

void visit_notes(const struct outcome *outcome, note_visitor visit)
{
	note_input(outcome, visit);
	note_rules(&outcome->rewrite, visit);
	note_sets(&outcome->sets, visit);
}
