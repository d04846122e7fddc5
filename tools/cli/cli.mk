# SPDX-License-Identifier: GPL-2.0
# The strmatch command.

CLI_SRCS := $(wildcard tools/cli/*.c tools/cli/*/*.c) $(LIB_SRCS)

.PHONY: tools install-command

tools: build/strmatch ## Build the strmatch command, as build/strmatch

$(call shim_objs,release,$(CLI_SRCS)) $(call shim_objs,asan,$(CLI_SRCS)): | need-libraries

build/strmatch: $(call shim_objs,release,$(CLI_SRCS)) $(release_OBJS)
	@echo '  LD      $@'
	@$(release_LINK) $(LDFLAGS) -o $@ $^ $(LIB_LDLIBS)

build/strmatch-asan: $(call shim_objs,asan,$(CLI_SRCS)) $(asan_OBJS)
	@echo '  LD      $@'
	@$(asan_LINK) -o $@ $^ $(LIB_LDLIBS)

install-command: build/strmatch ## Install only the command, its man page and its completion
	install -D -m 755 build/strmatch "$(DESTDIR)$(PREFIX)/bin/strmatch"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/man/man1" tools/cli/*.1
	install -D -m 644 tools/cli/completion.bash \
		"$(DESTDIR)$(PREFIX)/share/bash-completion/completions/strmatch"
