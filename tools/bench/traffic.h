/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded, made-up network traffic.  Both benchmarks use it, so it builds in the kernel too. */
#ifndef _BENCH_TRAFFIC_H
#define _BENCH_TRAFFIC_H

#include <linux/types.h>

#define TRAFFIC_MTU	1500
#define TRAFFIC_SEED	1

/* The IPv4 and TCP headers, with timestamps: what a driver leaves in the linear part. */
#define TRAFFIC_HEADERS	52

u32 random_below(u64 *seed, u32 limit);
unsigned int traffic_packet(u64 *seed, u8 packet[TRAFFIC_MTU]);

#endif /* _BENCH_TRAFFIC_H */
