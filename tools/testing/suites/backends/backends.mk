# SPDX-License-Identifier: GPL-2.0
# The module under stress, under its rarer callers, and on other CPUs and compilers.

.PHONY: test-stress test-callers test-kunit-arm64 test-unit-arm64 test-compilers

CI_LAYERS += test-stress test-callers test-kunit-arm64 test-compilers
ARM64_LAYERS += test-unit-arm64 test-kunit-arm64

test-stress: ## Run churn, scale and failing allocations under KASAN, lockdep and kmemleak
	@tools/vm/run-tests --timeout 2400 --testing \
		--append 'kmemleak=on kunit.enable=1 kunit.filter_glob=*.every_allocation_fails_once' \
		debug tools/vm/tests/test_stress.py tools/vm/tests/test_leaks.py

build/vm/hold_vectors: tools/vm/tests/hold_vectors.c
	@tools/setup/need-packages gcc libc6-dev
	@mkdir -p $(@D)
	@gcc -O2 -Wall -mgeneral-regs-only -o $@ $<

test-callers: build/vm/hold_vectors ## Run ebtables, amanda and tc; check a process's registers
	@tools/setup/need-packages ebtables
	@tools/vm/run-tests --timeout 1200 6.1,6.12 \
		tools/vm/tests/test_callers.py tools/vm/tests/test_registers.py

test-kunit-arm64: ## Run KUnit, NEON included, in an arm64 guest (SUITE=glob for some)
	@GUEST_ARCH=arm64 tools/vm/test-kunit '$(SUITE)'

# The part of test-cross that "make test ARCH=arm64" runs.
test-unit-arm64: build/unit/aarch64
	@tools/unit/emulate $<

test-compilers: ## Compile with gcc and clang, for 64-bit and 32-bit kernels
	@tools/setup/need-packages clang lld llvm gcc-arm-linux-gnueabihf gcc-mips-linux-gnu
	@$(HOST_TESTS) tools/vm/tests/test_compilers.py
