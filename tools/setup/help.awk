# SPDX-License-Identifier: GPL-2.0
# Print each "target: ... ## text" line of the makefiles as a row of a table.
/^[a-zA-Z0-9_-]+:.*## / {
	printf "  %-18s %s\n", substr($0, 1, index($0, ":") - 1),
		substr($0, index($0, "## ") + 3)
}
