# SPDX-License-Identifier: GPL-2.0
# DKMS, the Debian packages, the source tarball, and what loads sets at boot.

.PHONY: install-tools install-boot dkms-install dkms-uninstall deb dist

# Beside dkms-install, the command is the system's own under any PREFIX.
install-tools: install-command ## Install the command, and what loads saved sets at boot
	@tools/package/boot/install $(if $(filter dkms-install,$(MAKECMDGOALS)),,--if-system) \
		"$(PREFIX)" "$(DESTDIR)"

install-boot: install-command ## The same, also under a PREFIX other than /usr and /usr/local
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
