# SPDX-License-Identifier: GPL-2.0

.PHONY: test-demo
CI_LAYERS += test-demo

test-demo: $(DEMO_PROGRAMS) ## Test "make demo", and how it takes the user's files (KERNEL=)
	@$(HOST_TESTS) tools/testing/suites/demo/test_*.py
