# SPDX-License-Identifier: GPL-2.0

.PHONY: test-promise
TEST_LAYERS += test-promise

test-promise: build/strmatch ## Check that all that release 0.1.0 offered still works
	@$(HOST_TESTS) tools/testing/suites/promise/test_promise.py
