/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_ALGORITHMS_H
#define LIB_ALGORITHMS_H

#define DEFAULT_ALGORITHM	"fast"
#define MODULE_ALGORITHMS	"fast", "twoway", "rf", "rc", "dawg"
#define KERNEL_ALGORITHMS	"kmp", "bm"
#define ALGORITHM_CHOICES	"fast, twoway, rf, rc, dawg, kmp or bm"

#endif /* LIB_ALGORITHMS_H */
