// SPDX-License-Identifier: GPL-2.0
/* What test_compilers.py must notice: a stack frame of 1 KiB, and a 64-bit division. */
#include <linux/string.h>

static __used u64 canary(u64 a, u64 b)
{
	char frame[1024];

	memzero_explicit(frame, sizeof(frame));
	return a / b;
}
