/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which code path runs, and each CPU's rules for its vector registers.
 * sm_call_vector(path, f, ...) holds them while it calls f_avx2(...) or its twin.
 */
#ifndef _STRMATCH_SIMD_PATH_H
#define _STRMATCH_SIMD_PATH_H

#include "algos/compat.h"
#include "algos/matcher.h"

/* From the slowest to the fastest, on any one CPU. */
enum sm_path {
	SM_PATH_SCALAR,
	SM_PATH_NEON,
	SM_PATH_AVX2,
	SM_PATH_AVX512,
	SM_PATHS
};

/* May change at any time: every path works with every prepared pattern and set. */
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
		    boot_cpu_has(X86_FEATURE_POPCNT) &&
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

/* Integer instructions need neither MXCSR nor the x87 state set up. */
#define sm_call_vector(path, function, ...) ({			\
	unsigned int sm_result;					\
								\
	kernel_fpu_begin_mask(0);				\
	if ((path) == SM_PATH_AVX512)				\
		sm_result = function##_avx512(__VA_ARGS__);	\
	else							\
		sm_result = function##_avx2(__VA_ARGS__);	\
	kernel_fpu_end();					\
	sm_result;						\
})

#elif defined(CONFIG_X86_64)

/*
 * User-Mode Linux is a process, whose registers the host keeps. Its feature flags
 * are the host's, but it knows no CPU models.
 */
#include <asm/cpufeature.h>

static inline bool sm_path_works(enum sm_path path)
{
	bool avx2 = boot_cpu_has(X86_FEATURE_AVX2) && boot_cpu_has(X86_FEATURE_POPCNT);

	if (path == SM_PATH_AVX512)
		return avx2 && boot_cpu_has(X86_FEATURE_AVX512BW);
	return path == SM_PATH_SCALAR || (path == SM_PATH_AVX2 && avx2);
}

static inline bool sm_path_throttles(enum sm_path path)
{
	return path == SM_PATH_AVX512 && !boot_cpu_has(X86_FEATURE_AVX512_VBMI2);
}

static __always_inline bool sm_vectors_usable(void)
{
	return true;
}

#define sm_call_vector(path, function, ...)				\
	((path) == SM_PATH_AVX512 ? function##_avx512(__VA_ARGS__) :	\
				    function##_avx2(__VA_ARGS__))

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

#define sm_call_vector(path, function, ...) ({			\
	unsigned int sm_result;					\
								\
	(void)(path);						\
	scoped_ksimd()						\
		sm_result = function##_neon(__VA_ARGS__);	\
	sm_result;						\
})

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

#define sm_call_vector(path, function, ...)	((void)(path), 0U)

#endif

/* Whether a search may take @path here and now. */
static __always_inline bool sm_may_use_vectors(enum sm_path path)
{
	return path != SM_PATH_SCALAR && sm_vectors_usable();
}

#endif /* _STRMATCH_SIMD_PATH_H */
