# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Packages of another Debian release or architecture, from the mirror that apt is set up
# with. Source this after apt.sh.

# The number of this Debian release, or nothing on another system.
debian_release() (
	# shellcheck source=/dev/null
	. /etc/os-release 2>/dev/null || exit 0
	[ "${ID:-}" != debian ] || echo "${VERSION_ID:-testing}"
)

known_mirror() {
	# shellcheck disable=SC2016 # It is apt's variable.
	own_apt apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' \
		2>/dev/null | sed -n 1p || true
}

debian_mirror() {
	[ -n "$(known_mirror)" ] || refresh_package_lists
	known_mirror | grep . || die "This needs Debian's packages, and apt knows no Debian mirror."
}

# use_suites ARCHITECTURE SUITE...: from here on, apt.sh knows these and no others, and takes
# no package for installed. This changes CACHE, so call it in a subshell.
use_suites() {
	local architecture=$1 mirror suite
	shift

	mirror=$(debian_mirror)
	CACHE=$CACHE/suites/$1-$architecture
	mkdir -p "$CACHE/empty"
	for suite; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
	done >"$CACHE/sources.list"
	export APT_CONFIG=$CACHE/apt.conf
	cat >"$APT_CONFIG" <<-END
		Dir::Etc::SourceList "$CACHE/sources.list";
		Dir::Etc::SourceParts "$CACHE/empty";
		Dir::Etc::Preferences "/dev/null";
		Dir::Etc::PreferencesParts "$CACHE/empty";
		Dir::State::status "/dev/null";
		APT::Architecture "$architecture";
		APT::Architectures { "$architecture"; };
		APT::Default-Release "$1";
		Acquire::Languages "none";
	END
	refresh_package_lists
}

# with_dependencies PACKAGE...: these, and all that apt would install for them.
with_dependencies() {
	own_apt apt-get install --simulate --no-install-recommends "$@" | awk '$1 == "Inst" { print $2 }'
}

# merge_usr DIRECTORY: older packages have files in /bin and /lib that newer ones have in /usr.
merge_usr() {
	local name

	for name in bin sbin lib lib64; do
		mkdir -p "$1/usr/$name"
		if [ -d "$1/$name" ] && [ ! -L "$1/$name" ]; then
			cp -alf "$1/$name/." "$1/usr/$name"
			rm -r "${1:?}/$name"
		fi
		ln -sfn "usr/$name" "$1/$name"
	done
}
