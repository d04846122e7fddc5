/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites do differently in the kernel and in user space. */
#ifndef _STRMATCH_PLATFORM_H
#define _STRMATCH_PLATFORM_H

#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#ifdef __KERNEL__

/* The kernel runs emulated and under KASAN, a hundred times slower. */
#define BY_SPEED(slow, quick)	(slow)
#define HAVE_KMP		true
#define GUARDED_SIZE		PAGE_SIZE

/* vmalloc() leaves a hole after each area, and so before the next. */
static inline void *guarded_alloc(void)
{
	return vmalloc(GUARDED_SIZE);
}

static inline void guarded_free(void *p)
{
	vfree(p);
}

/* Needs CONFIG_FAILSLAB, which spares masks that may sleep. */
#define ALLOCATIONS_UNTIL_FAILURE	(current->fail_nth)

#else

#include <sys/mman.h>

#define BY_SPEED(slow, quick)	(getenv("STRMATCH_EMULATED") ? (slow) : (quick))
#define HAVE_KMP		false
#define GUARDED_SIZE		SZ_64K

static inline void *guarded_alloc(void)
{
	u8 *p = mmap(NULL, 3 * GUARDED_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (p == MAP_FAILED || mprotect(p + GUARDED_SIZE, GUARDED_SIZE, PROT_READ | PROT_WRITE))
		return NULL;
	return p + GUARDED_SIZE;
}

static inline void guarded_free(void *p)
{
	munmap(p - GUARDED_SIZE, 3 * GUARDED_SIZE);
}

#define ALLOCATIONS_UNTIL_FAILURE	(shim_heap.fail_nth)

#endif
#endif /* _STRMATCH_PLATFORM_H */
