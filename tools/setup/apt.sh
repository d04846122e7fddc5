# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Unpack Debian packages without installing them. Source this after lib.sh.
#
# apt gets package lists of its own, in the cache: the system's may be absent or
# stale, and only root can refresh them.

APT_NEEDS='It needs a network, and the usual sources, those for security updates too.'

# own_apt apt-get|apt-cache ARG...
own_apt() {
	local tool=$1
	shift
	# Not while another run replaces the lists. Containers turn pkgcache off, which is slow.
	flock "${apt_lock:---shared}" "$CACHE/apt/lock" \
		"$tool" -o Dir::State::Lists="$CACHE/apt/lists" -o Dir::Cache="$CACHE/apt" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o APT::Sandbox::User="$(id -un)" "$@"
}

refresh_package_lists() (
	command -v apt-get >/dev/null ||
		die "This needs a distribution's kernel packages, and apt-get to fetch them." \
			"Run it on Debian or Ubuntu; an unprivileged container will do."
	mkdir -p "$CACHE/apt/lists/partial"
	say "Reading the package lists"
	# One unreachable source need not matter: the download will tell.
	apt_lock=--exclusive own_apt apt-get -qq update >&2 || true
)

need_known_package() {
	own_apt apt-cache show "$1" >/dev/null 2>&1 ||
		die "apt knows no package $1. $APT_NEEDS"
}

# dependencies PACKAGE REGEX: the direct dependencies whose names match.
dependencies() {
	need_known_package "$1"
	own_apt apt-cache depends "$1" | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'
}

# unpack_packages DIRECTORY PACKAGE...: also lists "name version" in DIRECTORY/packages.
unpack_packages() {
	local into=$1 deb
	shift
	say "Downloading $*"
	mkdir "$into/debs"
	(cd "$into/debs" && own_apt apt-get download "$@" >&2) ||
		die "That failed. $APT_NEEDS"
	for deb in "$into"/debs/*.deb; do
		say "Unpacking ${deb##*/}"
		dpkg-deb -x "$deb" "$into"
		dpkg-deb --show "$deb" >>"$into/packages"
	done
	rm -r "$into/debs"
}
