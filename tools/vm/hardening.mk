# SPDX-License-Identifier: GPL-2.0
# The module under stress, under its rarer callers, and on other CPUs and compilers.

.PHONY: test-stress test-callers

CI_LAYERS += test-stress test-callers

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
