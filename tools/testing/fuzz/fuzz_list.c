// SPDX-License-Identifier: GPL-2.0
/*
 * The list readers: any file is safe as any kind, and what they take can be saved. What
 * follows a line "--except" is read as that option's file, which can only take names away.
 */
#include "saved_round_trip.h"
#include "tools/lib/list/list_file.h"

#define EXCEPT_LINE	"\n--except\n"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void check_nothing_is_added(const struct list *list, const char *text,
				   const struct list_options *options)
{
	struct list alone = {};
	size_t i;

	assert(list_parse(&alone, text, NULL, options));
	for (i = 0; i < list->count; i++)
		assert(entry_is_exception(list, i) || holds(&alone, entry_record(list, i)));
	list_release(&alone);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct list_options options = {
		.lookalike = LOOKALIKE_WARN,
		.subdomains = size & 1,
		.skip_bad = size & 2,
		.may_be_empty = true,
	};
	const char *error;
	char *text = text_decode(data, size, &error);
	char *except = text ? strstr(text, EXCEPT_LINE) : NULL;
	struct saved_sets saved = {};

	silence_messages();
	if (except) {
		except[1] = '\0';
		except += strlen(EXCEPT_LINE);
	}
	for (; text && options.kind < KIND_END; options.kind++) {
		struct list *list = &saved_add(&saved, kind_name(options.kind))->list;
		const char *spared = options.kind == KIND_PATTERN ? NULL : except;

		/* A $badfilter that cancels an exception gives its names back. */
		if (list_parse(list, text, spared, &options) && spared &&
		    !strstr(spared, "badfilter"))
			check_nothing_is_added(list, text, &options);
	}
	check_round_trip(&saved);
	saved_release(&saved);
	free(text);
	return 0;
}
