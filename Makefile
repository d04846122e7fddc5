# SPDX-License-Identifier: GPL-2.0
#
# The module's own targets, and the frame for tools/AREA/AREA.mk. An area may:
#   - end a target's line with two hashes and a text, to be listed by "make help";
#   - add a phony target to TEST_LAYERS or, if it is slow, to CI_LAYERS;
#   - give "install" or "clean" more prerequisites.

VERSION := $(file < VERSION)
PREFIX ?= /usr/local
TEST_LAYERS :=
CI_LAYERS :=

MAKEFLAGS += --no-print-directory
.DEFAULT_GOAL := module
.PHONY: module install install-module clean help test test-all

module: ## Build strmatch.ko (KDIR=headers for another kernel)
	+@tools/setup/module build "$(KDIR)"

install: install-module ## Install what was built (DESTDIR=, PREFIX=)

install-module: ## Install only the module, for the kernel it was built for
	+@tools/setup/module install "$(KDIR)" "$(DESTDIR)"

clean: ## Remove what was built; downloads and kernels stay in the cache
	@tools/setup/module clean
	rm -rf build

help: ## List these targets
	@awk -f tools/setup/help.awk $(MAKEFILE_LIST)

test: ## Run the test layers and print their sum
	+@tools/setup/run-layers $(TEST_LAYERS)

test-all: ## Run the slow test layers too
	+@tools/setup/run-layers $(TEST_LAYERS) $(CI_LAYERS)

SHIM_MK := $(wildcard tools/shim/shim.mk)
include $(SHIM_MK) $(filter-out $(SHIM_MK),$(sort $(wildcard tools/*/*.mk)))
