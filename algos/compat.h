/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the kernels that strmatch builds for. */
#ifndef _STRMATCH_COMPAT_H
#define _STRMATCH_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#endif /* _STRMATCH_COMPAT_H */
