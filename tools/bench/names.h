/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded, made-up entries of block lists.  Both benchmarks use it, so it builds in the kernel too. */
#ifndef _BENCH_NAMES_H
#define _BENCH_NAMES_H

#include <linux/types.h>

#define NAME_SEED	2
#define NAME_SIZE	96

/* Each writes the next entry as a C string.  An entry may come more than once. */
void next_host(u64 *seed, char name[NAME_SIZE]);
void next_domain(u64 *seed, char name[NAME_SIZE]);
void next_crawler(u64 *seed, char name[NAME_SIZE]);

#endif /* _BENCH_NAMES_H */
