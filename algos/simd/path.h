/* SPDX-License-Identifier: GPL-2.0 */
/* Which of fast's filters runs, and each CPU's rules for its vector registers. */
#ifndef _STRMATCH_FAST_PATH_H
#define _STRMATCH_FAST_PATH_H

#include "algos/fast/fast.h"

/* From the slowest to the fastest, on any one CPU. */
enum sm_path {
	SM_PATH_SCALAR,
	SM_PATH_NEON,
	SM_PATH_AVX2,
	SM_PATH_AVX512,
	SM_PATHS
};

/* May change at any time: every path works with every prepared pattern. */
extern enum sm_path sm_path;

int sm_path_select(const char *name);
const char *sm_path_name(void);

#if defined(CONFIG_X86_64) && !defined(CONFIG_UML)

#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#include <asm/fpu/xcr.h>
#include <asm/processor.h>

/*
 * A hypervisor may announce instructions but not their registers. They then
 * trap, though the kernel leaves their feature flags set. This asks what
 * cpu_has_xfeatures() does, which later kernels lack.
 */
static inline bool sm_registers_enabled(u64 xfeatures)
{
	return (xgetbv(XCR_XFEATURE_ENABLED_MASK) & xfeatures) == xfeatures;
}

static inline bool sm_path_works(enum sm_path path)
{
	/* The AVX flag is clear without XSAVE, and so vouches for xgetbv(). */
	bool avx2 = boot_cpu_has(X86_FEATURE_AVX) && boot_cpu_has(X86_FEATURE_AVX2) &&
		    sm_registers_enabled(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM);

	if (path == SM_PATH_AVX512)
		return avx2 && boot_cpu_has(X86_FEATURE_AVX512F) &&
		       boot_cpu_has(X86_FEATURE_AVX512BW) &&
		       sm_registers_enabled(XFEATURE_MASK_AVX512);
	return path == SM_PATH_SCALAR || (path == SM_PATH_AVX2 && avx2);
}

/*
 * 512-bit registers lower the clock, for all else on the core too, on Intel's
 * CPUs before VBMI2 and on Ice Lake and Tiger Lake. The kernel's AES code avoids
 * them on the same models.
 */
static inline bool sm_path_throttles(enum sm_path path)
{
	static const u8 ice_and_tiger_lake[] = { 0x6a, 0x6c, 0x7d, 0x7e, 0x8c, 0x8d, 0x9d };

	if (path != SM_PATH_AVX512)
		return false;
	if (!boot_cpu_has(X86_FEATURE_AVX512_VBMI2))
		return true;
	return boot_cpu_data.x86_vendor == X86_VENDOR_INTEL && boot_cpu_data.x86 == 6 &&
	       memchr(ice_and_tiger_lake, boot_cpu_data.x86_model, sizeof(ice_and_tiger_lake));
}

static __always_inline bool sm_vectors_usable(void)
{
	return irq_fpu_usable();
}

static __always_inline unsigned int sm_filter_vector(enum sm_path path, const struct sm_fast *f,
						     const u8 *text, unsigned int windows)
{
	unsigned int at;

	/* Integer instructions need neither MXCSR nor the x87 state set up. */
	kernel_fpu_begin_mask(0);
	if (path == SM_PATH_AVX512)
		at = sm_filter_avx512(f, text, windows);
	else
		at = sm_filter_avx2(f, text, windows);
	kernel_fpu_end();
	return at;
}

#elif defined(CONFIG_ARM64) && defined(CONFIG_KERNEL_MODE_NEON) && !defined(CONFIG_CPU_BIG_ENDIAN)

#include <asm/cpufeature.h>
#include <asm/neon.h>
#include <asm/simd.h>

static inline bool sm_path_works(enum sm_path path)
{
	return path == SM_PATH_SCALAR || (path == SM_PATH_NEON && cpu_have_named_feature(ASIMD));
}

static inline bool sm_path_throttles(enum sm_path path)
{
	return false;
}

static __always_inline bool sm_vectors_usable(void)
{
	return may_use_simd();
}

static __always_inline unsigned int sm_filter_vector(enum sm_path path, const struct sm_fast *f,
						     const u8 *text, unsigned int windows)
{
	unsigned int at;

	scoped_ksimd()
		at = sm_filter_neon(f, text, windows);
	return at;
}

#else

static inline bool sm_path_works(enum sm_path path)
{
	return path == SM_PATH_SCALAR;
}

static inline bool sm_path_throttles(enum sm_path path)
{
	return false;
}

static __always_inline bool sm_vectors_usable(void)
{
	return false;
}

static __always_inline unsigned int sm_filter_vector(enum sm_path path, const struct sm_fast *f,
						     const u8 *text, unsigned int windows)
{
	return sm_filter_scalar(f, text, windows);
}

#endif
#endif /* _STRMATCH_FAST_PATH_H */
