# SPDX-License-Identifier: GPL-2.0
# The backends under iptables, under stress, under their rarer callers, and on arm64.

.PHONY: test-iptables test-stress test-callers test-kunit-arm64 test-unit-arm64 need-ebtables

TEST_LAYERS += test-iptables
CI_LAYERS += test-stress test-callers test-kunit-arm64
ARM64_LAYERS += test-unit-arm64 test-kunit-arm64

test-iptables: ## Run real rules and packets on Debian's 6.1 and 6.12 kernels
	@tools/testing/run-in-guests --timeout 900 6.1,6.12 --take-turns \
		tools/testing/suites/backends/test_lifecycle.py tools/testing/suites/backends/test_matching.py

test-stress: ## Run churn, scale and failing allocations under KASAN, lockdep and kmemleak
	@tools/testing/run-in-guests --timeout 3600 --testing \
		--append 'kmemleak=on kunit.enable=1 kunit.filter_glob=*.every_allocation_fails_once' \
		debug tools/testing/suites/backends/test_stress.py $(SETS_STRESS_TESTS) \
		tools/testing/suites/backends/test_leaks.py

build/vm/hold_vectors: tools/testing/suites/backends/hold_vectors.c
	@tools/setup/need-packages gcc libc6-dev
	@mkdir -p $(@D)
	@gcc -O2 -Wall -mgeneral-regs-only -o $@ $<

need-ebtables:
	@tools/setup/need-packages ebtables

test-callers: build/vm/hold_vectors need-ebtables ## Run ebtables, amanda and tc; check a process's registers
	@tools/testing/run-in-guests --timeout 1200 6.1,6.12 \
		tools/testing/suites/backends/test_callers.py tools/testing/suites/backends/test_registers.py

test-kunit-arm64: need-kernel-arm64 ## Run KUnit, NEON included, in an arm64 guest (SUITE=glob for some)
	@GUEST_ARCH=arm64 tools/testing/kunit/run '$(SUITE)'

# The part of test-cross that "make test ARCH=arm64" runs.
test-unit-arm64: build/unit/aarch64
	@tools/testing/unit/emulate $<
