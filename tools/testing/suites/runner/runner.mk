# SPDX-License-Identifier: GPL-2.0

.PHONY: test-runner
CI_LAYERS += test-runner

test-runner: ## Test that a guest's failures are noticed
	@$(HOST_TESTS) tools/testing/suites/runner/test_runner.py
