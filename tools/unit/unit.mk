# SPDX-License-Identifier: GPL-2.0
# The KUnit suites that need no kernel, as a program.

UNIT_SRCS := tools/unit/runner.c $(filter-out %.mod.c,$(wildcard kunit/*.c))

define unit_program
build/unit/$(1): $$($(1)_OBJS) $$(call shim_objs,$(1),$$(UNIT_SRCS))
	@mkdir -p $$(@D)
	@$$($(1)_LINK) -o $$@ $$^
endef

$(eval $(call unit_program,asan))

.PHONY: test-unit
TEST_LAYERS += test-unit

test-unit: build/unit/asan ## Run the KUnit suites in user space, on this CPU's own vectors
	@$<
