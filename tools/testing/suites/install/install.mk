# SPDX-License-Identifier: GPL-2.0

.PHONY: test-replace test-recipes test-packages test-dkms test-install

TEST_LAYERS += test-replace test-recipes
CI_LAYERS += test-packages test-dkms test-install

test-replace: ## Test replace=bm,kmp and its modprobe.d file, in guests
	@tools/testing/suites/install/test-replace

test-recipes: ## Try the rules of docs/recipes.md and the errors of docs/install.md
	@tools/testing/guest/run-tests --timeout 900 6.1,6.12 \
		tools/testing/suites/install/guest_errors.py tools/testing/suites/install/guest_recipes.py

test-packages: deb ## Test the tarball, the packages and "make install"
	@tools/setup/need-packages lintian python3
	@$(HOST_TESTS) tools/testing/suites/install/test_packages.py

test-dkms: ## Test upgrades and failures of "make dkms-install", in a guest
	@extras=$$(tools/testing/suites/install/fetch-extras) && tools/testing/guest/run --timeout 1800 6.1 \
		env EXTRAS="$$extras" python3 -m guestlib.testing tools/testing/suites/install/guest_dkms.py

test-install: deb ## Install the packages and a clone in guests, as a new user would
	@tools/testing/suites/install/test-install
