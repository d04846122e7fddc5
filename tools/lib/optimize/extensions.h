/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_EXTENSIONS_H
#define LIB_EXTENSIONS_H

enum conduct {
	MATCH_STRING,
	MATCH_COMMENT,
	MATCH_PLAIN,	/* it only looks */
	MATCH_PORTS,	/* the same, but it drops a packet that ends within the header */
	MATCH_DROPS,	/* it may drop a malformed packet, depending on its options */
	MATCH_STATE,	/* it counts or remembers the packets that reach it */
	TARGET_ENDS,	/* the packet passes no further rule of the table */
	TARGET_RETURNS,
	TARGET_GOES_ON,
};

/**
 * struct extension - a match or a target that the rewriter knows
 * @name: as after -m or -j
 * @conduct: what it does to a packet
 * @options: their names without the dashes, each followed by a space; a star stands for any end
 */
struct extension {
	const char *name;
	enum conduct conduct;
	const char *options;
};

/* These return NULL for what is not known. */
const struct extension *match_named(const char *name);
const struct extension *target_named(const char *name);

bool extension_takes(const struct extension *extension, const char *option);

#endif /* LIB_EXTENSIONS_H */
