/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the kernels that strmatch builds for. */
#ifndef _STRMATCH_COMPAT_H
#define _STRMATCH_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(5, 10, 0)
#error "strmatch needs Linux 5.10 or later"
#endif

/* Before 5.16, container_of() and kvmalloc() were in these. */
#include <linux/kernel.h>
#include <linux/mm.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* Before 5.14 this took integers alone, and no vector. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(5, 14, 0)
#undef get_unaligned
#define get_unaligned(ptr)	(((const struct { typeof(*(ptr)) value; } __packed *)(ptr))->value)
#endif

/* Older kernels cannot spare a variable from CONFIG_INIT_STACK_ALL_ZERO. */
#ifndef __uninitialized
#define __uninitialized
#endif

/* 6.19 warns of this flag in __vmalloc(), but not in kvmalloc(). */
#define vmalloc_takes(gfp) \
	(LINUX_VERSION_CODE < KERNEL_VERSION(6, 19, 0) || !((gfp) & __GFP_RETRY_MAYFAIL))

/* The attributes of the request that began a generic netlink dump. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
#define genl_info_dump_attrs(cb)	(genl_info_dump(cb)->attrs)
#else
#define genl_info_dump_attrs(cb)	(genl_dumpit_info(cb)->attrs)
#endif

/* Before 5.13 a namespace reassembles fragments for good, once it does. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(5, 13, 0)
#define nf_defrag_ipv4_disable(net)	((void)(net))
#define nf_defrag_ipv6_disable(net)	((void)(net))
#endif

/* Before 5.19 this took its arguments one by one. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(5, 19, 0)
#define nf_ct_iterate_net(of, visit, with) \
	nf_ct_iterate_cleanup_net(visit, &(struct nf_ct_iter_data){ .net = of, .data = with })
#else
#define nf_ct_iterate_net(of, visit, with)	nf_ct_iterate_cleanup_net(of, visit, with, 0, 0)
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
