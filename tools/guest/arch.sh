# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# All that differs between guest architectures, but for config/$GUEST_ARCH.config.
# Source this after lib.sh.

. "$TOP/tools/guest/kbuild.sh"

# Not ARCH, which a user may have set for the module's own build.
GUEST_ARCH=${GUEST_ARCH:-x86_64}

case $GUEST_ARCH in
x86_64)
	[ "$(uname -m)" = x86_64 ] ||
		die "The x86_64 guests run this machine's own programs, so it must be x86_64 too."
	KBUILD_ARGS=(ARCH=x86_64)
	COMPILER_PACKAGES=(gcc libc6-dev)
	FRAGMENTS=("$TOP"/tools/guest/config/{common,debug,x86_64}.config)
	KERNEL_IMAGE=arch/x86/boot/bzImage
	BUILD_COST='about 1,200 files, 7 minutes on two cores'
	# The default machine routes interrupts by an ACPI loop that can time out under KASAN.
	QEMU=(qemu-system-x86_64 -machine q35)
	QEMU_PACKAGE=qemu-system-x86
	CONSOLE=ttyS0
	VECTOR_PATH=avx2
	;;
arm64)
	KBUILD_ARGS=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)
	COMPILER_PACKAGES=(gcc libc6-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
	FRAGMENTS=("$TOP/tools/guest/config/arm64.config")
	KERNEL_IMAGE=arch/arm64/boot/Image
	BUILD_COST='about 700 files, 3 minutes on two cores'
	QEMU=(qemu-system-aarch64 -machine virt -cpu cortex-a53)
	QEMU_PACKAGE=qemu-system-arm
	CONSOLE=ttyAMA0
	VECTOR_PATH=neon
	;;
*)
	die "There is no guest for $GUEST_ARCH. Choose x86_64 or arm64."
	;;
esac
