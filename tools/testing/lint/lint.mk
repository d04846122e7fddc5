# SPDX-License-Identifier: GPL-2.0

.PHONY: lint

lint: ## Run the linters (LINTERS="checkpatch mypy" for some)
	@tools/testing/lint/run $(LINTERS)
