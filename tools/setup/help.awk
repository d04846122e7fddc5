# SPDX-License-Identifier: GPL-2.0
# List the makefiles' "target: ... ## text" lines: the main ones or, with -v all=1, all.

function row(target) {
	printf "  %-18s %s\n", target, text[target]
	shown[target] = 1
}

function section(heading, targets,    names, count, i) {
	printf "%s%s\n", sections++ ? "\n" : "", heading
	count = split(targets, names)
	for (i = 1; i <= count; i++)
		if (names[i] in text)
			row(names[i])
}

# The targets not yet shown whose names match.
function rest(pattern,    targets, i) {
	for (i = 1; i <= found; i++)
		if (!(order[i] in shown) && order[i] ~ pattern)
			targets = targets " " order[i]
	return targets
}

/^[a-zA-Z0-9_-]+:.*## / {
	order[++found] = substr($0, 1, index($0, ":") - 1)
	text[order[found]] = substr($0, index($0, "## ") + 3)
}

END {
	section("Try it:", "demo tools bench")
	section("Build and install:", "module install dkms-install dkms-uninstall deb dist clean")
	section("Develop:", "test test-all test-unit test-kunit test-kernels lint fuzz")
	section("Help:", "help help-all")
	if (all) {
		section("Single test layers:", rest("^(test-|coverage)"))
		section("Other targets:", rest("."))
	}
}
