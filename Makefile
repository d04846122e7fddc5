# SPDX-License-Identifier: GPL-2.0
#
# The module's own targets, and the frame for tools/AREA/AREA.mk. An area may:
#   - end a target's line with two hashes and a text, to be listed by "make help-all";
#   - add a phony target to TEST_LAYERS or, if it is slow, to CI_LAYERS, and to
#     ARM64_LAYERS if it tests that architecture. Layers run side by side: what two of
#     them need built is a prerequisite of both, and not a step of a recipe;
#   - give "install" or "clean" more prerequisites.

VERSION := $(file < VERSION)
PREFIX ?= /usr/local
TEST_LAYERS :=
CI_LAYERS :=

# With ARCH=arm64 the tests are that architecture's own. ARCH is otherwise Kbuild's.
ARM64_LAYERS :=
for_arch = $(if $(filter-out x86 x86_64 amd64,$(ARCH)),$(foreign_layers),$(1))
foreign_layers = $(if $(filter arm64 aarch64,$(ARCH)),$(ARM64_LAYERS), \
	$(error There are no tests for ARCH=$(ARCH). Choose x86_64 or arm64))

# These start first, so that none is left to run alone at the end.
LONG_LAYERS := test-dkms test-firewalls test-install test-kernels-ci test-watch test-stress \
	test-kunit test-sets test-iptables test-manual test-optimize-guest test-mutants \
	test-compilers test-packages test-fuzz
long_first = $(filter $(1),$(LONG_LAYERS)) $(filter-out $(LONG_LAYERS),$(1))

MAKEFLAGS += --no-print-directory
.DEFAULT_GOAL := module
.PHONY: module install install-module clean help help-all test test-all

module: ## Build strmatch.ko (KDIR=headers for another kernel)
	+@tools/setup/module build "$(KDIR)"

install: install-module ## Install what was built (DESTDIR=, PREFIX=)

install-module: ## Install only the module, for the kernel it was built for
	+@tools/setup/module install "$(KDIR)" "$(DESTDIR)"

clean: ## Remove what was built; downloads and kernels stay in the cache
	@tools/setup/module clean
	rm -rf build

help: ## List the main targets
	@awk -f tools/setup/help.awk $(MAKEFILE_LIST)

help-all: ## List the rest too
	@awk -v all=1 -f tools/setup/help.awk $(MAKEFILE_LIST)

test: ## Run the test layers and print their sum (ARCH=arm64 for that CPU's)
	+@tools/testing/run-layers $(call for_arch,$(call long_first,$(TEST_LAYERS)))

test-all: ## Run the slow test layers too
	+@tools/testing/run-layers $(call for_arch,$(call long_first,$(TEST_LAYERS) $(CI_LAYERS)))

# Each level uses what those before it define.
include $(foreach level,tools/lib/* tools/lib $(filter-out tools/lib,$(wildcard tools/*)) \
	tools/testing/* tools/testing/suites/*,$(sort $(wildcard $(level)/*.mk)))
