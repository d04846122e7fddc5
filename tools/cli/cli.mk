# SPDX-License-Identifier: GPL-2.0
# The strmatch command.

# The parsers, which work on memory alone and link without libpcap.
CLI_LIB_SRCS := $(patsubst %,tools/cli/%.c, \
	intent judge packet pattern pattern_list rules text util words)
CLI_SRCS := $(wildcard tools/cli/*.c)

.PHONY: tools install-tools need-libpcap test-cli test-cli-guest time-suggest

tools: build/strmatch ## Build the strmatch command, as build/strmatch

need-libpcap:
	@$(CC) $(CPPFLAGS) -E -include pcap/pcap.h - </dev/null >/dev/null 2>&1 || \
		tools/setup/need-packages libpcap-dev

$(call shim_objs,release,$(CLI_SRCS)) $(call shim_objs,asan,$(CLI_SRCS)): | need-libpcap

build/strmatch: $(call shim_objs,release,$(CLI_SRCS)) $(release_OBJS)
	@echo '  LD      $@'
	@$(release_LINK) $(LDFLAGS) -o $@ $^ -lpcap

build/strmatch-asan: $(call shim_objs,asan,$(CLI_SRCS)) $(asan_OBJS)
	@echo '  LD      $@'
	@$(asan_LINK) -o $@ $^ -lpcap

install-tools: build/strmatch ## Install only the command, its man page and its completion
	install -D -m 755 build/strmatch "$(DESTDIR)$(PREFIX)/bin/strmatch"
	install -D -m 644 tools/cli/strmatch.1 "$(DESTDIR)$(PREFIX)/share/man/man1/strmatch.1"
	install -D -m 644 tools/cli/completion.bash \
		"$(DESTDIR)$(PREFIX)/share/bash-completion/completions/strmatch"

install: $(if $(wildcard build/strmatch)$(filter tools,$(MAKECMDGOALS)),install-tools)

TEST_LAYERS += test-cli test-cli-guest

test-cli: build/strmatch build/strmatch-asan ## Test the command under ASan and UBSan
	@$(HOST_TESTS) tools/cli/tests/test_*.py

test-cli-guest: build/strmatch ## Test the command against real iptables, in a guest
	@tools/vm/run-tests --timeout 900 6.12 tools/cli/tests/guest_iptables.py

time-suggest: build/strmatch ## Time "strmatch suggest" on 10 MB a side
	@tools/setup/need-packages python3 time
	@PYTHONPATH=tools/vm python3 -B tools/cli/tests/time_suggest.py
