# SPDX-License-Identifier: GPL-2.0

.PHONY: test-demo
CI_LAYERS += test-demo

test-demo: ## Test "make demo" and its readers of captures and rules
	@tools/setup/need-packages python3-scapy
	@$(HOST_TESTS) tools/testing/suites/demo/test_demo_input.py tools/testing/suites/demo/test_demo.py
