// SPDX-License-Identifier: GPL-2.0
/* strmatch watch list: each watch, the match for each of its results, and its counts. */
#include "tools/cli/output/json.h"
#include "tools/lib/watches/words.h"
#include "watch.h"

#define CELL_SIZE	64

/* nft's "and" is its "&", and needs no quotes in a shell. Returns the length. */
static int nft_match(char *cell, const struct watch *watch, u32 result)
{
	return snprintf(cell, CELL_SIZE, "%s mark and 0x%x == 0x%x", watch->hello ? "ct" : "meta",
			watch->mask, watch_mark(watch, result));
}

static int result_label(char *cell, const struct watch *watch, u32 result)
{
	if (result < STRMATCH_WATCH_FIRST_SET)
		return snprintf(cell, CELL_SIZE, "%s", watch_result_word(result));
	return snprintf(cell, CELL_SIZE, "set %s", watch->sets[result - STRMATCH_WATCH_FIRST_SET]);
}

static void print_results(const struct watch *watch)
{
	u32 end = STRMATCH_WATCH_FIRST_SET + watch->set_count, result;
	char label[CELL_SIZE], match[CELL_SIZE];
	int label_width = 0, match_width = nft_match(match, watch, end - 1);

	for (result = 0; result < end; result++)
		label_width = max(label_width, result_label(label, watch, result));
	printf("  %-*s %11s  %-*s  IPTABLES\n", label_width, "RESULT",
	       watch->hello ? "CONNECTIONS" : "PACKETS", match_width, "NFTABLES");
	for (result = 0; result < end; result++) {
		if (!watch_gives(watch, result))
			continue;
		result_label(label, watch, result);
		nft_match(match, watch, result);
		printf("  %-*s %11llu  %-*s  -m %s --mark 0x%x/0x%x\n", label_width, label,
		       watch->live.results[result], match_width, match,
		       watch->hello ? "connmark" : "mark", watch_mark(watch, result), watch->mask);
	}
}

/* Only those that have occurred. */
static void print_causes(const char *title, const u64 *counts, u32 len, const char *(*word)(u32))
{
	bool any = false;
	u32 i;

	printf("  %s:", title);
	for (i = 0; i < len; i++) {
		if (counts[i])
			printf("%s %s %llu", any ? "," : "", word(i), counts[i]);
		any |= counts[i];
	}
	puts(any ? "" : " none");
}

static void print_watch(const struct watch *watch)
{
	watch_write(watch, stdout);
	putchar('\n');
	print_results(watch);
	if (!watch->hello)
		return;
	print_causes("unreadable connections", watch->live.unreadable, __STRMATCH_WATCH_CAUSES,
		     watch_cause_word);
	print_causes("dropped segments", watch->live.drops, __STRMATCH_WATCH_DROPS, watch_drop_word);
}

/* Each watch of hellos tells how much all of them are following. Returns one, or NULL. */
static const struct watch *follower(const struct watch *watches, size_t count)
{
	while (count--)
		if (watches[count].hello)
			return &watches[count];
	return NULL;
}

static void print_as_text(const struct watch *watches, size_t count)
{
	const struct watch *any = follower(watches, count);
	size_t i;

	for (i = 0; i < count; i++) {
		if (i)
			putchar('\n');
		print_watch(&watches[i]);
	}
	if (any)
		printf("\nAll watches are following %llu connection%s, in %llu KiB.\n",
		       any->live.connections, plural(any->live.connections),
		       DIV_ROUND_UP(any->live.bytes, SZ_1K));
}

static void print_as_json(const struct watch *watches, size_t count)
{
	const struct watch *any = follower(watches, count);
	size_t i;

	json_open(NULL, '{');
	json_open("watches", '[');
	for (i = 0; i < count; i++)
		watch_print_json(NULL, &watches[i], true);
	json_close(']');
	if (any) {
		json_number("following", any->live.connections);
		json_number("memory", any->live.bytes);
	}
	json_close('}');
}

static enum status run_list(const struct options *options)
{
	struct watches live = {};
	bool sound = watch_name_is_sound(options, "watch list") && live_watches(&live);
	const struct watch *first = live.each;
	size_t count = live.count;

	if (sound && options->file_count) {
		first = watches_find(&live, options->files[0]);
		count = 1;
		sound = first;
		if (!sound)
			complain("there is no watch named '%s'", options->files[0]);
	}
	if (sound)
		(given(options, OPT_JSON) ? print_as_json : print_as_text)(first, count);
	watches_release(&live);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

static const char help[] =
"Usage: strmatch watch list [OPTION]... [NAME]\n"
"Show all watches in the order in which they run, or the watch NAME: how it was\n"
"added, how often it gave each result, and the match to paste into a rule. For\n"
"--hello it also counts why connections were unreadable and segments dropped.\n"
"A connection counts once as waiting, and once more when it is judged.\n"
"\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch watch list web\n";

const struct subcommand watch_list_command = {
	.name = "watch list",
	.help = help,
	.run = run_list,
};
