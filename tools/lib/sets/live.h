/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_LIVE_H
#define LIB_LIVE_H

#include "channel.h"
#include "saved.h"

/**
 * struct outcome - what a change did
 * @applied: the entries that were stored or removed
 * @skipped: those that were there already, or not there to remove
 * @first_skipped: how many entries come before the first of those
 */
struct outcome {
	u64 applied, skipped, first_skipped;
};

/* An older module does not. It is sent the patterns of each name that has any. */
static inline bool live_knows_names(const struct channel *channel)
{
	return channel->last_attribute >= STRMATCH_A_WITH_HOSTS;
}

/* These return 0, or a negative errno for channel_complain(). */
int live_change(struct channel *channel, enum strmatch_cmd command, const struct saved_sets *sets,
		struct outcome *outcome);
int live_list(struct channel *channel, const char *name, bool with_entries,
	      struct saved_sets *sets);
int live_destroy(struct channel *channel, const char *name);

#endif /* LIB_LIVE_H */
