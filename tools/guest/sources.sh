# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Source this after lib.sh.

# link_sources DIRECTORY: mirror the module's sources there as symbolic links.
# Before 6.13, Kbuild can only put a module's objects beside its sources.
link_sources() (
	need_plain_path "$1" "Move the checkout."
	mkdir -p "$1"
	find "$1" -type l -delete
	cd "$TOP" || exit
	find . \( -path './.*' -o -path ./build -o -path ./debian -o -path ./tools \) -prune -o \
		\( -name '*.[chS]' -o -name Kbuild -o -name VERSION \) ! -name '*.mod.c' -print |
		while read -r file; do
			mkdir -p "$1/${file%/*}"
			ln -s "$TOP/${file#./}" "$1/$file"
		done
)
