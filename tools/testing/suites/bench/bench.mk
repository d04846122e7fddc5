# SPDX-License-Identifier: GPL-2.0

.PHONY: test-bench test-bench-module

TEST_LAYERS += test-bench
test-bench: $(BENCH_NEEDS) ## Check the benchmark and its answers, but not its times
	@$(HOST_TESTS) tools/testing/suites/bench/test_bench.py

CI_LAYERS += test-bench-module
test-bench-module: ## Run strmatch_bench.ko in guests
	+@tools/testing/suites/bench/test-module
