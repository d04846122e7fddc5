/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_FORMAT_H
#define LIB_FORMAT_H

#define FORMAT_MAGIC_MAX 32

enum format_kind {
	FORMAT_PLAIN,
	FORMAT_PCAP,
	FORMAT_PCAPNG,
	FORMAT_OTHER_CAPTURE,
	FORMAT_PACKED,
	FORMAT_ARCHIVE,
};

/**
 * struct format - a kind of file that its first bytes give away
 * @magic: those bytes, of which a question mark stands for any
 * @magic.bytes: the bytes
 * @magic.len: their number
 * @kind: how it is treated
 * @name: for messages
 * @codec: what unpacks it, if anything does
 */
struct format {
	struct {
		const char *bytes;
		size_t len;
	} magic;
	enum format_kind kind;
	const char *name;
	const struct codec *codec;
};

const struct format *format_of(const u8 *head, size_t len, bool is_whole);

#endif /* LIB_FORMAT_H */
