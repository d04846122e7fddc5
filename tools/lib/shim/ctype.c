// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>

const u8 shim_ctype[256] = {
	['A' ... 'Z'] = SHIM_UPPER, [0xc0 ... 0xd6] = SHIM_UPPER, [0xd8 ... 0xde] = SHIM_UPPER,
	['a' ... 'z'] = SHIM_LOWER, [0xdf ... 0xf6] = SHIM_LOWER, [0xf8 ... 0xff] = SHIM_LOWER,
};
