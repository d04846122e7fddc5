/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "tools/cli/options.h"
#include "tools/lib/message.h"

/**
 * struct report - the output of find and locate
 * @options: the command line
 * @file: the name of the file being searched
 * @pattern: the pattern being searched for
 * @label: @pattern in --hex-string syntax
 * @count: the occurrences of this pattern in this file
 * @packets: the packets that they lie in
 * @last_packet: the number of the last such packet
 * @found: there was an occurrence of any pattern in any file
 */
struct report {
	const struct options *options;
	const char *file;
	const struct pattern *pattern;
	char *label;
	u64 count, packets, last_packet;
	bool found;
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
void report_begin(struct report *report, const char *file, const struct pattern *pattern);
void report_occurrence(struct report *report, const struct excerpt *excerpt, size_t at);
void report_cancel(struct report *report);
void report_end(struct report *report);
enum status report_close(struct report *report, bool sound);

#endif /* CLI_REPORT_H */
