// SPDX-License-Identifier: GPL-2.0
#include <asm/fpu/xcr.h>

u64 shim_xfeatures_withheld;
