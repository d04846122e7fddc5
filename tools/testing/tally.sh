# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Add up the "N passed, N failed" lines of several commands. Source this after lib.sh.

total_passed=0
total_failed=0
tally_rows=()

# tally NAME COMMAND...: one that fails, has no such line or ran no test is a failure.
tally() {
	local name=$1 start=$SECONDS status=0 output passed failed
	shift

	output=$(mktemp)
	"$@" 2>&1 | tee "$output" || status=$?
	read -r passed failed < <(awk '/^[0-9]+ passed, [0-9]+ failed$/ { p = $1; f = $3 }
		END { print p + 0, f + 0 }' "$output")
	rm "$output"
	if ((failed == 0 && (status != 0 || passed == 0))); then
		echo "$name failed outside its cases, or ran none"
		failed=1
	fi
	total_passed=$((total_passed + passed))
	total_failed=$((total_failed + failed))
	tally_rows+=("$(printf '%-20s %7d %7d %8d' "$name" "$passed" "$failed" $((SECONDS - start)))")
}

report_total() {
	printf '\n%-20s %7s %7s %8s\n' '' passed failed seconds
	printf '%s\n' "${tally_rows[@]}" "$total_passed passed, $total_failed failed"
	((total_failed == 0 && total_passed > 0))
}
