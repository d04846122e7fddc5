/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_BYTES_H
#define LIB_BYTES_H

static inline u32 read_be16(const u8 *at)
{
	return at[0] << 8 | at[1];
}

static inline u32 read_le16(const u8 *at)
{
	return at[1] << 8 | at[0];
}

static inline u32 read_be32(const u8 *at)
{
	return read_be16(at) << 16 | read_be16(at + 2);
}

static inline u32 read_le32(const u8 *at)
{
	return read_le16(at + 2) << 16 | read_le16(at);
}

#endif /* LIB_BYTES_H */
