// SPDX-License-Identifier: GPL-2.0
/* Prints occurrences, so that find and locate give the very same output. */
#include "json.h"
#include "report.h"
#include "tools/lib/message.h"
#include "tools/lib/text/text.h"

/* The bytes before a match, the match, and the bytes after it. */
#define CONTEXT_PARTS 3

static bool wants(const struct report *report, enum option_id id)
{
	return given(report->options, id);
}

void report_open(struct report *report, const struct options *options)
{
	*report = (struct report){ .options = options };
	if (wants(report, OPT_JSON)) {
		json_open(NULL, '{');
		json_open("results", '[');
	}
}

/* Starts on the occurrences of one entry of @list in one file. */
void report_begin(struct report *report, const char *file, const struct list *list, size_t index)
{
	*report = (struct report){
		.options = report->options,
		.found = report->found,
		.file = file,
		.label = entry_text(list, index),
	};
	if (entry_kind(list, index) == KIND_PATTERN) {
		struct strmatch_pattern pattern = entry_pattern(list, index);

		report->formatted = pattern_format(pattern.bytes, pattern.len);
		report->label = report->formatted;
	}
}

/* This waits for the first occurrence or the end, since the file may yet be refused. */
static void open_result(struct report *report)
{
	if (!wants(report, OPT_JSON) || report->opened)
		return;
	report->opened = true;
	json_open(NULL, '{');
	json_string("file", report->file);
	json_string("pattern", report->label);
	if (!wants(report, OPT_COUNT))
		json_open("matches", '[');
}

static void print_prefix(const struct report *report)
{
	if (report->options->file_count > 1) {
		print_escaped(report->file);
		putchar(':');
	}
	if (wants(report, OPT_PATTERNS))
		printf("%s\t", report->label);
}

static void print_context(const struct report *report, const struct excerpt *excerpt, size_t at,
			  size_t len)
{
	static const char *const keys[CONTEXT_PARTS] = { "before", "match", "after" };
	static const char *const marks[CONTEXT_PARTS] = { "\t", "[", "]" };
	size_t context = report->options->context, end = at + len, i;
	const size_t cuts[CONTEXT_PARTS + 1] = {
		at - min(at, context), at, end, min(end + context, excerpt->len)
	};

	for (i = 0; i < CONTEXT_PARTS; i++) {
		char *text = pattern_format(excerpt->bytes + cuts[i], cuts[i + 1] - cuts[i]);

		if (wants(report, OPT_JSON))
			json_string(keys[i], text);
		else
			printf("%s%s", marks[i], text);
		free(text);
	}
}

/* @at counts from the start of @excerpt. Occurrences come in rising order. */
void report_occurrence(struct report *report, const struct excerpt *excerpt, size_t at, size_t len)
{
	open_result(report);
	tally_add(&report->tally, excerpt->packet);
	if (wants(report, OPT_COUNT))
		return;

	if (wants(report, OPT_JSON)) {
		json_open(NULL, '{');
		if (excerpt->packet)
			json_number("packet", excerpt->packet);
		json_number("offset", excerpt->offset + at);
	} else {
		print_prefix(report);
		if (excerpt->packet)
			printf("%llu:", excerpt->packet);
		printf("%llu", excerpt->offset + at);
	}
	if (wants(report, OPT_CONTEXT))
		print_context(report, excerpt, at, len);
	if (wants(report, OPT_JSON))
		json_close('}');
	else
		putchar('\n');
}

/* Takes the place of report_end() for a refused file, which has no count. */
void report_cancel(struct report *report)
{
	free(report->formatted);
}

void report_end(struct report *report)
{
	open_result(report);
	if (wants(report, OPT_JSON)) {
		if (!wants(report, OPT_COUNT))
			json_close(']');
		json_number("count", report->tally.count);
		json_number("packets", report->tally.packets);
		json_close('}');
	} else if (wants(report, OPT_COUNT)) {
		print_prefix(report);
		printf("%llu\n", report->tally.count);
	}
	report->found |= report->tally.count > 0;
	free(report->formatted);
}

/* @sound: every input could be read. */
enum status report_close(struct report *report, bool sound)
{
	if (wants(report, OPT_JSON)) {
		json_close(']');
		json_close('}');
	}
	if (!sound)
		return STATUS_ERROR;
	return report->found ? STATUS_FOUND : STATUS_NOT_FOUND;
}
