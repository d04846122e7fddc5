// SPDX-License-Identifier: GPL-2.0
/* A watch in JSON, for watch add, watch list and set save. */
#include <netinet/in.h>

#include "tools/cli/output/json.h"
#include "tools/lib/watches/words.h"
#include "watch.h"

static void print_ports(const struct watch *watch)
{
	unsigned int i;

	json_open("ports", '[');
	for (i = 0; i < watch->range_count; i++) {
		json_open(NULL, '[');
		json_number(NULL, watch->ranges[i].first);
		json_number(NULL, watch->ranges[i].last);
		json_close(']');
	}
	json_close(']');
}

static void print_results(const struct watch *watch, bool with_counts)
{
	u32 result;

	json_open("results", '[');
	for (result = 0; result < STRMATCH_WATCH_FIRST_SET + watch->set_count; result++) {
		if (!watch_gives(watch, result))
			continue;
		json_open(NULL, '{');
		json_string("result", watch_result_word(result));
		if (result >= STRMATCH_WATCH_FIRST_SET)
			json_string("set", watch->sets[result - STRMATCH_WATCH_FIRST_SET]);
		json_number("mark", watch_mark(watch, result));
		if (with_counts)
			json_number("count", watch->live.results[result]);
		json_close('}');
	}
	json_close(']');
}

static void print_causes(const char *key, const u64 *counts, u32 len, const char *(*word)(u32))
{
	u32 i;

	json_open(key, '{');
	for (i = 0; i < len; i++)
		json_number(word(i), counts[i]);
	json_close('}');
}

void watch_print_json(const char *key, const struct watch *watch, bool with_counts)
{
	unsigned int i;

	json_open(key, '{');
	json_string("name", watch->name);
	json_bool("hello", watch->hello);
	json_string("protocol", watch->protocol == IPPROTO_TCP ? "tcp" : "udp");
	print_ports(watch);
	json_number("if_mark", watch->if_mark);
	json_number("if_mask", watch->if_mask);
	json_number("mask", watch->mask);
	json_open("sets", '[');
	for (i = 0; i < watch->set_count; i++)
		json_string(NULL, watch->sets[i]);
	json_close(']');
	print_results(watch, with_counts);
	if (with_counts && watch->hello) {
		print_causes("unreadable", watch->live.unreadable, __STRMATCH_WATCH_CAUSES,
			     watch_cause_word);
		print_causes("drops", watch->live.drops, __STRMATCH_WATCH_DROPS, watch_drop_word);
	}
	json_close('}');
}
