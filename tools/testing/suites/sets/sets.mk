# SPDX-License-Identifier: GPL-2.0
# Named sets in guests.

.PHONY: test-sets test-sets-limits test-sets-kcsan test-sets-million fuzz-netlink

TEST_LAYERS += test-sets
CI_LAYERS += test-sets-limits

set_tests = $(patsubst %,tools/testing/suites/sets/test_set_%.py,$(1))

# test-stress runs these, on the debug kernel and before its search for leaks.
SETS_STRESS_TESTS := $(call set_tests,requests life fuzz memory)

test-sets: build/strmatch need-ebtables ## Compare sets with kmp, and run "strmatch set", on 6.1 and 6.12
	@tools/testing/run-in-guests --timeout 1800 6.1,6.12 $(call set_tests,loading costs) \
		--take-turns $(call set_tests,matching names rules requests command)

# The life cycle again, since the debug kernel has no user namespaces.
test-sets-limits: ## Reach each limit of sets, and try them from a user namespace
	@tools/testing/run-in-guests --timeout 1800 6.12 $(call set_tests,limits life)

test-sets-kcsan: ## Change sets under traffic on a kernel that looks for data races
	@tools/testing/run-in-guests --timeout 2400 kcsan $(call set_tests,life)

test-sets-million: build/strmatch ## Search a set of 1,000,000 patterns, and replace one at every limit
	@tools/testing/run-in-guests --timeout 3600 --memory 4096 6.12 $(call set_tests,million)

FUZZ_SEED := $(shell date +%s)
FUZZ_ROUNDS := 10000

fuzz-netlink: ## Fuzz the netlink requests under KASAN (FUZZ_SEED=, FUZZ_ROUNDS=)
	@echo 'FUZZ_SEED=$(FUZZ_SEED)'
	@tools/guest/run --timeout 86400 debug env FUZZ_SEED=$(FUZZ_SEED) \
		FUZZ_ROUNDS=$(FUZZ_ROUNDS) python3 -m guestlib.testing $(call set_tests,fuzz)
