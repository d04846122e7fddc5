# SPDX-License-Identifier: GPL-2.0
# The module under stress, under its rarer callers, and on other CPUs and compilers.

.PHONY: test-callers

CI_LAYERS += test-callers

build/vm/hold_vectors: tools/vm/tests/hold_vectors.c
	@tools/setup/need-packages gcc libc6-dev
	@mkdir -p $(@D)
	@gcc -O2 -Wall -mgeneral-regs-only -o $@ $<

test-callers: build/vm/hold_vectors ## Run ebtables, amanda and tc; check a process's registers
	@tools/setup/need-packages ebtables
	@tools/vm/run-tests --timeout 1200 6.1,6.12 \
		tools/vm/tests/test_callers.py tools/vm/tests/test_registers.py
