/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's types, annotations and small helpers, for building the module's
 * sources in user space. shim.mk puts this file before every source, and lets
 * the kernel headers that it stands for be empty.
 */
#ifndef _SHIM_KERNEL_H
#define _SHIM_KERNEL_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef unsigned long long u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef long long s64;

#define U8_MAX		UINT8_MAX
#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define U64_MAX		ULLONG_MAX
#define BITS_PER_BYTE	8
#define BITS_PER_LONG	(__SIZEOF_LONG__ * 8)
#define L1_CACHE_BYTES	64
#define SZ_1K		(1 << 10)
#define SZ_4K		(1 << 12)
#define SZ_64K		(1 << 16)
#define SZ_1M		(1 << 20)
#define SZ_16M		(1 << 24)
#define SZ_32M		(1 << 25)
#define SZ_64M		(1 << 26)

#undef __always_inline
#define __always_inline	inline __attribute__((__always_inline__))
#define noinline	__attribute__((__noinline__))
#define fallthrough	__attribute__((__fallthrough__))
#define __aligned(n)	__attribute__((__aligned__(n)))
#define __packed	__attribute__((__packed__))
#define __maybe_unused	__attribute__((__unused__))
#define __must_check	__attribute__((__warn_unused_result__))
#define __printf(f, a)	__attribute__((__format__(printf, f, a)))
#define __counted_by(member)
#define __init
#define __exit
#define __read_mostly
#define __ro_after_init

#if __has_attribute(__uninitialized__)
#define __uninitialized	__attribute__((__uninitialized__))
#endif

#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define prefetch(p)		__builtin_prefetch(p)
#define prefetchw(p)		__builtin_prefetch(p, 1)
#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, v)	__atomic_store_n(&(x), v, __ATOMIC_RELAXED)
#define OPTIMIZER_HIDE_VAR(x)	__asm__("" : "+r" (x))
#define BUILD_BUG_ON(x)		_Static_assert(!(x), #x)
#define WARN_ON_ONCE(x)		((x) ? (abort(), true) : false)
#ifndef static_assert
#define static_assert(x, ...)	_Static_assert(x, #x)
#endif

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define ALIGN(x, a)		(((x) + (a) - 1) & ~((typeof(x))(a) - 1))
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))

#define min(a, b)	({ __auto_type _n1 = (a); __auto_type _n2 = (b); _n1 < _n2 ? _n1 : _n2; })
#define max(a, b)	({ __auto_type _x1 = (a); __auto_type _x2 = (b); _x1 > _x2 ? _x1 : _x2; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(x, low, high)	min(max(x, low), high)
#define swap(a, b)	do { __auto_type _old = (a); (a) = (b); (b) = _old; } while (0)

#define __ffs(x)	((unsigned long)__builtin_ctzl(x))
#define __ffs64(x)	((unsigned int)__builtin_ctzll(x))
#define hweight32(x)	((unsigned int)__builtin_popcount(x))
#define hweight64(x)	((unsigned int)__builtin_popcountll(x))
#define hweight_long(x)	((unsigned int)__builtin_popcountl(x))

static inline int fls(unsigned int x)
{
	return x ? 32 - __builtin_clz(x) : 0;
}

#define check_add_overflow	__builtin_add_overflow
#define check_mul_overflow	__builtin_mul_overflow

static inline size_t size_add(size_t a, size_t b)
{
	return check_add_overflow(a, b, &a) ? SIZE_MAX : a;
}

static inline size_t size_mul(size_t a, size_t b)
{
	return check_mul_overflow(a, b, &a) ? SIZE_MAX : a;
}

#define array_size		size_mul
#define struct_size(p, tail, n)	size_add(sizeof(*(p)), size_mul(sizeof((p)->tail[0]), n))

#define ERR_PTR(err)		((void *)(long)(err))
#define ERR_CAST(p)		((void *)(p))
#define PTR_ERR(p)		((long)(p))
#define IS_ERR(p)		((unsigned long)(p) >= -4095UL)

static inline bool IS_ERR_OR_NULL(const void *p)
{
	return !p || IS_ERR(p);
}

static inline int PTR_ERR_OR_ZERO(const void *p)
{
	return IS_ERR(p) ? PTR_ERR(p) : 0;
}

#define cond_resched()		((void)0)
#define might_sleep()		((void)0)
#define might_sleep_if(x)	((void)(x))
#define synchronize_rcu()	((void)0)

#define EXPORT_SYMBOL(name)	extern typeof(name) name
#define EXPORT_SYMBOL_GPL	EXPORT_SYMBOL

#define pr_err(...)		fprintf(stderr, __VA_ARGS__)
#define pr_warn(...)		fprintf(stderr, __VA_ARGS__)

static inline const void *memchr_inv(const void *p, int byte, size_t len)
{
	for (; len; len--, p++)
		if (*(const u8 *)p != (u8)byte)
			return p;
	return NULL;
}

#define sysfs_emit			sprintf
#define sysfs_emit_at(buffer, at, ...)	sprintf((buffer) + (at), __VA_ARGS__)

static inline bool sysfs_streq(const char *a, const char *b)
{
	size_t len = strcspn(a, "\n");

	return len == strcspn(b, "\n") && !strncmp(a, b, len);
}

static inline int shim_match_string(const char *const *names, int count, const char *name)
{
	while (count--)
		if (sysfs_streq(names[count], name))
			return count;
	return -EINVAL;
}

#define sysfs_match_string(names, name)	shim_match_string(names, ARRAY_SIZE(names), name)

#include "alloc.h"
#include "simd.h"

#endif /* _SHIM_KERNEL_H */
