# SPDX-License-Identifier: GPL-2.0
# What runs in a QEMU guest.

.PHONY: test-kunit test-iptables

TEST_LAYERS += test-kunit test-iptables

test-kunit: ## Run KUnit under KASAN, UBSAN and lockdep (SUITE=glob for some)
	@tools/vm/test-kunit '$(SUITE)'

test-iptables: ## Run real rules and packets on Debian's 6.1 and 6.12 kernels
	@tools/vm/run-tests --timeout 900 6.1,6.12 \
		tools/vm/tests/test_lifecycle.py tools/vm/tests/test_matching.py
