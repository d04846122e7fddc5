# SPDX-License-Identifier: GPL-2.0
# DKMS, the Debian packages and the source tarball.

.PHONY: dkms-install dkms-uninstall deb dist
.PHONY: test-replace test-recipes test-packages test-dkms test-install

dkms-install: ## Install the module with DKMS (KERNELS=releases for only some)
	@tools/package/dkms install $(KERNELS)

dkms-uninstall: ## Take the module out of DKMS
	@tools/package/dkms uninstall

deb: ## Build the packages strmatch-dkms and strmatch-tools, in build/
	@tools/package/deb

dist: ## Make the source tarball, in build/
	@tools/package/dist

TEST_LAYERS += test-replace test-recipes
CI_LAYERS += test-packages test-dkms test-install

test-replace: ## Test replace=bm,kmp and its modprobe.d file, in guests
	@tools/package/test-replace

test-recipes: ## Try the rules of docs/recipes.md and the errors of docs/install.md
	@tools/vm/run-tests --timeout 900 6.1,6.12 \
		tools/package/tests/guest_errors.py tools/package/tests/guest_recipes.py

test-packages: deb ## Test the tarball, the packages and "make install"
	@tools/setup/need-packages lintian python3
	@PYTHONPATH=tools/vm:tools/vm/tests /usr/bin/python3 -Bum guestlib.testing \
		tools/package/tests/test_packages.py

test-dkms: ## Test upgrades and failures of "make dkms-install", in a guest
	@extras=$$(tools/package/fetch-extras) && tools/vm/run --timeout 1800 6.1 \
		env EXTRAS="$$extras" python3 -m guestlib.testing tools/package/tests/guest_dkms.py

test-install: deb ## Install the packages and a clone in guests, as a new user would
	@tools/package/test-install
