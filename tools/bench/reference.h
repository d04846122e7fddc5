/* SPDX-License-Identifier: GPL-2.0 */
/* The right answers for a set.  Both benchmarks use it, so it builds in the kernel too. */
#ifndef _BENCH_REFERENCE_H
#define _BENCH_REFERENCE_H

#include "strmatch.h"

#ifdef __KERNEL__
#include <linux/bsearch.h>
#include <linux/sort.h>

#define qsort(base, count, size, compare)	sort(base, count, size, compare, NULL)
#endif

void reference_load(struct strmatch_pattern *patterns, unsigned int count, unsigned int fold_below);
unsigned int reference_first_end(const u8 *text, unsigned int len);

#endif /* _BENCH_REFERENCE_H */
