# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Source this after lib.sh. It turns the variables that name the input into the array "options".

options=()

# make leaves the tilde in PCAP=~/file as it is.
file_option() {
	[ -z "$2" ] || options+=("$1" "${2/#\~\//$HOME/}")
}

# flag_option OPTION VARIABLE
flag_option() {
	case ${!2:-0} in
	0) ;;
	1) options+=("$1") ;;
	*) die "$2 is 1 or 0, not '${!2}'." ;;
	esac
}

# need_default_run TARGET
need_default_run() {
	[ -z "${PCAP:-}${PATTERNS:-}${LIST:-}${ONLY:-}${QUICK:-}" ] ||
		die "The docs describe a whole run on the default input." \
			"Use 'make $1' with PCAP=, PATTERNS=, LIST=, ONLY= or QUICK=."
}

file_option --pcap "${PCAP:-}"
file_option --patterns "${PATTERNS:-$TOP/tools/bench/patterns.txt}"
file_option --list "${LIST:-}"
file_option --except "${EXCEPT:-}"
flag_option --subdomains SUBDOMAINS
flag_option --skip-bad SKIP_BAD
[ "${QUICK:-0}" = 0 ] || options+=(--quick)
# AS also names the assembler, so by itself it is no error.
if [ -n "${AS:-}" ] && [ -z "${LIST:-}" ]; then
	say "AS=$AS has no effect without LIST=."
elif [ -n "${AS:-}" ]; then
	options+=(--as "$AS")
fi
