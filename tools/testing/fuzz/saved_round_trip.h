/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzzers of lists and of saved files both ask of the sets that they read. */
#ifndef FUZZ_SAVED_ROUND_TRIP_H
#define FUZZ_SAVED_ROUND_TRIP_H

#include <assert.h>

#include "tools/lib/sets/saved.h"
#include "tools/lib/text/text.h"

/* The readers' messages would fill the log. The sanitizers write to the descriptor. */
static inline void silence_messages(void)
{
	static FILE *sink;

	sink = sink ?: must(fopen("/dev/null", "w"));
	stderr = sink;
}

static inline char *saved_text(const struct saved_sets *saved)
{
	char *text;
	size_t len;
	FILE *out = must(open_memstream(&text, &len));

	saved_write(saved, out);
	fclose(out);
	return text;
}

static inline bool holds(const struct list *list, const struct sm_name *record)
{
	size_t i;

	for (i = 0; i < list->count; i++)
		if (entry_record(list, i)->len == record->len &&
		    !memcmp(entry_record(list, i), record, sm_name_size(record)))
			return true;
	return false;
}

static inline void check_within(const struct list *part, const struct list *whole)
{
	size_t i;

	for (i = 0; i < part->count; i++) {
		const struct sm_name *record = entry_record(part, i);

		assert(entry_name(part, i) ? sm_name_is_sound(record) : record->len);
		assert(holds(whole, record));
	}
}

/* Saved and read again, sets have the same entries and save as the same harmless text. */
static inline void check_round_trip(const struct saved_sets *saved)
{
	char *text = saved_text(saved), *decoded, *again;
	struct saved_sets reread = {};
	const char *error;
	const u8 *at;
	size_t i;

	for (at = (const u8 *)text; *at; at += utf8_len(at))
		assert(utf8_len(at) && (*at == '\n' || control_at(at) < 0));
	decoded = text_decode((const u8 *)text, strlen(text), &error);
	assert(decoded && saved_parse(&reread, "saved", decoded) && reread.count == saved->count);
	for (i = 0; i < saved->count; i++) {
		const struct named_set *set = &saved->sets[i];
		const struct named_set *twin = saved_find(&reread, set->name);

		assert(twin && twin->counters == set->counters);
		check_within(&set->list, &twin->list);
		check_within(&twin->list, &set->list);
	}
	assert(reread.watches.count == saved->watches.count);
	again = saved_text(&reread);
	assert(!strcmp(text, again));
	saved_release(&reread);
	free(again);
	free(decoded);
	free(text);
}

#endif /* FUZZ_SAVED_ROUND_TRIP_H */
