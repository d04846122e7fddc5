/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SHIM_UNALIGNED_H
#define _SHIM_UNALIGNED_H

#include <endian.h>

#define get_unaligned(p)	(((const struct { typeof(*(p)) value; } __packed *)(p))->value)
#define get_unaligned_le16(p)	le16toh(get_unaligned((const u16 *)(p)))
#define get_unaligned_le32(p)	le32toh(get_unaligned((const u32 *)(p)))
#define get_unaligned_le64(p)	le64toh(get_unaligned((const u64 *)(p)))
#define get_unaligned_be64(p)	be64toh(get_unaligned((const u64 *)(p)))

#endif /* _SHIM_UNALIGNED_H */
