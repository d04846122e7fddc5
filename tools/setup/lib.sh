# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the project's scripts share: paths, messages and the cache.

set -euo pipefail
shopt -s inherit_errexit

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
CACHE=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/strmatch")
# Debian leaves these out of an ordinary user's PATH; depmod and modinfo are there.
PATH=$PATH:/usr/sbin:/sbin

# Messages go to stderr: many scripts answer with a path on stdout.
say() {
	printf '%s\n' "$@" >&2
}

die() {
	say "$@"
	exit 1
}

need_packages() {
	"$TOP/tools/setup/need-packages" "$@"
}

# with_packages_lock --shared|--exclusive COMMAND...
# Test layers run side by side, and a guest must not see this machine's packages change.
with_packages_lock() {
	{ flock "$1" 7 && "${@:2}" 7<&-; } 7<"$TOP/tools/setup/need-packages"
}

# need_plain_path DIRECTORY ADVICE
need_plain_path() {
	[[ $1 != *[[:space:]:]* ]] ||
		die "The kernel's build system cannot work in '$1'," \
			"since that path has a space or a colon. $2"
}

# kernel_release KDIR: what "uname -r" says under that kernel.
kernel_release() {
	sed -n 's/^#define UTS_RELEASE "\(.*\)"$/\1/p' "$1/include/generated/utsrelease.h"
}

# cached NAME COMMAND...: print $CACHE/NAME, once "COMMAND... $CACHE/NAME" has filled it.
# Callers that race wait for the first. An entry that was cut short is made again.
cached() (
	local entry=$CACHE/$1
	shift
	if [ ! -e "$entry/.complete" ]; then
		mkdir -p "$CACHE"
		exec 9>"$entry.lock"
		flock -n 9 || { say "Waiting for another run to finish $entry"; flock 9; }
	fi
	if [ ! -e "$entry/.complete" ]; then
		rm -rf "$entry"
		mkdir "$entry"
		"$@" "$entry" >&2
		touch "$entry/.complete"
	fi
	echo "$entry"
)
