// SPDX-License-Identifier: GPL-2.0
/* strmatch set test: fetches a set, and looks names up in it with the module's own code. */
#include "set.h"
#include "tools/cli/output/json.h"
#include "tools/lib/list/name.h"
#include "tools/lib/memory.h"

/* Room for a &struct sm_name. */
#define RECORD_SIZE	(sizeof(struct sm_name) + NAME_MAX_LEN)

/* Reads the names on the command line. Returns false after a message. */
static bool read_names(const struct options *options, struct list *asked)
{
	bool sound = true;
	int i;

	for (i = 1; i < options->file_count; i++) {
		const char *text = options->files[i], *error;
		struct name name;

		error = name_parse(&name, text);
		if (!error && name.flags)
			error = "give a name as a packet would carry it, with no marks";
		error = error ?: list_add(asked, options->as, text);
		if (error)
			complain("'%s': %s", text, error);
		sound &= !error;
	}
	return sound;
}

/* A table's indexes count only names. */
static void drop_patterns(struct list *list)
{
	bool *unwanted = must(calloc(list->count + 1, sizeof(*unwanted)));
	size_t i;

	for (i = 0; i < list->count; i++)
		unwanted[i] = !entry_name(list, i);
	list_remove(list, unwanted);
	free(unwanted);
}

static u32 look_up(const struct sm_names *names, const struct sm_name *name)
{
	u8 labels[SM_FIELD_MAX];

	if (name->field != KIND_DNS)
		return sm_names_look_up(names, name->field, name->text, name->len, false).index;
	sm_name_to_labels(name, labels);
	return sm_names_look_up_labels(names, labels + name->len + 1, name->len + 1, false).index;
}

/* The longest exception that covers @name, or SM_NONE. */
static u32 find_exception(const struct sm_names *names, const struct sm_name *name)
{
	u8 record[RECORD_SIZE];
	struct sm_name *suffix = (void *)record;
	u32 index = SM_NONE;
	size_t at;

	suffix->field = name->field;
	for (at = 0; at < name->len && index == SM_NONE; at++) {
		if (at && name->text[at - 1] != '.')
			continue;
		suffix->len = name->len - at;
		memcpy(suffix->text, name->text + at, suffix->len);
		suffix->flags = STRMATCH_HOST_EXCEPT | SM_HOST_ALL;
		index = sm_names_index(names, suffix);
		suffix->flags &= at ? ~STRMATCH_HOST_SELF : ~STRMATCH_HOST_BELOW;
		index = min(index, sm_names_index(names, suffix));
	}
	return index;
}

/* @entry is the one that decides, or NULL. */
static void print_verdict(const struct options *options, const char *name, bool matches,
			  const char *entry)
{
	const char *verdict = matches ? "matches" : entry ? "spared" : "unlisted";

	if (!given(options, OPT_JSON)) {
		printf("%s\t%s%s%s\n", name, verdict, entry ? "\t" : "", entry ?: "");
		return;
	}
	json_open(NULL, '{');
	json_string("name", name);
	json_string("verdict", verdict);
	if (entry)
		json_string("entry", entry);
	json_close('}');
}

static enum status test_names(const struct options *options, const struct list *held,
			      const struct list *asked)
{
	struct sm_names *names = list_build_names(held);
	enum status status = STATUS_FOUND;
	size_t i;

	if (given(options, OPT_JSON)) {
		json_open(NULL, '{');
		json_open("results", '[');
	}
	for (i = 0; i < asked->count; i++) {
		u32 index = look_up(names, entry_name(asked, i));
		bool matches = index != SM_NONE;

		if (!matches) {
			index = find_exception(names, entry_name(asked, i));
			status = STATUS_NOT_FOUND;
		}
		print_verdict(options, entry_text(asked, i), matches,
			      index == SM_NONE ? NULL : entry_text(held, index));
	}
	if (given(options, OPT_JSON)) {
		json_close(']');
		json_close('}');
	}
	sm_names_free(names);
	return status;
}

static enum status run_test(const struct options *options)
{
	enum status status = STATUS_ERROR;
	struct saved_sets sets = {};
	struct list asked = {};

	if (options->file_count < 2 || options->as == KIND_PATTERN)
		return usage_error("set test", "set test needs a set's name, --as dns, tls or http, and a name");
	if (read_names(options, &asked) && fetch_sets(options->files[0], true, &sets) &&
	    sets.count) {
		struct named_set *set = sets.sets;

		if (set->live.names < set->live.entries)
			complain("set %s holds byte patterns, which can match packets that its names do not",
				 set->name);
		drop_patterns(&set->list);
		status = test_names(options, &set->list, &asked);
	}
	saved_release(&sets);
	list_release(&asked);
	return status;
}

static const char test_help[] =
"Usage: strmatch set test NAME --as KIND HOST...\n"
"Say for each HOST whether a name in the set NAME matches it, an exception spares\n"
"it, or it is unlisted, and print the entry that decides. The exit status is 1\n"
"unless all match. No hits are counted.\n"
"\n"
"  --as KIND        the field that carries the names: dns, tls or http\n"
JSON_HELP
"\n"
"Examples:\n"
"  strmatch set test ads --as dns www.tracker.example\n";

const struct subcommand set_test_command = {
	.name = "set test",
	.accepts = BIT(OPT_AS),
	.help = test_help,
	.run = run_test,
};
