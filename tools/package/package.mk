# SPDX-License-Identifier: GPL-2.0
# DKMS, the Debian packages, the source tarball, and what loads sets at boot.

.PHONY: install-boot dkms-install dkms-uninstall deb dist

install-boot: install-tools ## Install the command, and what loads saved sets at boot
	@tools/package/boot/install "$(PREFIX)" "$(DESTDIR)"

install: $(if $(wildcard build/strmatch)$(filter tools,$(MAKECMDGOALS)),install-boot)

dkms-install: ## Install the module with DKMS (KERNELS=releases for only some)
	@tools/package/dkms install $(KERNELS)

dkms-uninstall: ## Take the module out of DKMS
	@tools/package/dkms uninstall

deb: ## Build the packages strmatch-dkms and strmatch-tools, in build/
	@tools/setup/need-packages build-essential debhelper dh-dkms $(LIB_PACKAGES)
	@tools/package/deb

dist: ## Make the source tarball, in build/
	@tools/package/dist
