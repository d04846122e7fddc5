# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Tell from a guest's kernel log whether its run was clean. Source this after lib.sh.

WARNING='WARNING:|BUG:|kernel BUG|Oops|UBSAN:|Call [Tt]race:|Kernel panic|INFO: (task|trying)'
WARNING+='|detected stall|suspected memory leak'
# The taint flags for a bad page, an oops, a warning and a soft lockup
BAD_TAINT=$((1 << 5 | 1 << 7 | 1 << 9 | 1 << 14))

fail_with_log() {
	tail -n 25 "$log" >&2
	die "$1 The kernel's log is in $log."
}

# died_booting LOG: now and then QEMU runs a breakpoint that the kernel has patched away, which
# is an oops. Before the job has started, nothing of ours can be its cause.
died_booting() {
	grep -aq 'int3: ' "$1" && ! grep -aq 'guest: started' "$1"
}

# judge LOG QEMU_STATUS TIME_LIMIT: gives the status of the guest's command.
judge() {
	local log=$1 qemu_status=$2 limit=$3 status taint

	if grep -aqE "$WARNING" "$log"; then
		grep -aE -m 1 -B 2 -A 40 "$WARNING" "$log" >&2
		die "The guest's kernel warned. Its log is in $log."
	fi
	case $qemu_status in
	0) ;;
	124 | 137) fail_with_log "The guest did not finish in $limit seconds." ;;
	*) fail_with_log "QEMU failed with status $qemu_status." ;;
	esac
	read -r status taint < <(sed -nE 's/.*guest: finished, status (.*), taint ([0-9]+).*/\1 \2/p' \
		"$log") || fail_with_log "The guest stopped before its command had finished."
	((!(taint & BAD_TAINT))) || fail_with_log "The guest's kernel is tainted ($taint) by a fault."
	return "$status"
}
