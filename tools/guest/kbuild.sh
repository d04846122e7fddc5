# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Configure and make a kernel. Source this after lib.sh, and set the arrays
# KBUILD_ARGS, for make, and FRAGMENTS, the files of options.

# A kernel build must not inherit the variables of the make that called us.
kernel_make() {
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL -u CROSS_COMPILE -u LLVM \
		make -j"$(nproc)" "${KBUILD_ARGS[@]}" "$@"
}

# The options of all fragments. Where two name the same, the later one holds.
wanted_options() {
	cat "${FRAGMENTS[@]}" | tac | awk -F '[ =]' '/^(# )?CONFIG_/ && !seen[$1 == "#" ? $2 : $1]++' | tac
}

# Kconfig drops an option whose dependencies are not met, and says nothing.
check_config() {
	local lost

	lost=$(wanted_options | grep '^CONFIG_' | grep -vxFf "$1") || return 0
	die "These options did not reach the kernel's config:" "$lost"
}

# configure_kernel SOURCE DIRECTORY: the fragments over allnoconfig, in DIRECTORY/build.
configure_kernel() {
	need_packages flex bison bc perl
	wanted_options >"$2/wanted.config"
	kernel_make -s -C "$1" O="$2/build" KCONFIG_ALLCONFIG="$2/wanted.config" allnoconfig
	check_config "$2/build/.config"
}

# config_key SOURCE: changes with the options and with the source's version.
config_key() {
	grep -hE '^(# )?CONFIG_|^linux-source' "${FRAGMENTS[@]}" "$1/../packages" |
		sha256sum | cut -c 1-12
}
