# SPDX-License-Identifier: GPL-2.0
# The KUnit suites that need no kernel, as a program.

UNIT_SRCS := $(filter-out %.mod.c,$(wildcard tools/testing/unit/*.c kunit/*.c))

# unit_program VARIANT, TARGET THAT INSTALLS ITS COMPILER
define unit_program
$$($(1)_OBJS) $$(call shim_objs,$(1),$$(UNIT_SRCS)): | $(2)

build/unit/$(1): $$($(1)_OBJS) $$(call shim_objs,$(1),$$(UNIT_SRCS))
	@mkdir -p $$(@D)
	@$$($(1)_LINK) -o $$@ $$^
endef

$(eval $(call unit_program,asan))

.PHONY: test-unit
TEST_LAYERS += test-unit

test-unit: build/unit/asan ## Run the KUnit suites in user space, on this CPU's own vectors
	@$<

# Routers' CPUs, under qemu-user. A load that is not aligned traps, unless it
# goes through get_unaligned().
CROSS_FLAGS := -O2 -static -DSTRMATCH_TESTING -fsanitize=alignment -fsanitize-undefined-trap-on-error

.PHONY: test-cross need-cross
CI_LAYERS += test-cross

need-cross:
	@tools/setup/need-packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
		gcc-arm-linux-gnueabihf libc6-dev-armhf-cross gcc-mips-linux-gnu libc6-dev-mips-cross

$(eval $(call shim_variant,aarch64,aarch64-linux-gnu-gcc,$$(CROSS_FLAGS)))
$(eval $(call shim_variant,arm,arm-linux-gnueabihf-gcc,$$(CROSS_FLAGS)))
$(eval $(call shim_variant,mips,mips-linux-gnu-gcc,$$(CROSS_FLAGS)))
$(eval $(call unit_program,aarch64,need-cross))
$(eval $(call unit_program,arm,need-cross))
$(eval $(call unit_program,mips,need-cross))

test-cross: build/unit/aarch64 build/unit/arm build/unit/mips ## Run them on emulated arm64, ARM and MIPS
	@tools/testing/unit/emulate $^

COVERAGE_FLAGS := -O1 -DSTRMATCH_TESTING -fprofile-instr-generate -fcoverage-mapping

.PHONY: coverage need-llvm
CI_LAYERS += coverage

need-llvm:
	@tools/setup/need-packages clang libclang-rt-dev llvm

$(eval $(call shim_variant,coverage,clang,$$(COVERAGE_FLAGS)))
$(eval $(call unit_program,coverage,need-llvm))

coverage: build/unit/coverage ## Show the branches that they reach; fails below 95%
	@tools/testing/unit/coverage $< 95

.PHONY: test-mutants
CI_LAYERS += test-mutants

$(eval $(call shim_variant,plain,$(CC),-O1 -g0 -DSTRMATCH_TESTING))
$(eval $(call unit_program,plain))

test-mutants: ## Break the algorithms in known ways; each must fail a test
	@tools/setup/need-packages python3
	+@python3 -B tools/testing/unit/mutants.py
