# SPDX-License-Identifier: GPL-2.0
# Installing, and what docs/install.md and docs/recipes.md tell users to do.

.PHONY: test-manual test-replace test-replace-builtin test-recipes test-firewalls \
	test-packages test-dkms test-install

CI_LAYERS += test-manual test-replace-builtin test-firewalls test-packages test-dkms test-install

INSTALL_SUITE := tools/testing/suites/install
RECIPE_TESTS := $(addprefix $(INSTALL_SUITE)/,guest_errors.py guest_recipes.py guest_set_recipes.py)

test-manual: build/strmatch ## Run test-replace and test-recipes in the same guests
	@tools/testing/run-in-guests --timeout 1800 6.1,6.12 --take-turns \
		$(INSTALL_SUITE)/guest_replace.py $(RECIPE_TESTS)

test-replace: test-replace-builtin ## Test replace=bm,kmp and its modprobe.d file, in guests
	@tools/testing/run-in-guests --timeout 900 6.1,6.12 --take-turns \
		$(INSTALL_SUITE)/guest_replace.py

test-replace-builtin: ## Test replace= on a kernel that has bm and kmp built in
	@tools/testing/run-in-guests --timeout 900 debug --take-turns \
		$(INSTALL_SUITE)/guest_replace_builtin.py

test-recipes: build/strmatch ## Try the rules of docs/recipes.md and the errors of docs/install.md
	@tools/testing/run-in-guests --timeout 900 6.1,6.12 --take-turns $(RECIPE_TESTS)

test-firewalls: build/strmatch ## Try netfilter-persistent, fail2ban, ufw, firewalld and nft with sets
	@$(INSTALL_SUITE)/with-extras --timeout 2400 6.1 guest_persistent.py guest_gateway.py \
		guest_watch_recipes.py guest_firewalls.py

test-packages: deb ## Test the tarball, the packages and "make install"
	@tools/setup/need-packages lintian python3
	@$(HOST_TESTS) $(INSTALL_SUITE)/test_packages.py

test-dkms: build/strmatch ## Install a clone with DKMS in a guest, upgrade it, and reboot
	@$(INSTALL_SUITE)/test-install clone

test-install: deb ## Install the packages in a guest as a new user would, and reboot
	@$(INSTALL_SUITE)/test-install packages
