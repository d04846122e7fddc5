/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PCAPNG_H
#define LIB_PCAPNG_H

#include "frame.h"

/**
 * struct pcapng - a reader; set @file, and zero the rest
 * @file: the capture, from its start
 * @error: why pcapng_next() stopped, or NULL at the end of a sound file
 * @is_big_endian: the byte order of this section
 * @interfaces: this section's link types
 * @interface_count: how many there are
 * @interface_capacity: the room in @interfaces
 * @first_snaplen: of the section's first interface, or 0 for no limit
 * @body: the last block, without its type and lengths
 * @body_len: its length
 * @body_capacity: the room in @body
 */
struct pcapng {
	FILE *file;
	const char *error;
	bool is_big_endian;
	u16 *interfaces;
	size_t interface_count, interface_capacity;
	u32 first_snaplen;
	u8 *body;
	size_t body_len, body_capacity;
};

bool pcapng_next(struct pcapng *reader, struct frame *frame);
void pcapng_release(struct pcapng *reader);

#endif /* LIB_PCAPNG_H */
