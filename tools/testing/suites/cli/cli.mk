# SPDX-License-Identifier: GPL-2.0

.PHONY: test-cli test-cli-guest time-suggest need-zstd

TEST_LAYERS += test-cli test-cli-guest

need-zstd:
	@tools/setup/need-packages zstd

build/mock-netlink.so: tools/testing/suites/cli/mock_netlink.c | need-libraries
	@mkdir -p $(@D)
	@echo '  CC      $@'
	@$(CC) -Wall -shared -fPIC -o $@ $<

test-cli: build/strmatch build/strmatch-asan build/mock-netlink.so need-zstd ## Test the command under ASan and UBSan
	@$(HOST_TESTS) tools/testing/suites/cli/test_*.py

test-cli-guest: build/strmatch need-ebtables ## Test the command against real iptables, in a guest
	@tools/testing/run-in-guests --timeout 900 6.12 --take-turns tools/testing/suites/cli/guest_*.py

time-suggest: build/strmatch ## Time "strmatch suggest" on 10 MB a side
	@tools/setup/need-packages python3 time
	@PYTHONPATH=tools/guest python3 -B tools/testing/suites/cli/time_suggest.py
