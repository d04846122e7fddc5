# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# All that differs between guest architectures, but for config/$ARCH.config.
# Source this after lib.sh.

ARCH=${ARCH:-x86_64}

case $ARCH in
x86_64)
	[ "$(uname -m)" = x86_64 ] ||
		die "The x86_64 guests run this machine's own programs, so it must be x86_64 too."
	KBUILD_ARGS=(ARCH=x86_64)
	COMPILER_PACKAGES=(gcc libc6-dev)
	KERNEL_IMAGE=arch/x86/boot/bzImage
	# The default machine routes interrupts by an ACPI loop that can time out under KASAN.
	QEMU=(qemu-system-x86_64 -machine q35)
	QEMU_PACKAGE=qemu-system-x86
	CONSOLE=ttyS0
	;;
*)
	die "There is no guest for ARCH=$ARCH. Choose x86_64."
	;;
esac

# A kernel build must not inherit the variables of the make that called us.
kernel_make() {
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL make -j"$(nproc)" "${KBUILD_ARGS[@]}" "$@"
}
