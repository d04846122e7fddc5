// SPDX-License-Identifier: GPL-2.0
/* strmatch locate: indexes a file once, and asks the index for each pattern. */
#include <linux/ctype.h>

#include "text_index.h"
#include "tools/cli/output/report.h"
#include "tools/lib/capture/corpus.h"
#include "tools/lib/list/pattern_list.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/text/input.h"

struct locator {
	const struct options *options;
	const char *path;
	struct corpus corpus;
	struct strmatch_index *index;
	struct report report;
	u32 *offsets;
	size_t count, capacity;
};

/* The index knows no case, so --icase folds the text and each pattern, once. */
static u8 *copy_for_index(const struct locator *locator, const u8 *bytes, size_t len)
{
	bool icase = given(locator->options, OPT_ICASE);
	u8 *copy = must(malloc(len + 1));
	size_t i;

	for (i = 0; i < len; i++)
		copy[i] = icase ? toupper(bytes[i]) : bytes[i];
	return copy;
}

static int collect(unsigned int offset, void *arg)
{
	struct locator *locator = arg;

	locator->offsets = make_room(locator->offsets, &locator->capacity, locator->count + 1,
				     sizeof(*locator->offsets));
	locator->offsets[locator->count++] = offset;
	return 0;
}

static int compare_offsets(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) - (*(const u32 *)a < *(const u32 *)b);
}

static int compare_offset_to_piece(const void *key, const void *element)
{
	const struct piece *piece = element;
	u32 offset = *(const u32 *)key;

	return offset < piece->start ? -1 : offset >= piece->start + piece->len;
}

/* Packets lie end to end in the index: what spans two of them is no match. */
static void report_if_in_window(struct locator *locator, u32 offset, unsigned int len)
{
	const struct corpus *corpus = &locator->corpus;
	const struct piece *piece = bsearch(&offset, corpus->pieces, corpus->count,
					    sizeof(*piece), compare_offset_to_piece);
	struct excerpt excerpt = {
		.bytes = corpus->bytes + piece->start,
		.len = piece->len,
		.packet = piece->number,
	};
	size_t at = offset - piece->start;

	if (at >= locator->options->from && at + len <= piece->len &&
	    at + len <= window_end(locator->options, piece->number))
		report_occurrence(&locator->report, &excerpt, at);
}

static void locate_pattern(struct locator *locator, const struct pattern *pattern)
{
	u8 *key = copy_for_index(locator, pattern->bytes, pattern->len);
	size_t i;

	locator->count = 0;
	strmatch_index_for_each(locator->index, key, pattern->len, collect, locator);
	free(key);
	if (locator->count)
		qsort(locator->offsets, locator->count, sizeof(u32), compare_offsets);

	report_begin(&locator->report, input_name(locator->path), pattern);
	for (i = 0; i < locator->count; i++)
		report_if_in_window(locator, locator->offsets[i], pattern->len);
	report_end(&locator->report);
}

/* Tells of every bad line before the slow work starts. */
static bool list_is_sound(const char *path, const char *text)
{
	struct pattern_list list = { .at = text, .line = 1 };
	bool sound = true, empty = true;
	struct listed_pattern entry;

	while (pattern_list_next(&list, &entry)) {
		if (entry.error || entry.warning)
			complain("%s:%u: %s", input_name(path), entry.line,
				 entry.error ?: entry.warning);
		sound &= !entry.error;
		empty = false;
	}
	if (empty)
		complain("%s: there is no pattern in this file", input_name(path));
	return sound && !empty;
}

/* @list_text is the pattern file, or NULL for the command line's one pattern. */
static enum status locate_all(struct locator *locator, const char *list_text)
{
	struct pattern_list list = { .at = list_text };
	struct corpus *corpus = &locator->corpus;
	struct listed_pattern entry;
	bool sound;
	u8 *text;

	sound = corpus_load(corpus, locator->path, STRMATCH_INDEX_MAX_LEN,
			    given(locator->options, OPT_RAW) ? CORPUS_PLAIN : CORPUS_ANY);
	report_open(&locator->report, locator->options);
	if (!sound && !corpus->len)
		return report_close(&locator->report, false);

	text = copy_for_index(locator, corpus->bytes, corpus->len);
	locator->index = text_index_build(text, corpus->len);
	free(text);
	if (!list_text)
		locate_pattern(locator, &locator->options->pattern);
	while (list_text && !ferror(stdout) && pattern_list_next(&list, &entry))
		locate_pattern(locator, &entry.pattern);
	return report_close(&locator->report, sound);
}

static enum status run_locate(const struct options *options)
{
	struct locator locator = { .options = options };
	enum status status = STATUS_ERROR;
	char *list = NULL;

	if (!options->pattern.len && !options->patterns)
		return usage_error("locate", "locate needs --string, --hex-string or --patterns");
	if (options->file_count > 1)
		return usage_error("locate", "locate takes one file");
	locator.path = options->file_count ? options->files[0] : "-";
	if (options->patterns && !strcmp(options->patterns, "-") && !strcmp(locator.path, "-"))
		return usage_error("locate", "the list and the file cannot both be standard input");

	if (options->patterns)
		list = read_text_file(options->patterns);
	if (!options->patterns || (list && list_is_sound(options->patterns, list)))
		status = locate_all(&locator, list);

	strmatch_index_free(locator.index);
	corpus_release(&locator.corpus);
	free(locator.offsets);
	free(list);
	return status;
}

static const char help[] =
"Usage: strmatch locate --string S [OPTION]... [FILE]\n"
"       strmatch locate --patterns LIST [OPTION]... [FILE]\n"
"Index a file or capture of up to 16 MiB, and print what find would print.\n"
"\n"
PATTERN_HELP
JSON_HELP
"\n"
"Examples:\n"
"  strmatch locate --string ana banana.txt\n"
"  strmatch locate --patterns list.txt --count web.pcap\n";

const struct subcommand locate_command = {
	.name = "locate",
	.accepts = PATTERN_OPTIONS | BIT(OPT_PATTERNS),
	.help = help,
	.run = run_locate,
};
