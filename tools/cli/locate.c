// SPDX-License-Identifier: GPL-2.0
/* strmatch locate: indexes a file once, and asks the index for each pattern. */
#include <linux/ctype.h>
#include <sys/stat.h>
#include <unistd.h>

#include "algos/automaton/index.h"
#include "tools/cli/find/hits.h"
#include "tools/cli/output/progress.h"
#include "tools/cli/output/report.h"
#include "tools/lib/capture/corpus.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/text/input.h"

/* How much is indexed between two reports of progress. */
#define STEP_SIZE	SZ_64K

struct locator {
	const struct options *options;
	const char *path;
	struct list list;
	struct corpus corpus;
	struct sm_index index;
	struct report report;
	u32 *found;
	size_t capacity;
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

static int compare_found(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) - (*(const u32 *)a < *(const u32 *)b);
}

static int compare_offset_to_piece(const void *key, const void *element)
{
	const struct piece *piece = element;
	u32 offset = *(const u32 *)key;

	return offset < piece->start ? -1 : offset >= piece->start + piece->len;
}

static struct excerpt excerpt_of(const struct corpus *corpus, const struct piece *piece)
{
	return (struct excerpt){
		.bytes = corpus->bytes + piece->start,
		.len = piece->len,
		.packet = piece->number,
	};
}

/* Packets lie end to end in the index: what spans two of them is no match. */
static void report_if_in_window(struct locator *locator, u32 offset, unsigned int len)
{
	const struct corpus *corpus = &locator->corpus;
	const struct piece *piece = bsearch(&offset, corpus->pieces, corpus->count,
					    sizeof(*piece), compare_offset_to_piece);
	struct excerpt excerpt = excerpt_of(corpus, piece);
	size_t at = offset - piece->start;

	if (at >= locator->options->from && at + len <= piece->len &&
	    at + len <= window_end(locator->options, piece->number))
		report_occurrence(&locator->report, &excerpt, at, len);
}

/* Puts the starts of @pattern into @locator->found, in rising order. Returns their number. */
static size_t look_up(struct locator *locator, struct strmatch_pattern pattern)
{
	u8 *key = copy_for_index(locator, pattern.bytes, pattern.len);
	const struct sm_index *index = &locator->index;
	u32 state = sm_index_walk(index, key, pattern.len), count, i;
	const u32 *ends;

	free(key);
	if (state == SM_NO_EDGE)
		return 0;
	ends = index->ends + sm_index_run(index, state);
	count = index->count[state];
	locator->found = make_room(locator->found, &locator->capacity, count,
				   sizeof(*locator->found));
	for (i = 0; i < count; i++)
		locator->found[i] = ends[i] - pattern.len;
	qsort(locator->found, count, sizeof(*locator->found), compare_found);
	return count;
}

static void locate_entry(struct locator *locator, size_t index)
{
	struct strmatch_pattern pattern = entry_pattern(&locator->list, index);
	size_t count = look_up(locator, pattern), i;

	report_begin(&locator->report, input_name(locator->path), &locator->list, index);
	for (i = 0; i < count; i++)
		report_if_in_window(locator, locator->found[i], pattern.len);
	report_end(&locator->report);
}

/* The file keeps to the index's limit, so only memory can run out. */
static void build_index(struct locator *locator)
{
	const struct corpus *corpus = &locator->corpus;
	struct sm_index *index = &locator->index;
	size_t done, len;

	must(sm_automaton_init(&index->sa, corpus->len, GFP_KERNEL) ? NULL : index);
	progress_start("step 1 of 3: indexing the file", corpus->len);
	for (done = 0; done < corpus->len; done += len) {
		u8 *piece;

		len = min_t(size_t, corpus->len - done, STEP_SIZE);
		piece = copy_for_index(locator, corpus->bytes + done, len);
		sm_automaton_append(&index->sa, piece, len);
		free(piece);
		progress_add(len);
	}
	progress_start("step 2 of 3: listing its places", 0);
	must(sm_index_complete(index, GFP_KERNEL) ? NULL : index);
	progress_end();
}

static bool output_is_a_file(void)
{
	struct stat status;

	return !fstat(STDOUT_FILENO, &status) && !isatty(STDOUT_FILENO) &&
	       !S_ISFIFO(status.st_mode);
}

static void locate_patterns(struct locator *locator)
{
	size_t i;

	build_index(locator);
	report_open(&locator->report, locator->options);

	/* Results that may reach the terminal must not land in the line of progress. */
	if (output_is_a_file())
		progress_start("step 3 of 3: looking up the patterns", locator->list.count);
	for (i = 0; i < locator->list.count && !ferror(stdout); i++) {
		locate_entry(locator, i);
		progress_add(1);
	}
	progress_end();
	sm_index_free(&locator->index);
}

/* An index knows no fields, so names are searched for as find does it. */
static void locate_names(struct locator *locator)
{
	const struct options *options = locator->options;
	struct hits *hits = hits_new(options, &locator->list);
	size_t i;

	for (i = 0; i < locator->corpus.count; i++) {
		struct excerpt excerpt = excerpt_of(&locator->corpus, &locator->corpus.pieces[i]);

		hits_collect(hits, &excerpt, options->from, window_end(options, excerpt.packet));
	}
	report_open(&locator->report, options);
	hits_report(hits, &locator->report, input_name(locator->path));
	hits_free(hits);
}

static enum status locate_all(struct locator *locator)
{
	bool sound = corpus_load(&locator->corpus, locator->path, STRMATCH_INDEX_MAX_LEN,
				 given(locator->options, OPT_RAW) ? CORPUS_PLAIN : CORPUS_ANY);

	if (!sound && !locator->corpus.len)
		report_open(&locator->report, locator->options);
	else if (locator->list.names)
		locate_names(locator);
	else
		locate_patterns(locator);
	return report_close(&locator->report, sound);
}

static enum status run_locate(const struct options *options)
{
	struct locator locator = { .options = options };
	enum status status = STATUS_ERROR;

	if (!options->string && !options->patterns)
		return usage_error("locate", "locate needs --string, --hex-string or --patterns");
	if (options->file_count > 1)
		return usage_error("locate", "locate takes one file");
	if (list_shares_input(options))
		return usage_error("locate", "the list and the file cannot both be standard input");

	locator.path = options->file_count ? options->files[0] : "-";
	if (options_read_list(options, &locator.list))
		status = locate_all(&locator);

	corpus_release(&locator.corpus);
	list_release(&locator.list);
	free(locator.found);
	return status;
}

static const char help[] =
"Usage: strmatch locate --string S [OPTION]... [FILE]\n"
"       strmatch locate --patterns LIST [--as KIND] [OPTION]... [FILE]\n"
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
	.accepts = PATTERN_OPTIONS,
	.help = help,
	.run = run_locate,
};
