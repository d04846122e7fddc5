// SPDX-License-Identifier: GPL-2.0
/* Each allocation starts on a cache line, as kmalloc()'s larger ones do, and holds its size. */

#define HEADER	L1_CACHE_BYTES

#if defined(__SANITIZE_ADDRESS__) || defined(SHIM_ASAN)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(p, size)	((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(p, size)	((void)0)
#endif

struct shim_heap shim_heap;

void *kmalloc(size_t size, gfp_t gfp)
{
	void *block;

	shim_heap.gfp_seen |= gfp;
	if (shim_heap.fail_nth && !--shim_heap.fail_nth)
		return NULL;
	if (size > PTRDIFF_MAX - HEADER || posix_memalign(&block, HEADER, HEADER + size))
		return NULL;

	*(size_t *)block = size;
	ASAN_POISON_MEMORY_REGION(block, HEADER);
	shim_heap.live += size;
	shim_heap.peak = max(shim_heap.peak, shim_heap.live);
	if (gfp & __GFP_ZERO)
		memset(block + HEADER, 0, size);
	return block + HEADER;
}

void *kvmalloc(size_t size, gfp_t gfp)
{
	WARN_ON_ONCE(!gfpflags_allow_blocking(gfp));
	return kmalloc(size, gfp);
}

void kfree(const void *p)
{
	size_t *block;

	if (!p)
		return;
	block = (void *)p - HEADER;
	ASAN_UNPOISON_MEMORY_REGION(block, HEADER);
	shim_heap.live -= *block;
	free(block);
}
