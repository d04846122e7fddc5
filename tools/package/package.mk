# SPDX-License-Identifier: GPL-2.0
# DKMS, the Debian packages and the source tarball.

.PHONY: dkms-install dkms-uninstall deb dist

dkms-install: ## Install the module with DKMS (KERNELS=releases for only some)
	@tools/package/dkms install $(KERNELS)

dkms-uninstall: ## Take the module out of DKMS
	@tools/package/dkms uninstall

deb: ## Build the packages strmatch-dkms and strmatch-tools, in build/
	@tools/package/deb

dist: ## Make the source tarball, in build/
	@tools/package/dist
