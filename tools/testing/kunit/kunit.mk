# SPDX-License-Identifier: GPL-2.0
# The KUnit suites in a kernel.

.PHONY: test-kunit

TEST_LAYERS += test-kunit

KUNIT_ARCH := $(if $(filter arm64 aarch64,$(ARCH)),arm64,x86_64)

test-kunit: need-kernel-$(KUNIT_ARCH) ## Run KUnit under KASAN, UBSAN and lockdep (SUITE=glob for some)
	@GUEST_ARCH=$(KUNIT_ARCH) tools/testing/kunit/run '$(SUITE)'
