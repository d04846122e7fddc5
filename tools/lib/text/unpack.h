/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_UNPACK_H
#define LIB_UNPACK_H

struct codec;
struct unpacker;

extern const struct codec gzip_codec, zstd_codec, xz_codec, bzip2_codec;

/* Gives the packed bytes, as read() would. */
typedef ssize_t (*packed_source)(void *arg, void *buffer, size_t size);

struct unpacker *unpacker_open(const struct codec *codec, const u8 *first, size_t len,
			       packed_source source, void *arg);
ssize_t unpacker_read(struct unpacker *unpacker, void *buffer, size_t size);
const char *unpacker_error(const struct unpacker *unpacker);
void unpacker_close(struct unpacker *unpacker);

#endif /* LIB_UNPACK_H */
