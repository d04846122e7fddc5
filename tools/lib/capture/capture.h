/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CLI_CAPTURE_H
#define CLI_CAPTURE_H

#include "input.h"
#include "packet.h"

/* Gets each IP packet with its number in the file, from 1; false stops. */
typedef bool (*packet_visitor)(const struct packet *packet, u64 number, void *arg);

bool capture_read(struct input *input, packet_visitor visit, void *arg);

#endif /* CLI_CAPTURE_H */
