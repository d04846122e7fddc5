# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Run unittest files in guests, and tally them. Source this after tally.sh.

# tally_guests KERNEL "[FILE]... [--take-turns FILE...]" ARGUMENT_OF_GUEST_RUN...
# The files after --take-turns start no race, and get a guest of their own with that option.
tally_guests() {
	local racing others run=$TOP/tools/guest/run tests=(python3 -m guestlib.testing)

	read -ra racing <<<"${2%%--take-turns*}"
	[[ $2 != *--take-turns* ]] || read -ra others <<<"${2#*--take-turns}"
	[ -z "${racing:-}" ] || tally "Linux $1" "$run" "${@:3}" "${tests[@]}" "${racing[@]}"
	[ -z "${others:-}" ] ||
		tally "Linux $1, turns" "$run" --take-turns "${@:3}" "${tests[@]}" "${others[@]}"
}
