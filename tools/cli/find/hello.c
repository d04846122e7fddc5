// SPDX-License-Identifier: GPL-2.0
/* find --hello: judges the connections of a capture by their ClientHello, as a watch does. */
#include <arpa/inet.h>

#include "algos/names/search.h"
#include "hello.h"
#include "strmatch_watch_uapi.h"
#include "tools/cli/output/json.h"
#include "tools/lib/capture/capture.h"
#include "tools/lib/capture/hellos.h"
#include "tools/lib/search.h"
#include "tools/lib/text/text.h"
#include "tools/lib/watches/words.h"

/* They are about a packet's bytes. */
#define FOREIGN_OPTIONS \
	(BIT(OPT_FROM) | BIT(OPT_TO) | BIT(OPT_CONTEXT) | BIT(OPT_RAW) | BIT(OPT_ALGO))

/**
 * struct judge - a run of find --hello
 * @options: the command line
 * @list: the entries, if there is a list
 * @names: its table, if it has names
 * @patterns: otherwise its search
 * @all: every connection is printed, not only those that are listed
 * @found: a name was listed or, with no list, read
 */
struct judge {
	const struct options *options;
	struct list list;
	struct sm_names *names;
	struct ts_config *patterns;
	bool all, found;
};

/**
 * struct tally - the connections of one capture
 * @judge: the run
 * @file: the capture's name
 * @results: how many have each result of a watch with one set
 * @causes: and how many are unreadable for each cause
 * @opened: its JSON object has been begun
 */
struct tally {
	struct judge *judge;
	const char *file;
	u64 results[STRMATCH_WATCH_FIRST_SET + 1], causes[__STRMATCH_WATCH_CAUSES];
	bool opened;
};

/* @detail is the server's name, or the cause for which it is unreadable. */
struct verdict {
	u32 result;
	const char *detail, *entry;
};

/* The index of the entry that decides, or SM_NONE. */
static u32 look_up(const struct judge *judge, const struct sm_hello_name *name)
{
	u8 text[SM_HELLO_TEXT_MAX];
	u32 len = sm_hello_spell(name, text);
	struct sm_name_search search;
	struct strmatch_match match;

	if (judge->patterns)
		return strmatch_find_any(judge->patterns, text, len, &match) ? match.pattern :
									       SM_NONE;
	if (!judge->names)
		return SM_NONE;
	sm_name_search_start(&search, judge->names, true);
	return sm_name_search_feed(&search, text, len) == SM_NONE ? SM_NONE : search.index;
}

static void print_file(const struct tally *tally)
{
	if (tally->judge->options->file_count > 1) {
		print_escaped(tally->file);
		putchar(':');
	}
}

static void print_end(const struct tcp_end *end, int family)
{
	char address[INET6_ADDRSTRLEN];

	printf(family == AF_INET6 ? " [%s]:%u" : " %s:%u",
	       inet_ntop(family, end->address, address, sizeof(address)), end->port);
}

static void print_as_text(const struct tally *tally, const struct found_hello *found,
			  const struct verdict *verdict)
{
	print_file(tally);
	printf("%llu", found->number);
	print_end(&found->ends.from, found->ends.family);
	print_end(&found->ends.to, found->ends.family);
	printf(" %s %s%s%s\n", watch_result_word(verdict->result), verdict->detail,
	       verdict->entry ? " " : "", verdict->entry ?: "");
}

/* This waits for the first connection or the end, since the file may yet be refused. */
static void open_result(struct tally *tally)
{
	if (tally->opened)
		return;
	tally->opened = true;
	json_open(NULL, '{');
	json_string("file", tally->file);
	if (!given(tally->judge->options, OPT_COUNT))
		json_open("connections", '[');
}

static void json_end(const char *key, const char *port_key, const struct tcp_end *end, int family)
{
	char address[INET6_ADDRSTRLEN];

	json_string(key, inet_ntop(family, end->address, address, sizeof(address)));
	json_number(port_key, end->port);
}

static void print_as_json(struct tally *tally, const struct found_hello *found,
			  const struct verdict *verdict)
{
	open_result(tally);
	json_open(NULL, '{');
	json_number("packet", found->number);
	json_end("client", "client_port", &found->ends.from, found->ends.family);
	json_end("server", "server_port", &found->ends.to, found->ends.family);
	json_string("result", watch_result_word(verdict->result));
	json_string(verdict->result == STRMATCH_WATCH_UNREADABLE ? "cause" : "name",
		    verdict->detail);
	if (verdict->entry)
		json_string("pattern", verdict->entry);
	json_close('}');
}

/* Prints at once, since the input may be live. Returns false when the output is broken. */
static bool judge_connection(const struct found_hello *found, void *arg)
{
	struct tally *tally = arg;
	struct judge *judge = tally->judge;
	char name[SM_HELLO_NAME_MAX + 1] = "";
	struct verdict verdict = { STRMATCH_WATCH_UNLISTED, name };

	if (found->result == SM_HELLO_NAMED) {
		u32 entry = look_up(judge, &found->name);

		memcpy(name, found->name.text, found->name.len);
		if (entry != SM_NONE) {
			verdict.result = STRMATCH_WATCH_FIRST_SET;
			verdict.entry = entry_text(&judge->list, entry);
		}
		judge->found |= verdict.entry || (!judge->names && !judge->patterns);
	} else {
		u32 cause = found->result - SM_HELLO_NOT_TLS;

		verdict = (struct verdict){ STRMATCH_WATCH_UNREADABLE, watch_cause_word(cause) };
		tally->causes[cause]++;
	}
	tally->results[verdict.result]++;

	if (given(judge->options, OPT_COUNT) || !(verdict.entry || judge->all))
		return true;
	if (given(judge->options, OPT_JSON))
		print_as_json(tally, found, &verdict);
	else
		print_as_text(tally, found, &verdict);
	return !fflush(stdout);
}

static u64 count_connections(const struct tally *tally)
{
	u64 sum = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(tally->results); i++)
		sum += tally->results[i];
	return sum;
}

static void print_counts(struct tally *tally)
{
	const struct options *options = tally->judge->options;
	u32 result;

	if (given(options, OPT_JSON)) {
		open_result(tally);
		if (!given(options, OPT_COUNT))
			json_close(']');
		for (result = STRMATCH_WATCH_FIRST_SET; result > STRMATCH_WATCH_WAITING; result--)
			json_number(watch_result_word(result), tally->results[result]);
		json_close('}');
	} else if (given(options, OPT_COUNT)) {
		print_file(tally);
		printf("%llu\n", tally->judge->all ? count_connections(tally) :
						     tally->results[STRMATCH_WATCH_FIRST_SET]);
	}
}

/* These would otherwise look like a name that is not there. */
static void tell_of_unread(const struct tally *tally)
{
	u64 connections = count_connections(tally);
	u32 cause;

	if (!connections)
		complain_later("%s: no TCP connection carries data; QUIC is not read", tally->file);
	for (cause = 0; cause < ARRAY_SIZE(tally->causes) && !tally->judge->all; cause++)
		if (tally->causes[cause])
			complain_later("%s: unreadable in %llu of %llu connection%s: %s",
				       tally->file, tally->causes[cause], connections,
				       plural(connections), watch_cause_word(cause));
}

static bool judge_capture(struct judge *judge, struct input *input)
{
	struct tally tally = { .judge = judge, .file = input->name };
	struct hellos *hellos = hellos_begin(judge_connection, &tally);
	bool sound = capture_read(input, hellos_add, hellos);

	hellos_end(hellos);
	if (!input->refused) {
		print_counts(&tally);
		tell_of_unread(&tally);
	}
	return sound;
}

static bool judge_file(struct judge *judge, const char *path)
{
	struct input input;
	bool sound = input_open(&input, path, INPUT_UNLIMITED) && judge_capture(judge, &input);

	input_close(&input);
	if (!given(judge->options, OPT_JSON))
		flush_complaints();
	return sound;
}

static enum status judge_files(struct judge *judge)
{
	const struct options *options = judge->options;
	bool sound = true;
	int i;

	if (given(options, OPT_JSON)) {
		json_open(NULL, '{');
		json_open("results", '[');
	}
	if (!options->file_count)
		sound = judge_file(judge, "-");
	for (i = 0; i < options->file_count && !ferror(stdout); i++)
		sound &= judge_file(judge, options->files[i]);
	if (given(options, OPT_JSON)) {
		json_close(']');
		json_close('}');
	}
	if (!sound)
		return STATUS_ERROR;
	return judge->found ? STATUS_FOUND : STATUS_NOT_FOUND;
}

/* Its entries are server names, unless --as says otherwise. */
static bool read_list(struct judge *judge)
{
	struct options options = *judge->options;
	struct list *list = &judge->list;
	struct strmatch_pattern *patterns;

	if (!given(&options, OPT_AS))
		options.as = KIND_TLS;
	if (!options_read_list(&options, list))
		return false;
	if (list->names) {
		judge->names = list_build_names(list);
		return true;
	}
	/* A list keeps to the limits of a set, so only memory can run out. */
	patterns = list_patterns(list);
	judge->patterns = strmatch_prepare_any(patterns, list->count, GFP_KERNEL, TS_IGNORECASE);
	free(patterns);
	return must(IS_ERR(judge->patterns) ? NULL : judge->patterns);
}

enum status find_hellos(const struct options *options)
{
	bool has_list = options->string || options->patterns;
	struct judge judge = { .options = options, .all = !has_list || given(options, OPT_ALL) };
	enum status status;

	if (options->given & FOREIGN_OPTIONS)
		return usage_error("find", "--hello takes no --from, --to, --context, --raw or --algo");
	if (!has_list && options->given & LIST_OPTIONS)
		return usage_error("find", "options for a list need --patterns or --string");

	status = !has_list || read_list(&judge) ? judge_files(&judge) : STATUS_ERROR;
	sm_names_free(judge.names);
	if (judge.patterns)
		textsearch_destroy(judge.patterns);
	list_release(&judge.list);
	return status;
}
