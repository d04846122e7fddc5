# SPDX-License-Identifier: GPL-2.0
# What runs in a QEMU guest.

.PHONY: test-kunit need-kernel-x86_64 need-kernel-arm64

TEST_LAYERS += test-kunit

# Runs unittest files on the host, as a layer.
HOST_TESTS := tools/setup/need-packages python3 && \
	PYTHONPATH=tools/testing/guest:tools /usr/bin/python3 -Bum guestlib.testing

# As a prerequisite, a debug kernel is built before the layers start, and slows no guest.
need-kernel-x86_64 need-kernel-arm64:
	@GUEST_ARCH=$(@:need-kernel-%=%) tools/testing/guest/kernel debug >/dev/null

KUNIT_ARCH := $(if $(filter arm64 aarch64,$(ARCH)),arm64,x86_64)

test-kunit: need-kernel-$(KUNIT_ARCH) ## Run KUnit under KASAN, UBSAN and lockdep (SUITE=glob for some)
	@GUEST_ARCH=$(KUNIT_ARCH) tools/testing/guest/test-kunit '$(SUITE)'
