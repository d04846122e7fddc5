/* SPDX-License-Identifier: GPL-2.0 */
/* The shim has the interfaces of this kernel, whatever the machine runs. */
#define KERNEL_VERSION(a, b, c)	(((a) << 16) + ((b) << 8) + (c))
#define LINUX_VERSION_CODE	KERNEL_VERSION(6, 12, 0)
