// SPDX-License-Identifier: GPL-2.0

bool shim_simd_forbidden;
static bool in_use;

bool shim_simd_usable(void)
{
	return !shim_simd_forbidden && !in_use;
}

void shim_simd_begin(void)
{
	WARN_ON_ONCE(!shim_simd_usable());
	in_use = true;
}

void shim_simd_end(void)
{
	WARN_ON_ONCE(!in_use);
	in_use = false;
}

#ifdef __x86_64__
#include <cpuid.h>

struct cpuinfo_x86 shim_cpu(void)
{
	unsigned int signature, vendor, ebx, ecx, edx;

	__cpuid(0, signature, vendor, ecx, edx);
	__cpuid(1, signature, ebx, ecx, edx);
	return (struct cpuinfo_x86){
		.x86_vendor = vendor == signature_INTEL_ebx ? X86_VENDOR_INTEL : X86_VENDOR_UNKNOWN,
		.x86 = (signature >> 8 & 0xf) + (signature >> 20 & 0xff),
		.x86_model = (signature >> 4 & 0xf) | (signature >> 12 & 0xf0),
	};
}
#endif
