// SPDX-License-Identifier: GPL-2.0
/* strmatch absent: the shortest string that a file, or every packet, lacks. */
#include "options.h"
#include "text_index.h"
#include "tools/cli/output/json.h"
#include "tools/lib/capture/corpus.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"
#include "tools/lib/text/input.h"

/* Returns a byte that is not one of @letters, or -1. */
static int find_separator(const struct pattern *letters)
{
	int byte;

	for (byte = 0; letters->len && byte <= U8_MAX; byte++)
		if (!memchr(letters->bytes, byte, letters->len))
			return byte;
	return -1;
}

/* With @separator between the pieces, no string of @letters spans two. */
static u8 *absent_from_index(const struct corpus *corpus, const struct pattern *letters,
			     u8 separator, size_t *len)
{
	const u8 *alphabet = letters->len ? letters->bytes : NULL;
	u8 *text = must(malloc(corpus->len + corpus->count + 1)), *answer;
	struct strmatch_index *index;
	size_t used = 0, i;

	for (i = 0; i < corpus->count; i++) {
		const struct piece *piece = &corpus->pieces[i];

		if (i)
			text[used++] = separator;
		memcpy(text + used, corpus->bytes + piece->start, piece->len);
		used += piece->len;
	}
	index = text_index_build(text, used);

	/* No answer is longer than the text and one byte. */
	answer = text;
	*len = strmatch_index_absent(index, alphabet, letters->len, answer, used + 1);
	strmatch_index_free(index);
	return answer;
}

/* Returns the least number of @len bytes that is in no packet, or -1. */
static long least_missing_number(const struct corpus *corpus, size_t len)
{
	u32 numbers = 1U << (BITS_PER_BYTE * len);
	u8 *seen = must(calloc(numbers, 1)), *missing;
	size_t i, at;
	long least;

	for (i = 0; i < corpus->count; i++) {
		const struct piece *piece = &corpus->pieces[i];
		u32 number = 0;

		for (at = 0; at < piece->len; at++) {
			number = (number << BITS_PER_BYTE | corpus->bytes[piece->start + at]) %
				 numbers;
			seen[number] |= at + 1 >= len;
		}
	}
	missing = memchr(seen, 0, numbers);
	least = missing ? missing - seen : -1;
	free(seen);
	return least;
}

/*
 * An alphabet of all bytes leaves none to keep packets apart in the index. But
 * 16 MiB cannot hold all 2^24 strings of three bytes, so a table will do.
 */
static u8 *absent_from_table(const struct corpus *corpus, size_t *len)
{
	long number = -1;
	u8 *answer;
	size_t i;

	for (*len = 0; number < 0;)
		number = least_missing_number(corpus, ++*len);
	answer = must(malloc(*len));
	for (i = *len; i--; number >>= BITS_PER_BYTE)
		answer[i] = number;
	return answer;
}

static void print_absent(const struct options *options, const char *path,
			 const struct corpus *corpus)
{
	int separator = find_separator(&options->alphabet);
	u8 *answer;
	char *text;
	size_t len;

	if (corpus->count > 1 && separator < 0)
		answer = absent_from_table(corpus, &len);
	else
		answer = absent_from_index(corpus, &options->alphabet, separator, &len);

	text = pattern_format(answer, len);
	if (given(options, OPT_JSON)) {
		json_open(NULL, '{');
		json_string("file", input_name(path));
		json_string("pattern", text);
		json_number("length", len);
		json_close('}');
	} else {
		puts(text);
	}
	free(text);
	free(answer);
}

static enum status run_absent(const struct options *options)
{
	const char *path = options->file_count ? options->files[0] : "-";
	struct corpus corpus;
	bool sound;

	if (options->file_count > 1)
		return usage_error("absent", "absent takes one file");

	/* What a part of a file lacks, the rest may hold: no answer on a failure. */
	sound = corpus_load(&corpus, path, STRMATCH_INDEX_MAX_LEN,
			    given(options, OPT_RAW) ? CORPUS_PLAIN : CORPUS_ANY);
	if (sound)
		print_absent(options, path, &corpus);
	corpus_release(&corpus);
	return sound ? STATUS_FOUND : STATUS_ERROR;
}

static const char help[] =
"Usage: strmatch absent [OPTION]... [FILE]\n"
"Print, in --hex-string syntax, the shortest string that is not in a file, or in\n"
"no packet of a capture; of several, the first in byte order. FILE may have up\n"
"to 16 MiB.\n"
"\n"
"  --alphabet S     use only these bytes, in --hex-string syntax (default: all)\n"
RAW_HELP
JSON_HELP
"\n"
"Examples:\n"
"  printf banana | strmatch absent --alphabet abn\n"
"  strmatch absent web.pcap\n";

const struct subcommand absent_command = {
	.name = "absent",
	.accepts = BIT(OPT_ALPHABET) | BIT(OPT_RAW),
	.help = help,
	.run = run_absent,
};
