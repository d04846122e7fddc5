// SPDX-License-Identifier: GPL-2.0
/* strmatch find: streams files and captures through a backend of the module, or a set. */
#include <malloc.h>

#include "hello.h"
#include "hits.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/search.h"

#define CHUNK_SIZE	(4 * SZ_64K)
/* A match stays in memory until it ends, and a Host line can hold any number of blanks. */
#define MATCH_MAX	(1024 * MIB)

/**
 * struct finder - a run of find
 * @options: the command line
 * @list: what it searches for
 * @config: the backend for a single pattern, or NULL
 * @hits: otherwise, the search for a list
 * @report: the output
 */
struct finder {
	const struct options *options;
	struct list list;
	struct ts_config *config;
	struct hits *hits;
	struct report report;
};

/*
 * Finds the matches that lie between @from and @to of @excerpt. Those of a single
 * pattern are reported at once, since the input may be live. Returns false when
 * the output is broken.
 */
static bool find_between(struct finder *finder, const struct excerpt *excerpt, u64 from, u64 to)
{
	struct ts_state state;
	unsigned int at;

	if (finder->hits) {
		hits_collect(finder->hits, excerpt, from, to);
		return true;
	}
	at = search_first(finder->config, &state, excerpt->bytes, excerpt->len, from, to);
	for (; at != UINT_MAX; at = textsearch_next(finder->config, &state))
		report_occurrence(&finder->report, excerpt, from + at, finder->options->pattern.len);
	return !fflush(stdout);
}

static bool find_in_packet(const struct packet *packet, u64 number, void *arg)
{
	struct excerpt excerpt = { .bytes = packet->data, .len = packet->len, .packet = number };
	struct finder *finder = arg;

	return find_between(finder, &excerpt, finder->options->from,
			    window_end(finder->options, true));
}

static u64 minus_or_zero(u64 a, u64 b)
{
	return a > b ? a - b : 0;
}

/*
 * textsearch's offsets have 32 bits, so each chunk is a search of its own, which overlaps
 * the last. A list's search goes on. A match is reported once the context after it has been read.
 */
static bool find_in_stream(struct finder *finder, struct input *input)
{
	const struct options *options = finder->options;
	size_t overlap = finder->hits ? 0 : options->pattern.len - 1, capacity = 0, needed = 0;
	u64 to = window_end(options, false);
	u64 next = options->from;	/* where the next chunk's search starts */
	struct excerpt excerpt = {};
	u8 *buffer = NULL;

	while (needed <= MATCH_MAX) {
		size_t spent;
		ssize_t got;
		u64 end;

		buffer = make_room(buffer, &capacity, excerpt.len + CHUNK_SIZE, 1);
		got = input_read(input, buffer + excerpt.len, CHUNK_SIZE);
		excerpt.bytes = buffer;
		excerpt.len += got > 0 ? got : 0;
		end = minus_or_zero(excerpt.len, got > 0 ? options->context : 0);
		end = min(end, to - excerpt.offset);
		if (!find_between(finder, &excerpt, next - excerpt.offset, end) ||
		    got <= 0 || excerpt.offset + end == to)
			break;

		next = max(next, minus_or_zero(excerpt.offset + end, overlap));
		needed = finder->hits ? hits_needs(finder->hits) : 0;
		spent = min_t(u64, minus_or_zero(next - excerpt.offset, needed + options->context),
			      excerpt.len);
		excerpt.offset += spent;
		excerpt.len -= spent;
		if (spent)
			memmove(buffer, buffer + spent, excerpt.len);
	}
	free(buffer);
	if (needed > MATCH_MAX)
		complain("%s: a Host line is longer than 1 GiB", input->name);
	return !input->failed && needed <= MATCH_MAX;
}

static bool find_in_input(struct finder *finder, struct input *input, bool is_capture)
{
	bool sound;

	if (finder->config)
		report_begin(&finder->report, input->name, &finder->list, 0);
	if (is_capture)
		sound = capture_read(input, find_in_packet, finder);
	else
		sound = find_in_stream(finder, input);

	if (finder->config && input->refused)
		report_cancel(&finder->report);
	else if (finder->config)
		report_end(&finder->report);
	else if (!input->refused)
		hits_report(finder->hits, &finder->report, input->name);
	return sound;
}

static bool find_in_file(struct finder *finder, const char *path)
{
	struct input input;
	bool sound, is_capture;

	is_capture = input_open(&input, path, INPUT_UNLIMITED) &&
		     !given(finder->options, OPT_RAW) && input_is_capture(&input);
	sound = !input.failed && find_in_input(finder, &input, is_capture);
	input_close(&input);
	if (!given(finder->options, OPT_JSON))
		flush_complaints();
	return sound;
}

static enum status find_in_files(struct finder *finder)
{
	const struct options *options = finder->options;
	bool sound = true;
	int i;

	report_open(&finder->report, options);
	if (!options->file_count)
		sound = find_in_file(finder, "-");
	for (i = 0; i < options->file_count && !ferror(stdout); i++)
		sound &= find_in_file(finder, options->files[i]);
	return report_close(&finder->report, sound);
}

static enum status find_pattern(struct finder *finder)
{
	const struct options *options = finder->options;
	enum status status;

	finder->config = search_prepare(options->algo, &options->pattern,
					given(options, OPT_ICASE));
	status = find_in_files(finder);
	textsearch_destroy(finder->config);
	return status;
}

static enum status find_list(struct finder *finder)
{
	const struct options *options = finder->options;
	enum status status;

	if (given(options, OPT_ALGO) && strcmp(options->algo, "set"))
		complain("a list is searched as a set, which gives the answers of %s", options->algo);
	finder->hits = hits_new(options, &finder->list);
	status = find_in_files(finder);
	hits_free(finder->hits);
	return status;
}

static enum status run_find(const struct options *options)
{
	struct finder finder = { .options = options };
	enum status status;

	if (!options->string && !options->patterns && !given(options, OPT_HELLO))
		return usage_error("find", "find needs --string, --hex-string or --patterns");
	if (list_shares_input(options))
		return usage_error("find", "the list and a file cannot both be standard input");
	if (given(options, OPT_HELLO))
		return find_hellos(options);
	if (given(options, OPT_ALL))
		return usage_error("find", "--all is for --hello");

	/* Else glibc moves a large list's growing arrays to the heap, and keeps each old copy. */
	mallopt(M_MMAP_THRESHOLD, 2 * SZ_64K);
	if (!options_read_list(options, &finder.list))
		status = STATUS_ERROR;
	else if (options->patterns || options->as != KIND_PATTERN)
		status = find_list(&finder);
	else
		status = find_pattern(&finder);
	list_release(&finder.list);
	return status;
}

static const char help[] =
"Usage: strmatch find --string S [OPTION]... [FILE]...\n"
"       strmatch find --patterns LIST [--as KIND] [OPTION]... [FILE]...\n"
"       strmatch find --hello [--patterns LIST] [OPTION]... [CAPTURE]...\n"
"Print every occurrence, overlapping ones too: OFFSET in a plain file, and\n"
"PACKET:OFFSET in a capture, where offsets count from the IP header. With no\n"
"FILE, or with -, read standard input. A list takes one pass, and its results\n"
"come in its order when the file ends.\n"
"\n"
PATTERN_HELP
"  --algo A         fast (the default), twoway, rf, rc or dawg\n"
"  --hello          judge TCP connections by their TLS server name, as a watch\n"
"                   does, however it is cut; print those that are listed, as\n"
"                   PACKET CLIENT SERVER listed NAME ENTRY. Implies --icase, and\n"
"                   --as is tls unless it is given\n"
"  --all            with --hello, print unlisted and unreadable connections too;\n"
"                   this is the default when there is no list\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch find --string \"GET /\" --context web.pcap\n"
"  strmatch find --hex-string \"|04|ripe|03|net|00|\" --from 40 --to 50 dns.pcap\n"
"  strmatch find --count --icase --string jndi access.log.gz\n"
"  strmatch find --patterns ad-servers.hosts --as dns --icase dns.pcap\n"
"  strmatch find --hello --patterns allowed.txt --all web.pcap\n";

const struct subcommand find_command = {
	.name = "find",
	.accepts = PATTERN_OPTIONS | BIT(OPT_ALGO) | BIT(OPT_ALL) | BIT_ULL(OPT_HELLO),
	.help = help,
	.run = run_find,
};
