/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WATCH_H
#define LIB_WATCH_H

#include "strmatch_uapi.h"
#include "strmatch_watch_uapi.h"

#define WATCH_RESULTS	(STRMATCH_WATCH_FIRST_SET + STRMATCH_WATCH_MAX_SETS)

/* As in STRMATCH_WATCH_A_PORTS. */
struct port_range {
	u16 first, last;
};

/**
 * struct watch - a watch, as it is typed, saved and listed
 * @name: its own
 * @hello: it judges connections, not packets
 * @protocol: IPPROTO_TCP or IPPROTO_UDP
 * @ranges: its ports, in order and with gaps between them
 * @range_count: their number
 * @if_mark: what a packet's mark must be under @if_mask
 * @if_mask: or 0 for any packet
 * @mask: the bits that it writes
 * @sets: their names
 * @set_count: their number
 * @live: what the kernel tells of it, as in strmatch_watch_uapi.h; else all zeros
 */
struct watch {
	char name[STRMATCH_MAX_NAME_LEN + 1];
	bool hello;
	u8 protocol;
	struct port_range ranges[STRMATCH_WATCH_MAX_RANGES];
	unsigned int range_count;
	u32 if_mark, if_mask, mask;
	char sets[STRMATCH_WATCH_MAX_SETS][STRMATCH_MAX_NAME_LEN + 1];
	unsigned int set_count;
	struct {
		u64 results[WATCH_RESULTS];
		u64 unreadable[__STRMATCH_WATCH_CAUSES], drops[__STRMATCH_WATCH_DROPS];
		u64 connections, bytes;
	} live;
};

/* In the order in which they run. All zeros is none. */
struct watches {
	struct watch *each;
	size_t count, capacity;
};

/* The words of "strmatch watch add", named after its options. One that is not given is NULL. */
struct watch_words {
	const char *name, *tcp, *udp, *if_mark, *mask;
	bool hello;
	char *const *sets;
	size_t set_count;
};

/* These return NULL, or what is wrong. @line is as watch_write() gives it, and is cut up. */
const char *watch_name_error(const char *name);
const char *watch_parse(struct watch *watch, const struct watch_words *words);
const char *watch_parse_line(struct watch *watch, char *line);

/* Writes the arguments of "strmatch watch add", with no line end. */
void watch_write(const struct watch *watch, FILE *out);

bool watch_holds(const struct watch *watch, const char *set);

/* The mark's bits for an enum strmatch_watch_result. */
static inline u32 watch_mark(const struct watch *watch, u32 result)
{
	return result << __ffs(watch->mask);
}

static inline bool watch_gives(const struct watch *watch, u32 result)
{
	return result >= STRMATCH_WATCH_FIRST_SET || watch->hello == (result != STRMATCH_WATCH_NONE);
}

/* Whether the two could write the same bit, for which the kernel refuses the second. */
bool watches_collide(const struct watch *a, const struct watch *b);

/* Adds a watch of all zeros. Earlier pointers to watches become stale. */
struct watch *watches_add(struct watches *watches);
const struct watch *watches_find(const struct watches *watches, const char *name);

/* The first that holds @set, or NULL. */
const struct watch *watches_holder(const struct watches *watches, const char *set);

/* The first that collides with @watch, other than its namesake; or NULL. */
const struct watch *watches_rival(const struct watches *watches, const struct watch *watch);
void watches_release(struct watches *watches);

#endif /* LIB_WATCH_H */
