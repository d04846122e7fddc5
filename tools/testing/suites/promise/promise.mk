# SPDX-License-Identifier: GPL-2.0

.PHONY: test-promise
TEST_LAYERS += test-promise

test-promise: build/strmatch build/mock-netlink.so ## Check that all that earlier releases offered still works
	@$(HOST_TESTS) tools/testing/suites/promise/test_promise.py
