// SPDX-License-Identifier: GPL-2.0
/*
 * Estimates what kernel_fpu_begin() costs the first time that it interrupts a
 * user task: the task's registers are saved, and restored on the way back to
 * user space.  The kernel uses XSAVES; XSAVEC is its unprivileged twin.
 */
#include <cpuid.h>
#include <math.h>

#include "bench.h"

/* The state components: x87 and SSE; the upper halves of YMM; the rest of AVX-512. */
#define STATE_SSE	0x03
#define STATE_AVX	(STATE_SSE | 0x04)
#define STATE_AVX512	(STATE_AVX | 0xe0)

#define PAIRS		10000
#define ROUNDS		10

static bool has_xsavec(void)
{
	unsigned int eax, ebx, ecx, edx;

	return __get_cpuid_count(0xd, 1, &eax, &ebx, &ecx, &edx) && (eax & bit_XSAVEC);
}

/* The CPU skips components that are in their initial state, so put something in each. */
static void use_registers(unsigned int state)
{
	if (state == STATE_AVX)
		asm volatile("vpcmpeqd %%ymm15, %%ymm15, %%ymm15" : : : "xmm15");
	/* Code built for plain x86-64 keeps nothing in the other two. */
	if (state == STATE_AVX512)
		asm volatile("vpternlogd $0xff, %%zmm15, %%zmm15, %%zmm15\n\t"
			     "vmovdqa64 %%zmm15, %%zmm31\n\t"
			     "kxnorw %%k7, %%k7, %%k7" : : : "xmm15");
}

static void time_save(const char *row, unsigned int state)
{
	static u8 area[SZ_4K] __aligned(64);
	double best = INFINITY;
	unsigned int round, i;

	for (round = 0; round < ROUNDS; round++) {
		double start = now_ns();

		use_registers(state);
		for (i = 0; i < PAIRS; i++)
			asm volatile("xsavec64 %0\n\txrstor64 %0" : "+m" (area) : "a" (state), "d" (0));
		asm volatile("vzeroupper");
		best = fmin(best, (now_ns() - start) / PAIRS);
	}
	emit("save", row, "save and restore", best);
}

void bench_vector_save(const struct inputs *in)
{
	/* Without AVX2, fast uses no vector registers. */
	if (!__builtin_cpu_supports("avx2") || !has_xsavec())
		return;
	time_save("SSE", STATE_SSE);
	time_save("AVX2", STATE_AVX);
	if (__builtin_cpu_supports("avx512f"))
		time_save("AVX-512", STATE_AVX512);
}
