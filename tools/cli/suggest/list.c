// SPDX-License-Identifier: GPL-2.0
/* suggest's answer as a list for a set. */
#include "cover.h"
#include "strmatch.h"
#include "suggestion.h"
#include "tools/cli/output/json.h"
#include "tools/lib/list/name_list.h"
#include "tools/lib/memory.h"

/* A line that could be a hosts file's would have the list refused, so it is written in hex. */
static void print_list_line(const struct pattern *pattern)
{
	char *line = pattern_format_line(pattern->bytes, pattern->len);
	unsigned int i;

	if (name_list_form(line)) {
		putchar('|');
		for (i = 0; i < pattern->len; i++)
			printf("%02x", pattern->bytes[i]);
		puts("|");
	} else {
		puts(line);
	}
	free(line);
}

/* All but the strings is a comment, so that "set load" reads the output. */
static void print_list(const struct suggestion *suggestion, const struct cover *cover)
{
	static const char *const causes[] = {
		[COVER_FULL] = "for which the list has no room",
		[COVER_UNSHARED] = "that would need a string each (--coverage 100% lists them too)",
		[COVER_UNSAFE] = "with no string that tells them from the wanted ones",
	};
	size_t i;

	print_hits(suggestion);
	if (total_hits(&suggestion->unwanted) < suggestion->needed)
		print_short_payloads(suggestion);
	if (cover->left)
		printf("# unwanted packets %s: %zu\n", causes[cover->end], cover->left);
	for (i = 0; i < cover->count; i++) {
		const struct cover_string *string = &cover->strings[i];

		printf("# in %zu packet%s\n", string->packets, plural(string->packets));
		print_list_line(&string->pattern);
	}
}

static void print_list_json(const struct suggestion *suggestion, const struct cover *cover)
{
	size_t i;

	json_open(NULL, '{');
	json_open("patterns", '[');
	for (i = 0; i < cover->count; i++) {
		const struct cover_string *string = &cover->strings[i];

		json_open(NULL, '{');
		json_bytes("pattern", string->pattern.bytes, string->pattern.len);
		json_number("length", string->pattern.len);
		json_number("hits", string->packets);
		json_close('}');
	}
	json_close(']');
	json_sides(suggestion);
	json_close('}');
}

static struct ts_config *prepare_set(const struct cover *cover)
{
	struct strmatch_pattern patterns[COVER_MAX];
	struct ts_config *config;
	size_t i;

	for (i = 0; i < cover->count; i++)
		patterns[i] = (struct strmatch_pattern){
			cover->strings[i].pattern.bytes, cover->strings[i].pattern.len
		};
	config = strmatch_prepare_any(patterns, cover->count, GFP_KERNEL, 0);
	return must(IS_ERR(config) ? NULL : config);
}

enum status suggest_list(struct suggestion *suggestion)
{
	const struct options *options = suggestion->options;
	struct cover_goal goal = {
		.needed = suggestion->needed,
		.min_len = options->min_length,
		.insist = given(options, OPT_COVERAGE),
	};
	struct cover cover;

	cover_find(&cover, &suggestion->unwanted.corpus, &suggestion->wanted.corpus, &goal);
	if (cover.count)
		count_both_sides(suggestion, prepare_set(&cover));
	if (given(options, OPT_JSON))
		print_list_json(suggestion, &cover);
	else
		print_list(suggestion, &cover);
	return total_hits(&suggestion->unwanted) >= (goal.insist ? goal.needed : 1) ?
	       STATUS_FOUND : STATUS_NOT_FOUND;
}
