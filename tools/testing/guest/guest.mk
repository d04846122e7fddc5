# SPDX-License-Identifier: GPL-2.0
# What runs in a QEMU guest.

.PHONY: demo test-kunit test-iptables test-build test-demo test-runner

TEST_LAYERS += test-kunit test-iptables
CI_LAYERS += test-build test-demo test-runner

# Runs unittest files on the host, as a layer.
HOST_TESTS := tools/setup/need-packages python3 && \
	PYTHONPATH=tools/vm /usr/bin/python3 -Bum guestlib.testing

test-kunit: ## Run KUnit under KASAN, UBSAN and lockdep (SUITE=glob for some)
	@GUEST_ARCH=$(if $(filter arm64 aarch64,$(ARCH)),arm64,x86_64) tools/vm/test-kunit '$(SUITE)'

test-iptables: ## Run real rules and packets on Debian's 6.1 and 6.12 kernels
	@tools/vm/run-tests --timeout 900 6.1,6.12 \
		tools/vm/tests/test_lifecycle.py tools/vm/tests/test_matching.py

test-build: ## Build against both kernels' headers with no warning, and install
	@$(HOST_TESTS) tools/vm/tests/test_build.py

test-demo: ## Test "make demo" and its readers of captures and rules
	@tools/setup/need-packages python3-scapy
	@$(HOST_TESTS) tools/vm/tests/test_demo_input.py tools/vm/tests/test_demo.py

test-runner: ## Test that a guest's failures are noticed
	@$(HOST_TESTS) tools/vm/tests/test_runner.py

# make hands PCAP, RULES, IFACE and KERNEL on in the environment.
demo: ## Try it in a guest (PCAP=capture RULES=iptables-save for your own)
	@tools/vm/demo/start
