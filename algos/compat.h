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

/* Since 6.19 kernel_neon_begin() takes a buffer for the registers, which this provides. */
#ifdef CONFIG_ARM64
#include <asm/neon.h>
#include <asm/simd.h>
#ifndef scoped_ksimd
#define scoped_ksimd() \
	for (bool held = (kernel_neon_begin(), true); held; kernel_neon_end(), held = false)
#endif
#endif

/* The loader holds one reference. A kernel that cannot unload counts none, so assume the worst. */
#ifdef CONFIG_MODULE_UNLOAD
#define held_during_init()	(module_refcount(THIS_MODULE) > 1)
#else
#define held_during_init()	true
#endif

#endif /* _STRMATCH_COMPAT_H */
