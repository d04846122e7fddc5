# SPDX-License-Identifier: GPL-2.0
# The oldest kernel, the newest, PREEMPT_RT, 32 bits, and other systems.

.PHONY: test-kernels test-kernels-short test-kernels-ci
.PHONY: test-other-systems test-debian-11 test-debian-13

CI_LAYERS += test-kernels-ci test-other-systems

TESTED_KERNELS = $(or $(KERNELS),5.10 newest rt rt-debug 686-pae)

test-kernels: build/strmatch $(if $(filter 686-pae,$(TESTED_KERNELS)),build/i386/strmatch)
test-kernels: ## Run the iptables and set tests on five more kernels (KERNELS= for some)
	@tools/testing/suites/kernels/run $(TESTED_KERNELS)

test-kernels-short: build/strmatch ## Try what differs between kernels, on 5.10 and the newest
	@tools/testing/suites/kernels/run --short 5.10 newest

test-kernels-ci: build/strmatch build/i386/strmatch need-ebtables
test-kernels-ci: ## Run test-kernels on 5.10 and the newest, and its short form on rt and 686-pae
	@tools/testing/suites/kernels/run 5.10 newest --short rt 686-pae

test-other-systems: ## Fetch a kernel from mocks of the archives of Ubuntu and others
	@tools/setup/need-packages zstd xz-utils kmod
	@$(HOST_TESTS) tools/testing/suites/kernels/test_other_systems.py

test-debian-11: ## As root, make demo in a chroot of Debian 11 (TARGETS= for others)
	@tools/testing/suites/kernels/in-debian 11 $(or $(TARGETS),demo)

test-debian-13: ## As root, make demo, deb and test in a chroot of Debian 13 (TARGETS= for others)
	@tools/testing/suites/kernels/in-debian 13 $(or $(TARGETS),demo deb test)

# The command for the 32-bit guest, whose compiler and libraries come with its kernel.
I386_CC := build/i386/i686-linux-gnu-gcc
$(eval $(call shim_variant,i386,$(I386_CC),-O2))
I386_OBJS := $(call shim_objs,i386,$(CLI_SRCS)) $(i386_OBJS)

$(I386_CC):
	@mkdir -p $(@D)
	@kernel=$$(tools/guest/kernel 686-pae) && ln -sf "$$kernel/$(@F)" $@

$(I386_OBJS): | $(I386_CC)

build/i386/strmatch: $(I386_OBJS)
	@echo '  LD      $@'
	@$(i386_LINK) -o $@ $^ $(LIB_LDLIBS)
