/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_CAPTURE_H
#define LIB_CAPTURE_H

#include "packet.h"
#include "tools/lib/text/input.h"

/*
 * Gets each IP packet with its number in the file, from 1; false stops. The
 * packets of one Wi-Fi aggregate share a number.
 */
typedef bool (*packet_visitor)(const struct packet *packet, u64 number, void *arg);

bool capture_read(struct input *input, packet_visitor visit, void *arg);
bool capture_read_counting(struct input *input, packet_visitor visit, void *arg, u64 *not_ip);

#endif /* LIB_CAPTURE_H */
