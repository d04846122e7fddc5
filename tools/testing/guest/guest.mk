# SPDX-License-Identifier: GPL-2.0
# What runs in a QEMU guest.

.PHONY: test-kunit

TEST_LAYERS += test-kunit

# Runs unittest files on the host, as a layer.
HOST_TESTS := tools/setup/need-packages python3 && \
	PYTHONPATH=tools/testing/guest:tools /usr/bin/python3 -Bum guestlib.testing

test-kunit: ## Run KUnit under KASAN, UBSAN and lockdep (SUITE=glob for some)
	@GUEST_ARCH=$(if $(filter arm64 aarch64,$(ARCH)),arm64,x86_64) tools/testing/guest/test-kunit '$(SUITE)'
