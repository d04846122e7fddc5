// SPDX-License-Identifier: GPL-2.0
/* Tells a file's format by its first bytes. */
#include "format.h"
#include "unpack.h"

#define MAGIC(bytes) { bytes, sizeof(bytes) - 1 }

static const struct format formats[] = {
	/* Each byte order: microseconds, nanoseconds, longer record headers. */
	{ MAGIC("\xa1\xb2\xc3\xd4"), FORMAT_PCAP },
	{ MAGIC("\xd4\xc3\xb2\xa1"), FORMAT_PCAP },
	{ MAGIC("\xa1\xb2\x3c\x4d"), FORMAT_PCAP },
	{ MAGIC("\x4d\x3c\xb2\xa1"), FORMAT_PCAP },
	{ MAGIC("\xa1\xb2\xcd\x34"), FORMAT_PCAP },
	{ MAGIC("\x34\xcd\xb2\xa1"), FORMAT_PCAP },
	{ MAGIC("\n\r\r\n????\x1a\x2b\x3c\x4d"), FORMAT_PCAPNG },
	{ MAGIC("\n\r\r\n????\x4d\x3c\x2b\x1a"), FORMAT_PCAPNG },

	{ MAGIC("snoop\0\0\0"), FORMAT_OTHER_CAPTURE, "Sun snoop" },
	{ MAGIC("btsnoop\0"), FORMAT_OTHER_CAPTURE, "btsnoop" },
	{ MAGIC("RTSS?\x01"), FORMAT_OTHER_CAPTURE, "Microsoft Network Monitor (NetMon)" },
	{ MAGIC("GMBU?\x02"), FORMAT_OTHER_CAPTURE, "Microsoft Network Monitor (NetMon)" },
	{ MAGIC("GMBU\0"), FORMAT_OTHER_CAPTURE, "Microsoft Network Monitor (NetMon)" },
	{ MAGIC("XCP\0"), FORMAT_OTHER_CAPTURE, "NetXray or Windows Sniffer" },
	{ MAGIC("TRSNIFF data    \x1a"), FORMAT_OTHER_CAPTURE, "DOS Sniffer" },
	{ MAGIC("\x7fver"), FORMAT_OTHER_CAPTURE, "OmniPeek" },
	{ MAGIC("ObserverPktBuffer"), FORMAT_OTHER_CAPTURE, "Observer" },
	{ MAGIC("iptrace ?.0\0"), FORMAT_OTHER_CAPTURE, "AIX iptrace" },
	{ MAGIC("TR\0d\0\0\0"), FORMAT_OTHER_CAPTURE, "HP-UX nettl" },
	{ MAGIC("\x05VNF"), FORMAT_OTHER_CAPTURE, "Visual Networks" },
	{ MAGIC("\xab\x01\0\x1c"), FORMAT_OTHER_CAPTURE, "Ixia lcap" },
	{ MAGIC("\xac\x01\0\x1c"), FORMAT_OTHER_CAPTURE, "Ixia lcap" },

	{ MAGIC("\x1f\x8b\x08"), FORMAT_PACKED, "gzip", &gzip_codec },
	{ MAGIC("\x28\xb5\x2f\xfd"), FORMAT_PACKED, "zstd", &zstd_codec },
	/* pzstd starts with a frame that is to be skipped. */
	{ MAGIC("\x50\x2a\x4d\x18"), FORMAT_PACKED, "zstd", &zstd_codec },
	{ MAGIC("\3757zXZ\0"), FORMAT_PACKED, "xz", &xz_codec },
	/* A block, or the end of an empty stream. */
	{ MAGIC("BZh?1AY&SY"), FORMAT_PACKED, "bzip2", &bzip2_codec },
	{ MAGIC("BZh?\x17rE8P\x90"), FORMAT_PACKED, "bzip2", &bzip2_codec },
	{ MAGIC("\x04\x22\x4d\x18"), FORMAT_PACKED, "lz4" },
	{ MAGIC("\x02\x21\x4c\x18"), FORMAT_PACKED, "lz4" },
	{ MAGIC("LZIP\x01"), FORMAT_PACKED, "lzip" },
	{ MAGIC("\x89LZO\0"), FORMAT_PACKED, "lzop" },
	{ MAGIC("\x5d\0\0??\xff\xff\xff\xff\xff\xff\xff\xff"), FORMAT_PACKED, "lzma" },
	{ MAGIC("\x1f\x9d\x90"), FORMAT_PACKED, "compress (.Z)" },

	{ MAGIC("PK\x03\x04"), FORMAT_ARCHIVE, "zip" },
	{ MAGIC("7z\xbc\xaf\x27\x1c"), FORMAT_ARCHIVE, "7z" },
	{ MAGIC("Rar!\x1a\x07"), FORMAT_ARCHIVE, "rar" },

	{ MAGIC(""), FORMAT_PLAIN },
};

static bool agrees(const struct format *format, const u8 *head, size_t len)
{
	size_t i;

	for (i = 0; i < min(len, format->magic.len); i++)
		if (format->magic.bytes[i] != '?' && head[i] != (u8)format->magic.bytes[i])
			return false;
	return true;
}

/* Returns NULL if it takes more bytes to tell, unless @is_whole says that none follow. */
const struct format *format_of(const u8 *head, size_t len, bool is_whole)
{
	const struct format *format;

	for (format = formats; ; format++) {
		if (!agrees(format, head, len))
			continue;
		if (len >= format->magic.len)
			return format;
		if (!is_whole)
			return NULL;
	}
}
