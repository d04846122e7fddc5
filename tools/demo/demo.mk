# SPDX-License-Identifier: GPL-2.0

DEMO_OBJS := $(call shim_objs,release,$(wildcard tools/demo/*.c) $(LIB_SRCS))
DEMO_PROGRAMS := build/strmatch build/demo-read

.PHONY: demo

$(DEMO_OBJS): | need-libraries

build/demo-read: $(DEMO_OBJS) $(release_OBJS)
	@echo '  LD      $@'
	@$(release_LINK) $(LDFLAGS) -o $@ $^ $(LIB_LDLIBS)

# make hands PCAP, RULES, SETS, OPTIMIZE, IFACE and KERNEL on in the environment.
demo: ## Try it in a guest (your own: PCAP= RULES= SETS= OPTIMIZE=1)
	@tools/setup/need-packages gcc libc6-dev
	@$(MAKE) -s $(DEMO_PROGRAMS)
	@tools/demo/start
