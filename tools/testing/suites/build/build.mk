# SPDX-License-Identifier: GPL-2.0

.PHONY: test-build test-compilers need-compilers
CI_LAYERS += test-build test-compilers

test-build: ## Build against both kernels' headers with no warning, and install
	@$(HOST_TESTS) tools/testing/suites/build/test_build.py

need-compilers:
	@tools/setup/need-packages clang lld llvm gcc-arm-linux-gnueabihf gcc-mips-linux-gnu

test-compilers: need-compilers ## Compile with gcc and clang, for 64-bit and 32-bit kernels
	@$(HOST_TESTS) tools/testing/suites/build/test_compilers.py
