# SPDX-License-Identifier: GPL-2.0

.PHONY: proof

proof: ## Prove with Frama-C that the ClientHello's parser reads only its input
	@tools/testing/proof/run
