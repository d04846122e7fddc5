# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Add up the "N passed, N failed" lines of several commands. Source this after lib.sh.

total_passed=0
total_failed=0
tally_rows=()

# add_row NAME PASSED FAILED SECONDS
add_row() {
	total_passed=$((total_passed + $2))
	total_failed=$((total_failed + $3))
	tally_rows+=("$(printf '%-20s %7d %7d %8d' "$@")")
}

# tally_output NAME FILE STATUS SECONDS
# A command that fails, has no such line or ran no test is a failure.
tally_output() {
	local passed failed

	read -r passed failed < <(awk '/^[0-9]+ passed, [0-9]+ failed$/ { p = $1; f = $3 }
		END { print p + 0, f + 0 }' "$2")
	if ((failed == 0 && ($3 != 0 || passed == 0))); then
		echo "$1 failed outside its cases, or ran none"
		failed=1
	fi
	add_row "$1" "$passed" "$failed" "$4"
}

# tally NAME COMMAND...
tally() {
	local start=$SECONDS status=0 output

	output=$(mktemp)
	"${@:2}" 2>&1 | tee "$output" || status=$?
	tally_output "$1" "$output" $status $((SECONDS - start))
	rm "$output"
}

report_total() {
	printf '\n%-20s %7s %7s %8s\n' '' passed failed seconds
	printf '%s\n' "${tally_rows[@]}" "$total_passed passed, $total_failed failed"
	((total_failed == 0 && total_passed > 0))
}
