# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Fetch a distribution's kernel, and all that it takes to build a module for it.
# Source this after apt.sh.

. "$TOP/tools/setup/suite.sh"

STOCK_KERNELS='5.10, 6.1, 6.12, newest, rt, 686-pae or native'

# What the tests call in a guest, and what the command needs to be built for it.
I386_PROGRAMS=(bash busybox-static coreutils dash diffutils ebtables findutils grep iproute2 iptables
	kmod mawk mount python3 sed util-linux libc6-dev libgcc-12-dev)

# stock_kernel NAME: print its directory. "native" is this system's own.
stock_kernel() {
	local source entry=stock-$1

	case $1/$(debian_release) in
	native/12) stock_kernel 6.1 && return ;;
	native/13) stock_kernel 6.12 && return ;;
	6.1/12 | 6.12/13 | native/*) source=(fetch_own 'amd64 generic') ;;
	6.12/12) source=(fetch_own 6.12-amd64) ;;
	rt/*) source=(fetch_own 'rt-amd64 realtime') ;;
	5.10/*) source=(fetch_other bullseye) ;;
	6.1/*) source=(fetch_other bookworm) ;;
	6.12/*) source=(fetch_other trixie) ;;
	newest/*) source=(fetch_other 'trixie-backports trixie') ;;
	686-pae/*) source=(fetch_i386) entry+=-$(i386_packages | sha256sum | cut -c 1-12) ;;
	*) die "There is no guest kernel '$1' here. Choose debug, rt-debug, $STOCK_KERNELS." ;;
	esac
	cached "$entry" "${source[@]}"
}

# known_flavour FLAVOUR...: the first that leads to a kernel. Debian and Ubuntu name theirs
# differently, and a system that derives from one may have either's.
known_flavour() {
	local flavour

	for flavour; do
		if [ -n "$(dependencies "linux-image-$flavour" '^linux-image-[0-9]' 2>/dev/null)" ]; then
			echo "$flavour"
			return
		fi
	done
	die "apt knows no kernel by the name of: ${*/#/linux-image-}" "$APT_NEEDS"
}

# fetch_own FLAVOURS DIRECTORY: from the sources that apt is set up with.
fetch_own() {
	local flavour

	refresh_package_lists
	# shellcheck disable=SC2086
	flavour=$(known_flavour $1)
	unpack_kernel "$flavour" "$2" '^linux-(headers|kbuild)-|^linux-.*-headers-'
	arrange_kernel "$2"
}

# fetch_other SUITES DIRECTORY: such a kernel needs its own release's compiler.
fetch_other() {
	need_packages patchelf
	(
		# shellcheck disable=SC2086
		use_suites amd64 $1
		unpack_kernel amd64 "$2" '^linux-headers-'
		# shellcheck disable=SC2046
		unpack_build_tools "$2" $(build_tools "$(headers_package amd64)")
	)
	arrange_kernel "$2"
	use_build_tools "$2"
}

i386_packages() {
	echo "${I386_PROGRAMS[@]}"
	grep -oE '[a-z0-9.+-]+-dev\b' "$TOP/debian/control"
}

# A 32-bit kernel cannot run this machine's programs, so it gets its own, in userland/.
fetch_i386() {
	local name

	need_packages patchelf
	mkdir "$1/userland"
	(
		use_suites i386 bookworm
		unpack_kernel 686-pae "$1" '^linux-headers-'
		# shellcheck disable=SC2046
		unpack_packages "$1/userland" $(with_dependencies $(i386_packages))
	)
	merge_usr "$1/userland"
	relocate_links "$1/userland"
	for name in iptables{,-save,-restore}; do
		ln -s xtables-nft-multi "$1/userland/usr/sbin/$name"
	done
	ln -s mawk "$1/userland/usr/bin/awk"
	(
		use_suites amd64 bookworm
		unpack_build_tools "$1" linux-kbuild-6.1 gcc-12
	)
	arrange_kernel "$1"
	use_build_tools "$1"
	write_i386_compiler "$1"
}

write_i386_compiler() {
	local programs=$1/userland

	install -m 755 /dev/stdin "$1/i686-linux-gnu-gcc" <<-END
		#!/bin/sh
		exec $1/usr/bin/x86_64-linux-gnu-gcc-12 -m32 --sysroot=$programs \\
		-B$programs/usr/lib/gcc/i686-linux-gnu/12 -fno-use-linker-plugin "\$@"
	END
}

headers_package() {
	local image

	image=$(dependencies "linux-image-$1" '^linux-image-[0-9]')
	echo "linux-headers-${image#linux-image-}"
}

# unpack_kernel FLAVOUR DIRECTORY REGEX: with those dependencies of its headers that match.
# Newer kernels, and Ubuntu's, have their image and their modules in packages of their own.
unpack_kernel() {
	local headers image parts

	headers=$(headers_package "$1")
	image=${headers/headers/image}
	parts=$(dependencies "$image" '^linux-(binary|modules|base)-[0-9]'
		dependencies "linux-image-$1" '^linux-modules-extra-'
		dependencies "$headers" "$3")
	# shellcheck disable=SC2086
	unpack_packages "$2" "$image" "$headers" $parts
}

build_tools() {
	dependencies "$1" '^(linux-kbuild|linux-compiler|gcc)-'
}

# unpack_build_tools DIRECTORY PACKAGE...: with their libraries, but for those of sanitizers.
unpack_build_tools() {
	local packages

	packages=$(with_dependencies "${@:2}" | grep -E '^(lib|zlib|gcc|cpp|binutils|linux-kbuild)' |
		grep -vE '^lib[a-z]*san[0-9]')
	# shellcheck disable=SC2086
	unpack_packages "$1" $packages
}

# Have the unpacked programs load the C library that came with them, and Kbuild call them.
use_build_tools() {
	local root=$1 libraries=$1/usr/lib/x86_64-linux-gnu program

	find "$root"/usr/{bin,lib/gcc,lib/linux-kbuild-*} "$root"/usr/libexec -type f -perm -u+x |
		while read -r program; do
			patchelf --print-interpreter "$program" >/dev/null 2>&1 || continue
			# In the other order, patchelf 0.18 breaks gcc's cc1.
			patchelf --force-rpath --set-rpath "$libraries" "$program"
			patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$program"
		done
	mkdir -p "$root/usr/x86_64-linux-gnu/bin"
	ln -s ../../bin/x86_64-linux-gnu-as "$root/usr/x86_64-linux-gnu/bin/as"
	echo "override CROSS_COMPILE = $root/usr/bin/x86_64-linux-gnu-" >>"$root/build/.kernelvariables"
	# Nothing here needs pahole, but newer kernels warn of any version but their own.
	# shellcheck disable=SC2016
	echo 'override PAHOLE_VERSION = $(CONFIG_PAHOLE_VERSION)' >>"$root/build/.kernelvariables"
}

# Packages expect to be unpacked in /; point their links at where they are.
relocate_links() {
	local link

	find "$1/usr" -type l \( -lname '/usr/*' -o -lname '/lib/*' \) | while read -r link; do
		ln -sfn "$1$(readlink "$link")" "$link"
	done
}

# Keep networking, its libraries and what mounts the guest's root: with a sixth of
# the modules, and none compressed, depmod is quick enough to run for each build.
trim_modules() (
	cd "$1/kernel" || exit
	find . -type f -regextype posix-extended \
		! -regex '\./(net|lib|crypto|arch|drivers/virtio|fs/(9p|netfs|fscache|overlayfs))/.*' \
		! -regex '\./drivers/net/[^/]*' -delete
	find . -type d -empty -delete
	need_packages xz-utils
	find . -name '*.ko.xz' -exec xz -d {} +
	[ -z "$(find . -name '*.ko.zst')" ] || need_packages zstd
	find . -name '*.ko.zst' -exec zstd -dq --rm {} +
)

# Give the unpacked packages the links image, build and modules.
arrange_kernel() {
	local root=$1 release image

	merge_usr "$root"
	mkdir -p "$root/usr/libexec"
	release=$(basename "$root"/lib/modules/*)
	ln -s "usr/src/linux-headers-$release" "$root/build"
	ln -s "lib/modules/$release" "$root/modules"
	image=boot/vmlinuz-$release
	[ -e "$root/$image" ] || image=modules/vmlinuz
	ln -s "$image" "$root/image"

	relocate_links "$root"
	sed -i --follow-symlinks "s|\([ =]\)/usr/src/|\1$root/usr/src/|" "$root/build/Makefile"
	# With this gone, Kbuild skips BTF, and so needs no pahole.
	rm -f "$root/build/vmlinux"
	trim_modules "$root/modules"
	depmod -b "$root" "$release"
}
