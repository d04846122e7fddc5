# SPDX-License-Identifier: GPL-2.0
# Watches in guests.

.PHONY: test-watch

CI_LAYERS += test-watch

test-watch: need-kernel-x86_64 ## Send honest and hostile clients past watches (KERNELS= for others)
	@tools/testing/suites/watch/run $(or $(KERNELS),debug 5.10 newest)
