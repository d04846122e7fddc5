/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "tools/cli/options.h"
#include "tools/lib/message.h"

/**
 * struct tally - how often an entry occurs in a file
 * @count: its occurrences
 * @packets: the packets that they lie in
 * @last_packet: the number of the last such packet
 */
struct tally {
	u64 count, packets, last_packet;
};

static inline void tally_add(struct tally *tally, u64 packet)
{
	tally->count++;
	tally->packets += packet != tally->last_packet;
	tally->last_packet = packet;
}

/**
 * struct report - the output of find and locate
 * @options: the command line
 * @file: the name of the file being searched
 * @label: the entry being searched for: a name, or a pattern in --hex-string syntax
 * @formatted: @label if it is a pattern's, or NULL
 * @tally: its occurrences so far. With --count, the caller may set it instead.
 * @opened: its JSON object has been begun
 * @found: there was an occurrence of any entry in any file
 */
struct report {
	const struct options *options;
	const char *file;
	const char *label;
	char *formatted;
	struct tally tally;
	bool opened, found;
};

/**
 * struct excerpt - the bytes at hand around an occurrence
 * @bytes: a packet, or a part of a plain file
 * @len: their number
 * @offset: where they start in the file
 * @packet: the packet's number, or 0 for a plain file
 */
struct excerpt {
	const u8 *bytes;
	size_t len;
	u64 offset;
	u64 packet;
};

void report_open(struct report *report, const struct options *options);
void report_begin(struct report *report, const char *file, const struct list *list, size_t index);
void report_occurrence(struct report *report, const struct excerpt *excerpt, size_t at, size_t len);
void report_cancel(struct report *report);
void report_end(struct report *report);
enum status report_close(struct report *report, bool sound);

#endif /* CLI_REPORT_H */
