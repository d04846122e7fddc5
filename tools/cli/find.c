// SPDX-License-Identifier: GPL-2.0
/* strmatch find: streams files and captures through one of the module's backends. */
#include "tools/cli/output/report.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/search.h"

#define CHUNK_SIZE	(4 * SZ_64K)
/* Beside a chunk, the buffer keeps an unfinished match and its context. */
#define BUFFER_SIZE	(CHUNK_SIZE + PATTERN_MAX + 2 * CONTEXT_MAX)

struct finder {
	const struct options *options;
	struct ts_config *config;
	struct report report;
};

/*
 * Reports the matches that lie between @from and @to of @excerpt, at once, since
 * the input may be live. Returns false when the output is broken.
 */
static bool find_between(struct finder *finder, const struct excerpt *excerpt, u64 from, u64 to)
{
	struct ts_state state;
	unsigned int at;

	at = search_first(finder->config, &state, excerpt->bytes, excerpt->len, from, to);
	for (; at != UINT_MAX; at = textsearch_next(finder->config, &state))
		report_occurrence(&finder->report, excerpt, from + at);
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
 * textsearch's offsets have 32 bits, so each chunk is a search of its own. A
 * match is reported once the context after it has been read.
 */
static bool find_in_stream(struct finder *finder, struct input *input)
{
	const struct options *options = finder->options;
	u64 to = window_end(options, false);
	u64 next = options->from;	/* no match before this is left to report */
	u8 *buffer = must(malloc(BUFFER_SIZE));
	struct excerpt excerpt = { .bytes = buffer };

	for (;;) {
		ssize_t got = input_read(input, buffer + excerpt.len, CHUNK_SIZE);
		size_t spent;
		u64 end;

		excerpt.len += got > 0 ? got : 0;
		end = minus_or_zero(excerpt.len, got > 0 ? options->context : 0);
		end = min(end, to - excerpt.offset);
		if (!find_between(finder, &excerpt, next - excerpt.offset, end) ||
		    got <= 0 || excerpt.offset + end == to)
			break;

		next = max(next, minus_or_zero(excerpt.offset + end + 1, options->pattern.len));
		spent = min_t(u64, minus_or_zero(next - excerpt.offset, options->context),
			      excerpt.len);
		excerpt.offset += spent;
		excerpt.len -= spent;
		memmove(buffer, buffer + spent, excerpt.len);
	}
	free(buffer);
	return !input->failed;
}

static bool find_in_file(struct finder *finder, const char *path)
{
	struct input input;
	bool sound, is_capture;

	is_capture = input_open(&input, path, INPUT_UNLIMITED) &&
		     !given(finder->options, OPT_RAW) && input_is_capture(&input);
	sound = !input.failed;
	if (sound) {
		report_begin(&finder->report, input.name, &finder->options->pattern);
		if (is_capture)
			sound = capture_read(&input, find_in_packet, finder);
		else
			sound = find_in_stream(finder, &input);
		report_end(&finder->report);
	}
	input_close(&input);
	if (!given(finder->options, OPT_JSON))
		flush_complaints();
	return sound;
}

static enum status run_find(const struct options *options)
{
	struct finder finder = { .options = options };
	bool sound = true;
	int i;

	if (!options->pattern.len)
		return usage_error("find", "find needs --string or --hex-string");

	finder.config = search_prepare(options->algo, &options->pattern,
				       given(options, OPT_ICASE));
	report_open(&finder.report, options);
	if (!options->file_count)
		sound = find_in_file(&finder, "-");
	for (i = 0; i < options->file_count && !ferror(stdout); i++)
		sound &= find_in_file(&finder, options->files[i]);
	textsearch_destroy(finder.config);
	return report_close(&finder.report, sound);
}

static const char help[] =
"Usage: strmatch find --string S [OPTION]... [FILE]...\n"
"Print every occurrence, overlapping ones too: OFFSET in a plain file, and\n"
"PACKET:OFFSET in a capture, where offsets count from the IP header. With no\n"
"FILE, or with -, read standard input.\n"
"\n"
PATTERN_HELP
"  --algo A         fast (the default), twoway, rf, rc or dawg\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch find --string \"GET /\" --context web.pcap\n"
"  strmatch find --hex-string \"|04|ripe|03|net|00|\" --from 40 --to 50 dns.pcap\n"
"  zcat access.log.gz | strmatch find --count --icase --string jndi\n";

const struct subcommand find_command = {
	.name = "find",
	.accepts = PATTERN_OPTIONS | BIT(OPT_ALGO),
	.help = help,
	.run = run_find,
};
