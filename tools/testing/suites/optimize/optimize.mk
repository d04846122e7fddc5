# SPDX-License-Identifier: GPL-2.0

.PHONY: test-optimize test-optimize-guest

TEST_LAYERS += test-optimize
CI_LAYERS += test-optimize-guest

OPTIMIZE_SUITE := tools/testing/suites/optimize

test-optimize: build/strmatch-asan ## Test "strmatch optimize" under ASan and UBSan
	@$(HOST_TESTS) $(OPTIMIZE_SUITE)/test_*.py

build/optimize-breaks/built: build/strmatch $(OPTIMIZE_SUITE)/breaks.py
	@tools/setup/need-packages python3
	@python3 -B $(OPTIMIZE_SUITE)/breaks.py $(@D) $(release_LINK) $(SHIM_CFLAGS) \
		$(SHIM_CONFIG_$(release_CPU)) $(LDFLAGS) -- \
		$(call shim_objs,release,$(CLI_SRCS)) $(release_OBJS) $(LIB_LDLIBS)
	@touch $@

test-optimize-guest: build/optimize-breaks/built ## Compare rule sets with their rewritten forms, in a guest
	@tools/testing/suites/install/with-extras --timeout 2400 6.12 ../optimize/guest_optimize.py
