# SPDX-License-Identifier: GPL-2.0

.PHONY: test-bench test-bench-module test-bench-router

TEST_LAYERS += test-bench
test-bench: $(BENCH_NEEDS) ## Check the benchmark and its answers, but not its times
	@$(HOST_TESTS) tools/testing/suites/bench/test_bench.py \
		tools/testing/suites/bench/test_router.py

# In no list of layers: it builds a kernel of its own, which not every host can run.
test-bench-router: $(ROUTER_NEEDS) ## Run the router benchmark's quick mode in User-Mode Linux
	@$(HOST_TESTS) tools/testing/suites/bench/test_router_guest.py

CI_LAYERS += test-bench-module
test-bench-module: ## Run strmatch_bench.ko in guests
	+@tools/testing/suites/bench/test-module
