# SPDX-License-Identifier: GPL-2.0

.PHONY: demo

# make hands PCAP, RULES, IFACE and KERNEL on in the environment.
demo: ## Try it in a guest (PCAP=capture RULES=iptables-save for your own)
	@tools/demo/start
