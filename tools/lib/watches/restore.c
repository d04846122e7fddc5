// SPDX-License-Identifier: GPL-2.0
/* Puts saved watches in force. The kernel takes one at a time, so the order needs care. */
#include "restore.h"
#include "tools/lib/message.h"

bool saved_watches_fit(const struct watches *saved)
{
	size_t total = saved->count, i;
	struct watches live = {};
	bool fit = !saved->count || live_watches(&live);

	for (i = 0; fit && i < live.count; i++) {
		const struct watch *stays = &live.each[i], *rival = watches_rival(saved, stays);

		if (watches_find(saved, stays->name))
			continue;
		if (rival)
			watch_complain_of_rival(rival, stays);
		fit = !rival;
		total++;
	}
	if (fit && total > STRMATCH_WATCH_MAX_WATCHES) {
		complain("with those in force there would be %zu watches, and the most is %u", total,
			 STRMATCH_WATCH_MAX_WATCHES);
		fit = false;
	}
	watches_release(&live);
	return fit;
}

static bool feeds(const struct watch *writer, const struct watch *reader)
{
	return !writer->hello && writer->mask & reader->if_mask;
}

/* A watch that is replaced keeps its place. That matters if one chooses by another's result. */
static bool runs_too_early(const struct watches *saved, const struct watch *watch,
			   const struct watches *live)
{
	const struct watch *place = watches_find(live, watch->name), *earlier, *its_place;

	for (earlier = saved->each; place && earlier < watch; earlier++) {
		its_place = watches_find(live, earlier->name);
		if (its_place && its_place > place && (feeds(earlier, watch) || feeds(watch, earlier)))
			return true;
	}
	return false;
}

/* Deletes only what is about to be added again. */
static bool make_way(struct channel *channel, const struct watches *saved,
		     const struct watch *watch)
{
	struct watches live = {};
	bool sound = live_watch_list(channel, &live);
	size_t i;

	for (i = 0; sound && i < live.count; i++) {
		const struct watch *old = &live.each[i], *heir = watches_find(saved, old->name);

		if (heir == watch ? runs_too_early(saved, watch, &live) :
				    heir && heir > watch && watches_collide(old, watch))
			sound = live_watch_del(channel, old->name);
	}
	watches_release(&live);
	return sound;
}

bool saved_watches_restore(const struct watches *saved)
{
	struct channel *channel = saved->count ? watch_channel_open() : NULL;
	bool sound = true;
	size_t i;

	for (i = 0; i < saved->count; i++) {
		const struct watch *watch = &saved->each[i];

		if (channel && make_way(channel, saved, watch) && live_watch_add(channel, watch, true))
			continue;
		complain("the sets were restored, but the watch %s was not", watch->name);
		sound = false;
	}
	channel_close(channel);
	return sound;
}
