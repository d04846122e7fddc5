// SPDX-License-Identifier: GPL-2.0
/* What the results and causes of a watch are called, in text and in JSON. */
#include "strmatch_watch_uapi.h"
#include "words.h"

static const char *const results[] = {
	[STRMATCH_WATCH_NONE] = "none",
	[STRMATCH_WATCH_WAITING] = "waiting",
	[STRMATCH_WATCH_UNREADABLE] = "unreadable",
	[STRMATCH_WATCH_UNLISTED] = "unlisted",
};

static const char *const causes[] = {
	[STRMATCH_WATCH_NOT_TLS] = "not-tls",
	[STRMATCH_WATCH_MALFORMED] = "malformed",
	[STRMATCH_WATCH_NO_NAME] = "no-name",
	[STRMATCH_WATCH_BAD_NAME] = "bad-name",
	[STRMATCH_WATCH_TOO_LONG] = "too-long",
	[STRMATCH_WATCH_NO_ROOM] = "no-room",
	[STRMATCH_WATCH_NO_START] = "no-start",
	[STRMATCH_WATCH_UNFINISHED] = "unfinished",
};

static const char *const drops[] = {
	[STRMATCH_WATCH_DROP_SYN_DATA] = "syn-data",
	[STRMATCH_WATCH_DROP_EARLY] = "early",
	[STRMATCH_WATCH_DROP_BAD_ACK] = "bad-ack",
	[STRMATCH_WATCH_DROP_URGENT] = "urgent",
	[STRMATCH_WATCH_DROP_BEFORE] = "before",
	[STRMATCH_WATCH_DROP_GAP] = "gap",
	[STRMATCH_WATCH_DROP_DIFFERS] = "differs",
	[STRMATCH_WATCH_DROP_NO_BYTES] = "no-bytes",
	[STRMATCH_WATCH_DROP_HANDSHAKE] = "handshake",
	[STRMATCH_WATCH_DROP_EXPIRED] = "expired",
};

static_assert(ARRAY_SIZE(results) == STRMATCH_WATCH_FIRST_SET);
static_assert(ARRAY_SIZE(causes) == __STRMATCH_WATCH_CAUSES);
static_assert(ARRAY_SIZE(drops) == __STRMATCH_WATCH_DROPS);

const char *watch_result_word(u32 result)
{
	return result < ARRAY_SIZE(results) ? results[result] : "listed";
}

const char *watch_cause_word(u32 cause)
{
	return cause < ARRAY_SIZE(causes) ? causes[cause] : "other";
}

const char *watch_drop_word(u32 drop)
{
	return drop < ARRAY_SIZE(drops) ? drops[drop] : "other";
}
