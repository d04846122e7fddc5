/* SPDX-License-Identifier: GPL-2.0 */
/* Which of x86's register sets are enabled. */
#ifndef _SHIM_XCR_H
#define _SHIM_XCR_H

#define XCR_XFEATURE_ENABLED_MASK	0
#define XFEATURE_MASK_SSE		0x02
#define XFEATURE_MASK_YMM		0x04
#define XFEATURE_MASK_AVX512		0xe0

/* Set to play a hypervisor that withholds some. boot_cpu_has() knows the real ones. */
extern u64 shim_xfeatures_withheld;

#define xgetbv(index)			(~shim_xfeatures_withheld)

#endif /* _SHIM_XCR_H */
