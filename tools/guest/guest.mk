# SPDX-License-Identifier: GPL-2.0
# The kernels that QEMU guests boot.

.PHONY: need-kernel-x86_64 need-kernel-arm64

# As a prerequisite, a debug kernel is built before the layers start, and slows no guest.
need-kernel-x86_64 need-kernel-arm64:
	@GUEST_ARCH=$(@:need-kernel-%=%) tools/guest/kernel debug >/dev/null
