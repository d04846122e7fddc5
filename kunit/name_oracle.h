/* SPDX-License-Identifier: GPL-2.0 */
/* A plain model of "is this name listed", to which the suites and the fuzzer hold a table. */
#ifndef _STRMATCH_NAME_ORACLE_H
#define _STRMATCH_NAME_ORACLE_H

#include "kernel/name_stream.h"
#include "oracle.h"

#define NAME_ROOM	(sizeof(struct sm_name) + U8_MAX)

/**
 * struct name_rig - a list of names, and a search for it
 * @records: NAME_ROOM bytes for each name
 * @offsets: room for as many numbers
 * @count: the names so far
 * @search: the text and its blocks, the case mode, and any patterns beside the names
 * @table: built from the names
 * @patterns: built from the patterns, or NULL
 * @conf: searches both
 * @wrong_winner: a search has named another entry than the model
 * @unmodelled: expect no match, and spare the model's time
 */
struct name_rig {
	u8 *records;
	u32 *offsets;
	u32 count;
	struct search search;
	struct sm_names *table;
	struct sm_set *patterns;
	struct ts_config conf;
	bool wrong_winner;
	bool unmodelled;
};

static inline struct sm_name *name_at(const struct name_rig *rig, u32 index)
{
	return (struct sm_name *)(rig->records + index * NAME_ROOM);
}

/* Returns false, and adds nothing, if the name is not sound. */
bool name_rig_add(struct name_rig *rig, u8 field, u8 flags, const void *text, u8 len);
int name_rig_build(struct name_rig *rig);
void name_rig_release(struct name_rig *rig);
struct verdict name_rig_judge(struct name_rig *rig);

#endif /* _STRMATCH_NAME_ORACLE_H */
