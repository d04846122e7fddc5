/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's rules for vector registers. A process may always use its own. */
#ifndef _SHIM_SIMD_H
#define _SHIM_SIMD_H

/* Set to play an interrupt that may not use the vector registers. */
extern bool shim_simd_forbidden;

/* Real calls, as they are from a module. They abort where the rules are broken. */
bool shim_simd_usable(void);
void shim_simd_begin(void);
void shim_simd_end(void);

/* x86 */
#define irq_fpu_usable()		shim_simd_usable()
#define kernel_fpu_begin_mask(mask)	shim_simd_begin()
#define kernel_fpu_end()		shim_simd_end()
#define boot_cpu_has(feature)		(__builtin_cpu_init(), __builtin_cpu_supports(feature))
#define X86_FEATURE_AVX			"avx"
#define X86_FEATURE_AVX2		"avx2"
#define X86_FEATURE_POPCNT		"popcnt"
#define X86_FEATURE_AVX512F		"avx512f"
#define X86_FEATURE_AVX512BW		"avx512bw"
#define X86_FEATURE_AVX512_VBMI2	"avx512vbmi2"
#define X86_VENDOR_INTEL		0
#define X86_VENDOR_UNKNOWN		0xff
#define boot_cpu_data			shim_cpu()

struct cpuinfo_x86 {
	u8 x86;
	u8 x86_vendor;
	u8 x86_model;
};

struct cpuinfo_x86 shim_cpu(void);

/* arm64 */
#define may_use_simd()			shim_simd_usable()
#define kernel_neon_begin()		shim_simd_begin()
#define kernel_neon_end()		shim_simd_end()
#define cpu_have_named_feature(name)	true

#endif /* _SHIM_SIMD_H */
