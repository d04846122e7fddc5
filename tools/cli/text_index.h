/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_TEXT_INDEX_H
#define CLI_TEXT_INDEX_H

#include "strmatch.h"
#include "tools/lib/memory.h"

/* The callers keep to the index's limit, so only memory can run out. */
static inline struct strmatch_index *text_index_build(const u8 *text, size_t len)
{
	struct strmatch_index *index = strmatch_index_build(text, len, GFP_KERNEL);

	return must(IS_ERR(index) ? NULL : index);
}

#endif /* CLI_TEXT_INDEX_H */
