/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SHIM_RANDOM_H
#define _SHIM_RANDOM_H

#include <sys/random.h>

/* getentropy() takes 256 bytes at most, and fails only before Linux 3.17. */
static inline void get_random_bytes(void *to, size_t len)
{
	size_t done;

	for (done = 0; done < len; done += 256)
		if (getentropy((u8 *)to + done, min_t(size_t, len - done, 256)))
			abort();
}

#endif /* _SHIM_RANDOM_H */
